import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { LinkAddress } from '../../core/link/address.ts';
import { Intake } from '../../core/link/intake.ts';
import { Ping360 } from '../../core/link/ping360/ping360.ts';
import { encodePing, PingDecoder } from '../../core/link/ping360/protocol.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater } from '../support/fixtures.ts';
import { until } from '../support/mavlink-mock.ts';

// Made once, since work in one test would make the sonars of the others hear their line breaks late.
const task = taskOf(openWater());

/**
 * A sonar that another program left sweeping. It is deaf until a line break, and for 150 ms after one. Each request
 * starts its `wait` afresh, and it loses the first `lost` of each kind.
 */
async function sonarWith({ onTestFinished }, { wait = 0, lost = 0, canSweep = true }) {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const sonar = { isSweeping: true, isMotorOn: true, sweeps: 0, beams: 0 };
  const counts = {};
  let [deafUntil, starting] = [0, undefined];
  socket.on('message', (bytes, { port }) => {
    const [order = { name: 'break' }] = new PingDecoder().push(bytes);
    if (order.name === 'break') [sonar.isSweeping, deafUntil] = [false, performance.now() + 150];
    else if (sonar.isSweeping || performance.now() < deafUntil) return;
    clearTimeout(starting);
    if ((counts[order.name] = (counts[order.name] ?? 0) + 1) <= lost) return;
    if (order.name === 'motorOff') sonar.isMotorOn = false;
    if (order.name === 'transducer') sonar.beams++;
    if (order.name !== 'autoTransmit' || !canSweep) return;
    starting = setTimeout(() => {
      [sonar.isSweeping, sonar.isMotorOn] = [true, true];
      sonar.sweeps++;
      socket.send(encodePing('autoDeviceData', { ...order, angle: 200, length: 0 }), port, '127.0.0.1');
    }, wait);
  });
  onTestFinished(() => (clearTimeout(starting), socket.close()));
  const link = async () => {
    const address = new LinkAddress(`udp://127.0.0.1:1?ping360=127.0.0.1:${socket.address().port}`);
    const ping360 = Ping360.of(address, task.vehicle.sensor, new Intake(task));
    onTestFinished(() => ping360.close());
    await ping360.open();
    ping360.start();
    return ping360;
  };
  return { sonar, link };
}

describe.concurrent('a Ping360', () => {
  test('is started and stopped by a line break, at once, though two of each order are lost', async (context) => {
    const { sonar, link } = await sonarWith(context, { lost: 2 });
    const ping360 = await link();
    await until(() => sonar.sweeps === 1, 2000);
    ping360.close();
    await until(() => !sonar.isMotorOn);
    context.expect(sonar.isSweeping).toBe(false);
  });

  test('that takes 3.5 s to answer is waited for, and its silence is explained', async (context) => {
    const { sonar, link } = await sonarWith(context, { wait: 3500 });
    const ping360 = await link();
    context.expect(ping360.whySilent).toContain('does not answer');
    await until(() => !ping360.whySilent);
    context.expect(sonar).toMatchObject({ sweeps: 1, beams: 0 });
  });

  test('that falls silent is started again', async (context) => {
    const { sonar, link } = await sonarWith(context, {});
    await link();
    await until(() => sonar.sweeps === 2);
  });

  test('whose firmware cannot sweep is asked for one beam', async (context) => {
    const { sonar, link } = await sonarWith(context, { canSweep: false });
    await link();
    await until(() => sonar.beams === 1);
  });

  test('is not stopped by the link before, as when a launch follows its checks', async (context) => {
    const { sonar, link } = await sonarWith(context, { wait: 400 });
    (await link()).close();
    await link();
    await sleep(1200);
    context.expect(sonar).toMatchObject({ isSweeping: true, isMotorOn: true });
  });
});
