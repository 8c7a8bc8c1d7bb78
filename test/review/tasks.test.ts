import { unzipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cellsOf, runsOf } from '../../core/autonomy/coverage/coverage.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { EVEN, UNKNOWN } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { patchesOf } from '../../core/events/coverage-shapes.ts';
import { WorkDone } from '../../core/events/work-done.ts';
import { readMap } from '../../core/formats/maps/read-map.ts';
import { followEdit } from '../../core/mission/follow-edit.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { restOfRun } from '../../core/review/resume.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Store } from '../../core/store/store.ts';
import { scratch } from '../support/fixtures.ts';
import { BLOCKED_SURVEY, laid, ROOMS } from '../support/tasks.ts';

function recorded(mission) {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  const work = new WorkDone(mission.goals);
  const { run } = recordFlight(store.runs, mission, 1, (event) => work.add(event));
  async function exported(ending) {
    const file = join(scratch(), `a${ending}`);
    await exportRun(store, run, file, { origin: { lat: 0, lon: 0 } });
    return file;
  }
  return { store, run, work, exported };
}

test('an exploration’s maps hold its walls and its free space, and its report names the opening that it left', async () => {
  const { exported } = recorded(laid(ROOMS));
  const [tree, plan] = [readMap(await exported('.bt'), {}), readMap(await exported('.yaml'), {})];
  for (const [map, layers] of [[tree, [2, 3]], [plan, [0]]]) {
    const at = (x, y) => Math.max(...layers.map((k) => map.logOddsAt(Math.floor(10 * x), Math.floor(10 * y), k)));
    const isFree = (x, y) => at(x, y) !== UNKNOWN && at(x, y) < EVEN;
    // In each room, outside the building, and where the partition is at one end but not at the other.
    expect([isFree(2, 2), isFree(7, 1), isFree(2, -0.8), isFree(4.15, 1), isFree(4.15, 4.2)]).toEqual([true, true, false, false, true]);
    expect(Math.max(at(3.95, 1), at(4.05, 1))).toBeGreaterThanOrEqual(EVEN);
  } // prettier-ignore
  expect(Object.keys(unzipSync(readFileSync(await exported('.zip'))))).toEqual(['map.yaml', 'map.pgm']);
  expect(readFileSync(await exported('.html'), 'utf8')).toMatch(
    /Openings that were left.*O1.*\(9\.\d, 2\.\d.*The gap is 0\.\d+ m wide/s,
  );
});

test('a survey that was cut short reports and exports what it covered, and its rest covers only what was left', async () => {
  const whole = { ...BLOCKED_SURVEY, world: {}, goals: [{ position: [1, -1, 0.3], radius: 0.8, name: '<b>Gate' }] };
  const first = recorded(laid({ ...whole, time_limit: 70 }));
  expect(first.work.share).toBeGreaterThan(0.3);
  expect(first.work.share).toBeLessThan(0.8);

  const report = readFileSync(await first.exported('.html'), 'utf8');
  expect(report).toMatch(
    new RegExp(
      `${Math.floor(100 * first.work.share)}% of what was asked.*&lt;b&gt;Gate.*time that is left.*Risk over`,
      's',
    ),
  );
  const { features } = JSON.parse(readFileSync(await first.exported('.geojson'), 'utf8'));
  const areaOf = (ring) =>
    ring.slice(1).reduce((sum, [x, y], i) => sum + (ring[i][0] * y - x * ring[i][1]) / 2, 0) * 111_319.5 * 110_574.3;
  const areas = features
    .filter(({ properties }) => properties.kind === 'coverage')
    .map(({ geometry }) => geometry.coordinates.reduce((sum, [ring]) => sum + areaOf(ring), 0));
  expect(areas[0]).toBeCloseTo(48 * first.work.share, 0);
  expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(48, 0);

  const rest = { ...restOfRun(first.store.runs, first.run), time_limit: undefined };
  expect(rest.goals.every(({ survey }) => survey === 0)).toBe(true);
  const second = recorded(laid(rest));
  expect(second.work.share).toBeGreaterThan(0.85);
  // The first lane, along x = 1, is not flown again.
  const track = [...second.store.runs.log(second.run)].filter(({ type }) => type === 'navigation');
  expect(Math.min(...track.filter(({ truth }) => truth[1] > 5).map(({ truth }) => truth[0]))).toBeGreaterThan(2);
  expect(() => restOfRun(second.store.runs, second.run)).toThrow('has left nothing undone');

  const moved = structuredClone(rest);
  followEdit(moved, rest);
  expect(moved.surveys[0].covered).toBe(rest.surveys[0].covered);
  moved.surveys[0].polygon = rest.surveys[0].polygon.map(([x, y]) => [x + 1, y]);
  followEdit(moved, rest);
  expect(moved.surveys[0].covered).toBeUndefined();
});

test('the patches of any picture paint each of its cells once, in its state', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 200; trial++) {
    const [columns, rows] = [1 + random.below(6), 1 + random.below(6)];
    const cells = Uint8Array.from({ length: columns * rows }, () => (random.next() < 0.7 ? 4 : random.below(4)));
    const painted = new Uint8Array(cells.length);
    for (const { state, from, to, bottom, top } of patchesOf({ runs: runsOf(cells), columns }))
      for (let row = bottom; row < top; row++) for (let at = from; at < to; at++) painted[at + row * columns] += state;
    expect([painted, cellsOf(runsOf(cells))]).toEqual([cells, cells]);
  }
});
