import { expect, test } from 'vitest';
import { MapWatcher } from '../../core/events/map-pictures.ts';
import { queryPicture } from '../../core/events/picture-query.ts';
import { SubmapMap } from '../../core/index.ts';
import { openWater, UNBIASED } from '../support/fixtures.ts';
import { upperTail } from '../support/truth.ts';

/** A wall whose cells span y from 3 to 3.5, seen once. The vehicle then goes 100 m and back, to 0.42 m of drift. */
function oldWall() {
  const map = new SubmapMap(openWater({ vehicle: { drift: 0.03, heading_drift: 0, ...UNBIASED } }));
  const ends = Array.from({ length: 24 * 24 }, (_, i) => [(i % 24) / 2 - 5.75, 3.25, Math.floor(i / 24) / 2 - 5.75]);
  map.insertScan(0, [0, 0, 0], ends);
  map.insertScan(10, [0, -100, 0], []);
  map.insertScan(20, [0, 0, 0], []);
  return map;
}

const SIGMA = 0.03 * Math.sqrt(200);
const truthAt = (y) => upperTail((3 - y) / SIGMA) - upperTail((3.5 - y) / SIGMA);

test('a point’s occupancy is the wall blurred by the drift since its submap, which is named', () => {
  const map = oldWall();
  for (const y of [2, 2.8, 3.25]) expect(map.query([0.1, y, 0.1]).occupancy).toBeCloseTo(truthAt(y), 4);
  expect(map.query([0.1, 3, 0.1]).submaps).toEqual([
    { submap: 0, sigma: expect.closeTo(SIGMA, 6), occupancy: expect.closeTo(truthAt(3), 4) },
  ]);
  expect(map.query([0, -5, 0])).toEqual({ occupancy: 0, submaps: [] });
  expect(() => map.insertScan(5, [0, 0, 0], [])).toThrow('no earlier than the last');
});

test('the page finds the same from a run’s log, after a fix has moved the map', () => {
  const leaves = new MapWatcher(oldWall().map.tree).changes();
  const cycle = { submaps: 3, firstSubmap: 0, submapSigmas: [SIGMA, 0.3, 0] };
  const at = (y, more) => queryPicture(leaves, 0.5, { ...cycle, ...more }, { offset: [0, 10, 0] }, [0.1, 10 + y, 0.1]);
  expect([at(2.8).occupancy, at(2.8).submaps[0].submap]).toEqual([expect.closeTo(truthAt(2.8), 4), 0]);
  expect(at(3.25, { firstSubmap: 1, submapSigmas: [0.3, 0] }).occupancy).toBe(0);
});
