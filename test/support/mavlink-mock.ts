import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { common, minimal, standard } from 'node-mavlink';
import { onTestFinished, vi } from 'vitest';
import { connect } from '../../core/link/connect.ts';
import { Framer, FrameSplitter, message } from '../../core/link/mavlink/frames.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from './fixtures.ts';

export const KINDS = {
  sub: { autopilot: 3, type: 12, customMode: 19 },
  rover: { autopilot: 3, type: 11, customMode: 0 },
  copter: { autopilot: 3, type: 2, customMode: 5 },
  px4: { autopilot: 12, type: 2, customMode: 3 << 16 },
};
export const beat = (fields) => message(minimal.Heartbeat, { baseMode: 129, systemStatus: 4, ...fields });
/** The mock's clock runs ten times as fast as the wall's, so that PX4's prelude is short. */
const [TICK_MS, STEP_MS] = [20, 200];

/**
 * An autopilot that hovers, facing north, and speaks through `write`. It takes any mode but those in `refuses`, and
 * answers after `delay` ms. `each` is called first in every tick, to send more. Its `parameters` are 0 unless given.
 */
export function mockAutopilot(write, { kind = 'sub', refuses = [], delay = 0, each, silentFor = 0, ...state } = {}) {
  const [splitter, received] = [new FrameSplitter(), []];
  const mock = {
    heartbeat: { ...KINDS[kind], ...state.heartbeat },
    landedState: 'landedState' in state ? state.landedState : 2,
    timeBootMs: 1000,
    z: 2,
    send: (data, component = 1, system = 1) => write(new Framer(system, component).write(data)),
    sent: (type) => received.flatMap((frame) => frame.as(type) ?? []),
    orders: (id) => mock.sent(common.CommandLong).filter(({ command }) => command === id),
    hear: (bytes) => splitter.push(bytes).forEach(obey),
  };
  function obey(frame) {
    received.push(frame);
    const { paramId } = frame.as(common.ParamRequestRead) ?? {};
    const paramValue = state.parameters?.[paramId] ?? 0;
    if (paramId) mock.send(message(common.ParamValue, { paramId, paramValue, paramType: 9 }));
    const order = frame.as(common.CommandLong);
    if (order?.targetSystem !== 1 || order.targetComponent !== 1) return;
    const mode = kind === 'px4' ? (order._param2 << 16) | (order._param3 << 24) : order._param2;
    if (order.command === 512 && order._param1 === standard.AutopilotVersion.MSG_ID)
      mock.send(message(standard.AutopilotVersion, { flightSwVersion: state.version ?? 0x040500ff }));
    const isRefused = order.command === 176 && refuses.includes(mode);
    if (order.command === 176 && !isRefused) mock.heartbeat.customMode = mode;
    setTimeout(() => mock.send(message(common.CommandAck, { command: order.command, result: +isRefused })), delay);
  }
  let ticks = 0;
  const timer = setInterval(() => {
    const { landedState } = mock;
    const timeBootMs = (mock.timeBootMs += STEP_MS);
    each?.(mock);
    if (received.length === 0 || ticks++ * TICK_MS < silentFor) return;
    mock.send(beat(mock.heartbeat));
    if (landedState && mock.orders(511).some(({ _param1 }) => _param1 === 245))
      mock.send(message(common.ExtendedSysState, { landedState }));
    mock.send(message(common.Attitude, { timeBootMs }));
    mock.send(message(common.LocalPositionNed, { timeBootMs, z: mock.z }));
  }, TICK_MS);
  onTestFinished(() => clearInterval(timer));
  return mock;
}

/** Links to `url`, and settles once navigation comes. */
export async function listenTo(url, vehicle = { profile: 'boat', sensor: { range: 10 } }) {
  const task = taskOf(openWater({ vehicle }));
  const link = await connect(url, task);
  onTestFinished(() => link.close());
  const names = [
    'navigation',
    'scan',
    'warn',
    'inform',
    'collided',
    'closed',
    'distrust',
    'takenOver',
    'reset',
    'unreached',
  ];
  const listener = Object.fromEntries(names.map((name) => [name, vi.fn()]));
  link.listen(listener);
  await until(() => listener.navigation.mock.calls.length > 3);
  return { link, listener };
}

/** `mockAutopilot` on a loopback port, with a link to it. */
export async function mocked({ query = 'system=1', vehicle, ...habits } = {}) {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  let port;
  onTestFinished(() => ((port = undefined), socket.close()));
  const mock = mockAutopilot((bytes) => port && socket.send(bytes, port, '127.0.0.1'), habits);
  socket.on('message', (bytes, from) => ((port = from.port), mock.hear(bytes)));
  return { mock, ...(await listenTo(`udp://127.0.0.1:${socket.address().port}?${query}`, vehicle)) };
}

export const until = (isDone, timeout = 8000) => vi.waitUntil(isDone, { timeout, interval: 10 });
