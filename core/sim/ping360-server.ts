import { Random } from '../autonomy/geometry/random.ts';
import { listenUdp } from '../link/datagrams.ts';
import { encodePing, GRADIAN, PingDecoder, SOUND_SPEED, TICK, type PingMessage } from '../link/ping360/protocol.ts';
import type { Rig } from './rig.ts';

/** Metres: how far the transducer rings, and how deep an echo is. */
const RING_DOWN = 0.45;
const ECHO_DEPTH = 0.25;
const SPECKLE = 0.01;

/** Serves the rig's sonar as a Ping360 on a free port of loopback. It sweeps the mission's sector, once asked to sweep. */
export async function servePing360(rig: Rig): Promise<{ port: number; close(): void }> {
  const socket = await listenUdp({ host: '127.0.0.1', port: 0 });
  const [decoder, random] = [new PingDecoder(), new Random(rig.options.seed, 5)];
  let sweep: (Extract<PingMessage, { name: 'autoTransmit' }> & { port: number }) | undefined;
  socket.on('message', (datagram, { port }) => {
    for (const order of decoder.push(datagram))
      rig.receive(
        () =>
          (sweep =
            order.name === 'autoTransmit' ? { ...order, samples: Math.min(1200, order.samples), port } : undefined),
      );
  });
  rig.watchers.push(({ scan }) => {
    for (let i = 0; sweep && scan && i < scan.points.length; i += 3) {
      const [x, y] = scan.points.subarray(i, i + 2);
      const { port, samples, samplePeriod } = sweep;
      const range = Math.hypot(x, y) < rig.mission.vehicle.sensor.range ? Math.hypot(x, y) : Infinity;
      const profile = echoProfile(range, (samplePeriod * TICK * SOUND_SPEED) / 2, samples, random);
      const angle = (Math.round(200 - Math.atan2(y, x) / GRADIAN) + 400) % 400;
      const bytes = encodePing('autoDeviceData', { ...sweep, angle, length: samples }, profile);
      rig.radio.carry(() => socket.send(bytes, port, '127.0.0.1'));
    }
  });
  return { port: socket.address().port, close: () => socket.close() };
}

/** Ring-down, background noise with loud single samples, and an echo that fades with range. */
export function echoProfile(range: number, spacing: number, samples: number, random: Random): Uint8Array {
  return Uint8Array.from({ length: samples }, (_, i) => {
    const at = i * spacing;
    const noise = random.next() < SPECKLE ? 120 + 135 * random.next() : 30 * random.next();
    const echo =
      at >= range && at < range + ECHO_DEPTH ? (230 - 60 * (i / samples)) * (0.75 + 0.25 * random.next()) : 0;
    return Math.max(noise, echo, Math.min(255, 800 * (1 - at / RING_DOWN)));
  });
}
