import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { asReported, Hindsight } from '../../core/events/hindsight.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { validateMission } from '../../core/mission/validate.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { importFile } from '../../core/review/import-file.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { World } from '../../core/sim/world.ts';
import { Store } from '../../core/store/store.ts';
import { searoom } from '../support/cli.ts';
import { scratch, scratchFile, wall } from '../support/fixtures.ts';
import { readTum } from '../support/relations.ts';

const YARD = [
  wall(-4, -4, 15, -3),
  wall(-4, 9, 15, 10),
  wall(-4, -4, -3, 10),
  wall(14, -4, 15, 10),
  wall(3, 2.5, 8, 3.5),
];
const newStore = () => new Store(join(scratch(), 'runs.db'));

async function posesOf(store, run) {
  const file = join(scratch(), 'poses.tum');
  await exportRun(store, run, file);
  return readTum(readFileSync(file, 'utf8'));
}

const PATROL = {
  bounds: { min: [-20, -20, -1], max: [30, 30, 1] },
  start: { position: [0, 0, 0], heading: 90 },
  goals: [{ position: [11, 0, 0], radius: 1.5 }, { position: [11, 6, 0], radius: 1.5 }, { home: { radius: 0.4 } }],
  repeat: 2,
  vehicle: { profile: 'ugv', drift: 0.03, heading_drift: 0.4, sensor: { spacing: 1.5, sweep_time: 0.2 } },
  world: { boxes: YARD },
};

test('a patrol flies its laps and comes home, and its log has the corrections', async () => {
  const store = newStore();
  const { run, figures } = recordFlight(store.runs, readMission(scratchFile('patrol.yaml', PATROL)), 2);
  const timeline = new Timeline();
  for (const event of store.runs.log(run)) timeline.append(event);
  const { track, feed, corrections } = timeline;
  expect(figures.outcome).toBe('reached');
  expect(feed.filter(({ kind }) => kind === 'goal').at(-1).text).toBe('Reached goal 3 of 3, in lap 2 of 2');
  expect(feed.some(({ type }) => type === 'loop')).toBe(true);
  expect(distance(track.at(-1).truth, [0, 0, 0])).toBeLessThan(0.25);
  const errorBy = (placeOf) => track.reduce((sum, event) => sum + distance(placeOf(event), event.truth), 0);
  expect(errorBy((event) => asReported(event).position)).toBeGreaterThan(1.5 * errorBy(({ position }) => position));
  // A correction moves the goals in the vehicle's frame, and never the vehicle.
  expect(Math.max(...track.map(({ trackingError = 0 }) => trackingError))).toBeLessThan(0.15);

  const hindsight = new Hindsight(corrections);
  expect(errorBy((event) => hindsight.positionOf(event))).toBeLessThan(errorBy(({ position }) => position));
  const poses = await posesOf(store, run);
  expect(poses.size).toBe(track.length);
  for (const event of track)
    expect(
      distance([...poses.get(event.t.toFixed(6)).slice(0, 2), 0], hindsight.positionOf(event).with(2, 0)),
    ).toBeLessThan(0.01);
});

test('a home goal lies at the start however it is written, and a wrong one is refused by name', () => {
  const homeOf = (goal) => validateMission({ ...PATROL, start: { position: [1, 2, 0] }, goals: [goal] });
  expect(homeOf({ home: { radius: 1 } }).mission.goals).toEqual([{ position: [1, 2, 0], radius: 1, home: true }]);
  expect(homeOf({ home: true, position: [9, 9, 0], radius: 3 }).mission.goals[0].position).toEqual([1, 2, 0]);
  expect(homeOf('home').mission.goals[0].radius).toBe(2);
  expect(homeOf({ home: { radios: 1 } }).faults[0].message).toContain('did you mean "radius"');
});

/** Two laps of the yard. The odometry veers, stalls for a second and catches up, and one stamp is out of order. */
function wornLog() {
  const [world, random] = [new World({ boxes: YARD, trees: [] }), new Random(1)];
  const truths = Array.from({ length: 260 }, (_, i) => {
    const angle = i / 20;
    return [5.5 + 6 * Math.sin(angle), 3 - 4 * Math.cos(angle), Math.atan2(4 * Math.sin(angle), 6 * Math.cos(angle))];
  });
  const odometry = [truths[0]];
  for (let i = 1; i < truths.length; i++) {
    const [[x, y, yaw], [from, to]] = [odometry.at(-1), truths.slice(i - 1)];
    const [step, turn] = [
      1.04 * Math.hypot(to[0] - from[0], to[1] - from[1]),
      to[2] - from[2] + 0.004 + 0.01 * random.normal(),
    ];
    const course = yaw + Math.asin(Math.sin(turn)) / 2;
    odometry.push([x + step * Math.cos(course), y + step * Math.sin(course), yaw + turn]);
  }
  const stamps = truths.map((_, i) => (1.7e9 + (i === 50 ? 9.7 : i / 5)).toFixed(6));
  const lines = truths.map(([x, y, yaw], i) => {
    const cast = world.rayCaster([x, y, 0], 30);
    const ranges = Array.from({ length: 181 }, (_, beam) => yaw + ((beam - 90) * Math.PI) / 180).map((bearing) =>
      (cast(Math.cos(bearing), Math.sin(bearing), 0) + 0.01 * random.normal()).toFixed(2),
    );
    const pose = odometry[i > 100 && i < 105 ? 100 : i].join(' ');
    return `FLASER 181 ${ranges.join(' ')} ${pose} ${pose} ${stamps[i]} host 0\n`;
  });
  return { file: scratchFile('worn.log', lines.join('')), truths, stamps };
}

test('a log is localised with no profile, and exported on its own clock; without that, its poses are as recorded', async () => {
  const [store, { file, truths, stamps }] = [newStore(), wornLog()];
  const worstOf = async (options) => {
    const poses = await posesOf(store, (await importFile(store, file, { resolution: 0.5, ...options })).run);
    expect([...poses.keys()]).toEqual(stamps);
    return Math.max(...truths.map(([x, y], i) => Math.hypot(poses.get(stamps[i])[0] - x, poses.get(stamps[i])[1] - y)));
  };
  expect(await worstOf({})).toBeGreaterThan(3);
  expect(await worstOf({ localise: true })).toBeLessThan(0.05);
  const cells = (...more) =>
    searoom('map', file, '--resolution', 0.25, '--out', join(scratch(), 'a.bt'), '--json', ...more).lines[0].occupied;
  // Every echo is in a cell that a true face passes through, or beside one. Those are 70 m long, which is 280 cells.
  expect(cells('--localise')).toBeLessThan(2.1 * 280);
  expect(cells()).toBeGreaterThan(3 * 280);
});
