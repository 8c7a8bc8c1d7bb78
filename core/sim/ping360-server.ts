import { Random } from '../autonomy/geometry/random.ts';
import { clamp } from '../autonomy/geometry/vector.ts';
import { listenUdp } from '../link/datagrams.ts';
import { usualPulse } from '../link/ping360/echo.ts';
import { encodePing, GRADIAN, PingDecoder, SOUND_SPEED, TICK, type PingMessage } from '../link/ping360/protocol.ts';
import type { Rig } from './rig.ts';

/** Intensity per decibel at each gain, as the speckle of public recordings suggests. Levels below 0 dB read as 0. */
const CONTRAST = [2.2, 4.5, 9];
/** Decibels: the receiver's noise, the ringing as the pulse ends, and what a second bounce loses. */
const [NOISE, RINGING, BOUNCE] = [-8, 110, 20];
/** Decibels per metre of range: absorption out and back at 750 kHz, and the decay of the ringing and of an echo's tail. */
const [ABSORPTION, RING_DECAY, TAIL_DECAY] = [0.4, 400, 150];
/** The share of samples that a thruster or another sonar makes loud. */
const SPIKES = 0.005;

export interface Acoustics {
  /** 0, 1 or 2. */
  gain?: number;
  /** Decibels, as they would be from 1 m: the echo, and the scattering of the water itself. */
  strength?: number;
  reverberation?: number;
}

/**
 * Serves the rig's sonar as a Ping360 on a free port of loopback. Once asked, it sweeps the mission's sector about the middle that was asked for, and heeds
 * nothing but a line break, which is an empty datagram.
 */
export async function servePing360(rig: Rig): Promise<{ port: number; close(): void }> {
  const socket = await listenUdp({ host: '127.0.0.1', port: 0 });
  const [decoder, random] = [new PingDecoder(), new Random(rig.options.seed, 5)];
  let sweep: (Extract<PingMessage, { name: 'autoTransmit' }> & { port: number }) | undefined;
  socket.on('message', (datagram, { port }) => {
    if (datagram.length === 0) rig.receive(() => (sweep = undefined));
    for (const order of decoder.push(datagram))
      if (order.name === 'autoTransmit')
        rig.receive(() => {
          sweep ??= { ...order, samples: Math.min(1200, order.samples), port };
          rig.simulator.sectorTurn = Math.round(200 - (sweep.startAngle + sweep.stopAngle) / 2 - 0.25) * GRADIAN;
        });
  });
  rig.watchers.push(({ scan }) => {
    for (let i = 0; sweep && scan && i < scan.points.length; i += 3) {
      const [x, y] = scan.points.subarray(i, i + 2);
      const { port, samples, samplePeriod, gain } = sweep;
      const range = Math.hypot(x, y) < rig.mission.vehicle.sensor.range ? Math.hypot(x, y) : Infinity;
      const profile = echoProfile(range, (samplePeriod * TICK * SOUND_SPEED) / 2, samples, random, { gain });
      const angle = (Math.round(200 - Math.atan2(y, x) / GRADIAN) + 400) % 400;
      const bytes = encodePing('autoDeviceData', { ...sweep, angle, length: samples }, profile);
      rig.radio.carry(() => socket.send(bytes, port, '127.0.0.1'), 'from');
    }
  });
  return { port: socket.address().port, close: () => socket.close() };
}

/** A log-compressed profile: ringing, Rayleigh speckle a pulse deep, spikes, and an echo with a tail and a second bounce. */
export function echoProfile(
  range: number,
  spacing: number,
  samples: number,
  random: Random,
  { gain = 1, strength = 70, reverberation = -10 }: Acoustics = {},
): Uint8Array {
  const pulse = usualPulse(spacing * samples);
  const memory = Math.exp(-spacing / pulse);
  const loss = (at: number): number => 20 * Math.log10(Math.max(at, 0.5)) + ABSORPTION * at;
  const power = (decibels: number): number => (decibels < -40 ? 0 : Math.exp((decibels * Math.LN10) / 10));
  const burst = (past: number, decibels: number, decay: number): number =>
    past >= 0 ? power(decibels - decay * Math.max(0, past - pulse)) : 0;
  const [echo, fresh] = [strength - loss(range), Math.sqrt((1 - memory ** 2) / 2)];
  let [real, imaginary] = [0, 0];
  return new Uint8Array(samples).map((_, i) => {
    const at = i * spacing;
    [real, imaginary] = [memory * real + fresh * random.normal(), memory * imaginary + fresh * random.normal()];
    const solid =
      burst(at, RINGING, RING_DECAY) +
      burst(at - range, echo, TAIL_DECAY) +
      burst(at - 2 * range, echo - BOUNCE, TAIL_DECAY);
    // Half of what a solid thing returns is steady, and half is speckle.
    const diffuse = power(NOISE) + power(reverberation - loss(at)) + solid / 2;
    const decibels = 10 * Math.log10(solid / 2 + diffuse * (real ** 2 + imaginary ** 2));
    return random.next() < SPIKES ? random.between(120, 255) : clamp(CONTRAST[Math.min(gain, 2)] * decibels, 0, 255);
  });
}
