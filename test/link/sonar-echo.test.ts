import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { detectEcho } from '../../core/link/ping360/echo.ts';
import { echoProfile } from '../../core/sim/ping360-server.ts';

const ROUNDS = 40;
const share = (list, isSo) => list.filter(isSo).length / list.length;
const scaled = (profile, factor) => profile.map((sample) => Math.min(255, Math.round(sample * factor)));

/** A gain, the water's scattering in dB, and the share that must be open. At 0 dB, speckle just breaks the sonar's floor. */
const WATERS = [
  [0, 20, 0.9],
  [1, -10, 0.95],
  [1, 0, 0.75],
  [2, -10, 0.95],
];
const SETTINGS = [2, 10, 50].flatMap((reach) => WATERS.map((water) => [reach, ...water]));

test.for(SETTINGS)('at %i m, gain %i and %i dB, water is open and no wall is passed', (settings) => {
  const [reach, gain, reverberation, least] = settings;
  const [random, spacing] = [new Random(reach + gain), reach / 1200];
  const detect = (range) =>
    detectEcho(echoProfile(range, spacing, 1200, random, { gain, reverberation }), spacing, undefined, gain);
  const ranges = Array.from({ length: ROUNDS }, () => random.between(0.75, 0.97 * reach));
  const waters = ranges.map(() => detect(Infinity));
  const errors = ranges.map((range) => detect(range).range - range);
  expect(share(waters, ({ kind }) => kind === 'open')).toBeGreaterThanOrEqual(least);
  expect(Math.max(...errors)).toBeLessThan(0.01 + 2 * spacing);
  expect(share(errors, (error) => error > -0.03 - 4 * spacing)).toBeGreaterThanOrEqual(least);
});

test.for([0.6, 1, 1.4])('a post 30 dB weaker than the wall behind it is found, at %f times the intensity', (factor) => {
  const [random, spacing] = [new Random(7), 3 / 1200];
  const found = Array.from({ length: ROUNDS }, () => {
    const range = random.between(0.35, 2);
    const [wall, post] = [
      echoProfile(2.5, spacing, 1200, random, { gain: 0, reverberation: 15 }),
      echoProfile(range, spacing, 1200, random, { gain: 0, strength: 40 }),
    ];
    const both = wall.map((sample, i) => Math.max(sample, post[i]));
    return Math.abs(detectEcho(scaled(both, factor), spacing).range - range) < 0.03;
  });
  expect(share(found, Boolean)).toBeGreaterThanOrEqual(0.95);
});

test('a noise floor that climbs with range is open water', () => {
  const random = new Random(3);
  const kinds = Array.from({ length: ROUNDS }, () => {
    const water = echoProfile(Infinity, 0.01, 1200, random);
    const profile = water.map((sample, i) => Math.max(sample, 10 + i / 30 + 20 * random.next()));
    return detectEcho(profile, 0.01).kind;
  });
  expect(share(kinds, (kind) => kind === 'open')).toBeGreaterThanOrEqual(0.9);
});

test('a profile that could hide a wall is never open water, and the doubt has its cause', () => {
  const random = new Random(4);
  const water = (acoustics) => echoProfile(Infinity, 0.01, 1200, random, acoustics);
  const ringing = () => new Uint8Array(1200).fill(255, 0, 20);
  const doubts = [
    new Uint8Array(1200),
    scaled(water(), 0.1),
    ringing().subarray(0, 40),
    new Uint8Array(1200).fill(255),
    water({ gain: 2, reverberation: 35 }),
    ringing().fill(255, 0, 70),
    ringing().fill(23, 500, 520),
    ringing().fill(23, 500, 520).fill(200, 900, 950),
    ringing().map((sample, i) => Math.max(sample, i / 12)),
  ].map((profile) => detectEcho(profile, 0.01).doubt);
  expect(doubts.join(' ')).toBe('deaf deaf deaf loud loud loud faint faint faint');
  expect(detectEcho(ringing().fill(23, 500, 520), 0.01).range).toBeCloseTo(5);
});
