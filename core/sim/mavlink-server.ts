import { createServer, type AddressInfo, type Socket } from 'node:net';
import { listenUdp } from '../link/datagrams.ts';
import { listening } from '../link/listening.ts';
import { KEY_VARIABLE } from '../link/mavlink/channel.ts';
import { Framer, FrameSplitter } from '../link/mavlink/frames.ts';
import { MavlinkAutopilot, SENDERS, SYSTEM, type AutopilotOptions } from './mavlink-autopilot.ts';
import type { Rig } from './rig.ts';
import type { ServedVehicle } from './socket-server.ts';

export interface MavlinkOptions extends AutopilotOptions {
  tcp?: boolean;
  sign?: boolean;
}

/** The stations that have spoken most recently are answered. */
const MAX_STATIONS = 8;

/** Serves a rig as a MAVLink autopilot on loopback. Its clock starts when a station first speaks. */
export async function serveMavlink(rig: Rig, port: number, options: MavlinkOptions): Promise<ServedVehicle> {
  const key = options.sign ? (process.env[KEY_VARIABLE] ?? '') : undefined;
  const framers = new Map(
    Object.entries(SENDERS).map(([name, [system, component]]) => [name, new Framer(system, component, key)]),
  );
  const framer = framers.get('autopilot')!;
  const stations = new Map<unknown, { splitter: FrameSplitter; system?: number; send(bytes: Buffer): void }>();
  const autopilot = new MavlinkAutopilot(rig, options, (data, from = 'autopilot') => {
    const bytes = framers.get(from)!.write(data);
    // As a router does, it sends no station what bears that station's own id.
    rig.radio.carry(() => stations.forEach(({ system, send }) => system === SENDERS[from][0] || send(bytes)), 'from');
  });
  const hear = (key: unknown, chunk: Buffer, send: (bytes: Buffer) => void): void => {
    const station = stations.get(key) ?? { splitter: new FrameSplitter(), send };
    stations.delete(key);
    if (stations.set(key, station).size > MAX_STATIONS) stations.delete(stations.keys().next().value);
    for (const frame of station.splitter.push(chunk).filter((each) => framer.accepts(each))) {
      station.system ??= frame.system;
      rig.receive(() => autopilot.hear(frame));
    }
  };
  const { bound, close } = await (options.tcp ? overTcp : overUdp)(port, hear);
  return {
    url: `${options.tcp ? 'tcp' : 'udp'}://127.0.0.1:${bound}?system=${SYSTEM}${options.sign ? '&sign=yes' : ''}`,
    async close() {
      rig.stop();
      stations.clear();
      close();
    },
  };
}

type Hear = (station: unknown, chunk: Buffer, send: (bytes: Buffer) => void) => void;
type Listener = { bound: number; close(): void };

async function overUdp(port: number, hear: Hear): Promise<Listener> {
  const socket = await listenUdp({ host: '127.0.0.1', port });
  socket.on('message', (chunk, from) => hear(from.port, chunk, (bytes) => socket.send(bytes, from.port, from.address)));
  return { bound: socket.address().port, close: () => socket.close() };
}

async function overTcp(port: number, hear: Hear): Promise<Listener> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    socket.on('data', (chunk) => hear(socket, chunk, (bytes) => socket.writable && socket.write(bytes)));
  });
  await listening(server.listen(port, '127.0.0.1'), port);
  const close = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { bound: (server.address() as AddressInfo).port, close };
}
