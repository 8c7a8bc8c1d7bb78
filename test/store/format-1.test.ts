import Database from 'better-sqlite3';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf, vehicleOf } from '../../core/mission/task-of.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { importFile } from '../../core/review/import-file.ts';
import { storedRehearsal } from '../../core/run/stored-rehearsals.ts';
import { asFlown } from '../../core/store/format-1.ts';
import { rehearsalKey } from '../../core/store/rehearsal-key.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch } from '../support/fixtures.ts';

const FIXTURE = join(import.meta.dirname, 'fixtures', 'format-1');

/** The fixture's database, brought up to date after `alter` has had it. `flown` is its run's mission as it was stored. */
function migrated(alter = () => {}) {
  const file = join(scratch(), 'old.db');
  copyFileSync(`${FIXTURE}.db`, file);
  const db = new Database(file);
  const flown = JSON.parse(db.prepare('SELECT mission FROM runs').pluck().get());
  alter(db, flown);
  db.close();
  const store = new Store(file);
  onTestFinished(() => store.close());
  return { store, flown };
}

test('a run keeps the limit and the vehicle that it flew with, in the database, from MCAP and exported again', async () => {
  const { store, flown } = migrated();
  const [again, report] = [join(scratch(), 'again.mcap'), join(scratch(), 'report.html')];
  await exportRun(store, 1, again);
  const runs = [1, (await importFile(store, `${FIXTURE}.mcap`)).run, (await importFile(store, again)).run];
  const vehicle = {
    ...flown.vehicle,
    scale_error: 0,
    heading_bias: 0,
    heading_sigma: 2,
    vertical_drift: flown.vehicle.drift,
  };
  for (const run of runs) expect(store.runs.require(run).mission).toEqual({ ...flown, p_mission: 'none', vehicle });
  await exportRun(store, 1, report);
  expect(readFileSync(report, 'utf8')).toSatisfy(
    (html) => html.includes('p_mission none') && !/compass bias/.test(html),
  );
});

test('a stored mission takes the safe defaults, and so does its next run', async () => {
  const { store } = migrated();
  const [mission, file] = [store.missions.get(1), join(scratch(), 'new.mcap')];
  expect([taskOf(mission).pMission, mission.vehicle.heading_bias]).toEqual([0.99, 1]);
  await exportRun(store, store.runs.begin(mission, 1, null), file);
  expect(store.runs.require((await importFile(store, file)).run).mission).toEqual(mission);
});

test.each(['auv', 'boat', 'rov', 'bluerov2', 'ugv'])(
  'a hull on the %s gains no default when its run is read again',
  (profile) => {
    const mission = openWater({ p_mission: 0.999, vehicle: { profile, length: 1, width: 0.3 } });
    for (const key of ['heading_sigma', 'vertical_drift']) delete mission.vehicle[key];
    const read = missionSchema.parse(asFlown(mission));
    const { hull, drift, verticalDrift = drift } = vehicleOf(read.vehicle);
    expect([read.p_mission, hull.headingSigma, verticalDrift]).toEqual([0.999, expect.closeTo(Math.PI / 90, 9), drift]);
  },
);

test('a rehearsal and an unknown risk stay with their run, and a damaged mission stops nothing', () => {
  const { store, flown } = migrated((db, mission) => {
    const save = db.prepare('INSERT OR REPLACE INTO settings VALUES (?, ?)');
    save.run(rehearsalKey(mission), '{"runs":20}');
    save.run('risk unknown 1', '"it strayed"');
    db.exec(`INSERT INTO missions (name, body, updated) VALUES ('Cut', '{"na', '')`);
  });
  const { mission, summary } = store.runs.require(1);
  expect([storedRehearsal(store, mission), summary.riskUnknown]).toEqual([{ runs: 20 }, 'it strayed']);
  // The same keys now mean a mission with a limit, which was not rehearsed.
  expect(storedRehearsal(store, flown)).toBeUndefined();
  expect(store.missions.list()).toHaveLength(2);
});
