import { expect, test } from 'vitest';
import { ScanPlane } from '../../core/autonomy/mapping/scan-plane.ts';

const LASER = { range: 10, verticalField: 0, beamHeight: 0 };
const BAND = 0.2;
const scanAt = (z, pitch = 0) => ({
  t: 0,
  pose: { position: [1, 2, z], yaw: 0.5, pitch, roll: 0 },
  points: Float32Array.of(4, 0, 0.0625),
});

test('a flat laser keeps to one plane until it has left the body’s height', () => {
  const plane = new ScanPlane();
  const flat = [0.3, 0.45, 0.15, 0.6, 0.5].map((z) => plane.flatten(scanAt(z, 0.01), LASER, BAND));
  expect(flat.map(({ pose }) => pose.position[2])).toEqual([0.3, 0.3, 0.3, 0.6, 0.6]);
  expect([[...flat[1].points], flat[1].pose.pitch, flat[1].pose.yaw]).toEqual([[4, 0, 0], 0, 0.5]);
});

test.each([
  ['is tilted', scanAt(0.3, 0.05), LASER],
  ['has tall beams', scanAt(0.3), { ...LASER, beamHeight: 0.01 }],
  ['has several rows', scanAt(0.3), { ...LASER, verticalField: 0.5 }],
])('a sensor that %s may see past an obstacle, so its scan is left as it is', (_, scan, sensor) => {
  expect(new ScanPlane().flatten(scan, sensor, BAND)).toBe(scan);
});
