import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { waterColumnOf } from '../../core/autonomy/planning/map-views.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { EVEN } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { mapLog } from '../../core/logs/map-log.ts';
import { logKindOf } from '../../core/logs/open-log.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { importFile } from '../../core/review/import-file.ts';
import { RunDigest } from '../../core/review/run-digest.ts';
import { createSensor } from '../../core/sim/sensors.ts';
import { World } from '../../core/sim/world.ts';
import { Store } from '../../core/store/store.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, scratch, scratchFile, shared, wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { db3Of, wallDrive } from '../support/made-logs.ts';

const ROBOT = { vehicle: { profile: 'ugv' }, map: { resolution: 0.1 } };

/** Maps what a ground robot hears of `boxesAt(t)` as it goes along y = 0 to `xAt(t)`. */
function driven(seconds, xAt, boxesAt, faults) {
  const mission = openWater(ROBOT);
  const { vehicle, map: settings } = taskOf(mission);
  const map = new CumulativeMap(settings, { horizontal: 0, vertical: 0, heading: 0 });
  const sense = createSensor(mission.vehicle.sensor, new Random(1), faults);
  const tracks = new Map();
  for (const t of seeds(10 * seconds, 0).map((step) => step / 10)) {
    const pose = { position: [xAt(t), 0, 0.25], yaw: 0, pitch: 0, roll: 0 };
    const points = sense(new World({ boxes: boxesAt(t), trees: [] }), pose);
    map.add({ t, pose, points }, vehicle.sensor, waterColumnOf(vehicle, undefined));
    for (const { id } of map.tracks) if (!tracks.has(id)) tracks.set(id, t);
  }
  /** The states of row `j`, from x = `from` to `to`. */
  const row = (j, from, to) => new Set(seeds(10 * (to - from), 10 * from).map((i) => map.stateOf(i, j, 2)));
  return { row, foundAt: [...tracks.values()] };
}

describe('a wall that echoes only near square on', () => {
  const BESIDE = wall(-20, -1.35, 30, -1.15);

  test.each([10, 25, 45, 70])('within %s° is no craft, stays on the map, and is not free just ahead', (grazing) => {
    const { row, foundAt } = driven(
      10,
      (t) => t,
      () => [BESIDE],
      { grazing },
    );
    expect([foundAt, row(-12, 0, 10)]).toEqual([[], new Set(['occupied'])]);
    expect(row(-13, 0, 11)).not.toContain('free');
    expect(row(-10, 0, 12)).toEqual(new Set(['free']));
  });

  test('is seen to end, once squarer beams pass where it would run on', () => {
    const { row } = driven(
      6,
      (t) => t,
      () => [wall(-20, -1.35, 3, -1.15)],
      { grazing: 30 },
    );
    expect([row(-12, 0, 3), row(-13, 4, 6)]).toEqual([new Set(['occupied']), new Set(['free'])]);
  });

  test('is still a craft if it slides into a place that squarer beams had found empty', () => {
    const craftAt = (t) => [wall(t / 2 - 3, 4, t / 2 - 1, 5)];
    expect(driven(4, () => 0, craftAt, { grazing: 45 }).foundAt).toEqual([expect.toSatisfy((t) => t < 3)]);
  });

  test('is not driven into by a robot whose goal lies behind it', () => {
    const { arrived, gap, decisions } = judge(
      openWater({
        ...ROBOT,
        bounds: { min: [-2, -3, -3], max: [9, 3, -1] },
        goals: [{ position: [3, -2.2, -2], radius: 0.6 }],
        p_mission: 0.999,
        world: { boxes: [wall(-5, -1.35, 5, -1.15)], sensor_faults: { grazing: 30 } },
      }),
      1,
    );
    expect([arrived, gap > 0.05, decisions.filter(({ kind }) => kind === 'giving-way')]).toEqual([true, true, []]);
  });

  test('stays on the map of a bag in which a robot follows it', async (context) => {
    const file = shared(context, 'data/faults/wall-followed.mcap');
    const store = new Store(join(scratch(), 'a.db'));
    onTestFinished(() => store.close());
    const { run } = await importFile(store, file, { profile: 'ugv', resolution: 0.1 });
    const digest = new RunDigest(store.runs.require(run));
    const events = [...store.runs.log(run)];
    for (const event of events) digest.add(event);
    expect(events.filter((event) => JSON.stringify(event).includes('"encounters":[{'))).toEqual([]);
    const isMapped = ([x, y]) =>
      digest.boxes.some(({ min, max }) => min[0] - 0.1 < x && x < max[0] + 0.1 && Math.abs(y - 1.15 - max[1]) < 0.15);
    expect(digest.track.map(({ position }) => position).filter((position) => !isMapped(position))).toEqual([]);
  });
});

describe('a laser that drops echoes', () => {
  test.each([0.3, 0.6])('at a rate of %s keeps a wall on the map in flight, and makes no craft of it', (share) => {
    const { row, foundAt } = driven(
      20,
      (t) => t / 20,
      () => [wall(-9, 4.05, 9, 5)],
      { missed_echoes: share },
    );
    expect([foundAt, row(40, -4, 4)]).toEqual([[], new Set(['occupied'])]);
  });

  test('still clears what has gone, in flight', () => {
    const boxesAt = (t) => (t < 3 ? [wall(-1, 2.05, 1, 3)] : []);
    const rowAfter = (seconds) => driven(seconds, () => 0, boxesAt, { missed_echoes: 0.5 }).row(20, -1, 1);
    expect([rowAfter(3), rowAfter(12)]).toEqual([new Set(['occupied']), new Set(['free'])]);
  });

  /** How many of the wall's 20 cells `searoom map` finds, if it drops `share` of the echoes and the wall goes at `goneAt`. */
  async function cellsMapped(share, goneAt = Infinity) {
    const random = new Random(3);
    const messages = wallDrive({ seconds: 32 });
    for (const [t, topic, , scan] of messages)
      if (topic === '/scan')
        scan.ranges = scan.ranges.map((range) => (t >= 100 + goneAt || random.next() < share ? Infinity : range));
    const file = scratchFile('a.db3', db3Of(messages));
    const { tree } = await mapLog(file, logKindOf(file), { resolution: 0.1 });
    return seeds(20, -10).filter((j) => tree.logOddsAt(60, j, 0) >= EVEN).length;
  }

  test.each([0.3, 0.6, 0.8])('at a rate of %s keeps the whole wall in a log’s map', async (share) => {
    expect(await cellsMapped(share)).toBe(20);
  });

  test('still clears what has gone, in a log’s map', async () => {
    expect(await cellsMapped(0.5, 12)).toBe(0);
  });
});
