import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { readObstacleDistance } from '../../core/link/mavlink/ranges.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { drawBinnedTrial } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { openWater } from '../support/fixtures.ts';

const SENSOR = { range: 20, beamHeight: 0 };
const BIN = Math.PI / 36;
const OPEN = () => Infinity;

/** The map from rings of 72 bins at the origin. Each of `rings` gives the nearest echo between two bearings. */
function mapped(yaw, ...rings) {
  const map = new CumulativeMap({ resolution: 0.25, submapPeriod: 10 }, { horizontal: 0, vertical: 0, heading: 0 });
  for (const rangeIn of rings) {
    const distances = Array.from({ length: 72 }, (_, i) =>
      Math.min(2001, Math.floor(100 * rangeIn(yaw - (i + 0.5) * BIN, yaw - (i - 0.5) * BIN))),
    );
    const ring = readObstacleDistance({ distances, increment: 5, angleOffset: 0, maxDistance: 2000 }, SENSOR);
    map.add({ ...ring, t: 0, pose: { position: [0, 0, 0.1], yaw, pitch: 0, roll: 0 } }, SENSOR);
  }
  const touches = (obstacles, [x0, y0], [x1, y1]) =>
    obstacles.within({ min: [x0, y0, 0], max: [x1, y1, 0.2] }).length > 0;
  return {
    hasSurface: (low, high) => touches(map.surfaces, low, high),
    hasSolid: (low, high) => touches(map.solids, low, high),
  };
}

/** Between walls at y = ±2. */
const channel = (a, b) => 2 / Math.max(Math.abs(Math.sin(a)), Math.abs(Math.sin(b)));
const round = (x, y, half) => [
  [x - half, y - half],
  [x + half, y + half],
];

test.each([0, 0.02, 0.04, 0.06])('wide beams at a yaw of %s leave a long channel open to the search alone', (yaw) => {
  const { hasSurface, hasSolid } = mapped(yaw, channel);
  expect(hasSurface([0, -1.45], [20, 1.45])).toBe(false);
  expect(hasSolid([0, -1.45], [20, 1.45])).toBe(true);
  expect(hasSurface(...round(2, 2, 0.1))).toBe(true);
});

test('a far wall that faces the ring, and a lone far pole, are surfaces', () => {
  expect(mapped(0, (a, b) => 15 / Math.max(0, Math.cos(a), Math.cos(b))).hasSurface(...round(15, 0, 0.2))).toBe(true);
  expect(mapped(0, (a, b) => (a < 0 && b > 0 ? 15 : Infinity)).hasSurface(...round(15, 0, 0.2))).toBe(true);
});

test('wherever in its beam an echo lies, it is solid there, even in space that had seemed free', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 20; trial++) {
    const ranges = Array.from({ length: 72 }, () => random.between(3, 19));
    const { hasSolid } = mapped(0, OPEN, OPEN, (a, b) => ranges[Math.round(-(a + b) / 2 / BIN)]);
    const missed = ranges.filter((range, i) => {
      const bearing = -(i + random.between(-0.5, 0.5)) * BIN;
      // The rays are a third of a beam apart.
      return !hasSolid(...round(range * Math.cos(bearing), range * Math.sin(bearing), (range * BIN) / 6 + 0.02));
    });
    expect(missed).toEqual([]);
  }
});

test.for([4, 48])('a boat whose bins hold false echoes sets off, and arrives within its promise (seed %s)', (seed) => {
  const { keys, link } = drawBinnedTrial(seed);
  expect(judge(keys, seed, link)).toMatchObject({ arrived: true, isOverLimit: false });
});

test('a downward beam between a sonar’s leaves the sonar’s echoes where they are', () => {
  const { sensor } = taskOf(openWater({ vehicle: { profile: 'bluerov2' } })).vehicle;
  const pose = { position: [0, 0, 0.1], yaw: 0, pitch: 0, roll: 0 };
  const [alone, beside] = [false, true].map((hasBeam) => {
    const map = new CumulativeMap({ resolution: 0.25, submapPeriod: 10 }, { horizontal: 0, vertical: 0, heading: 0 });
    for (let i = 0; i < 60; i++) {
      const [t, slope] = [i / 20, Math.tan(0.0314 * (i - 30))];
      map.add({ t, pose, points: Float32Array.of(4.1, 4.1 * slope, 0) }, sensor);
      const down = { t, pose: { ...pose, pitch: -Math.PI / 2 }, points: Float32Array.of(10.1, 0, 0), isExtra: true };
      if (hasBeam) map.add(down, sensor);
    }
    return map.surfaces.within({ min: [0, -6, -2], max: [6, 6, 2] });
  });
  expect(alone.length).toBeGreaterThan(0);
  expect(beside).toEqual(alone);
});
