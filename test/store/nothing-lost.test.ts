import Database from 'better-sqlite3';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withMaps } from '../../core/formats/map-parts.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { eventSchema } from '../../core/events/event-schema.ts';
import { importFile } from '../../core/review/import-file.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Station } from '../../core/station/station.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { SCHEMA_VERSION } from '../../core/store/database.ts';
import { Store } from '../../core/store/store.ts';
import { searoom } from '../support/cli.ts';
import {
  example,
  examplePath,
  openWater,
  ROUND_A_WALL,
  scratch,
  scratchFile,
  SEES_ALL_ROUND,
  SHORT_HOP,
} from '../support/fixtures.ts';
import { killedRun } from '../support/killing.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures');
/** Of the run in each format's fixture. */
const CYCLES = { 1: 15, 2: 31, 3: 31, 4: 32 };

function open(file = join(scratch(), 'a.db')) {
  const store = new Store(file);
  onTestFinished(() => store.close());
  return store;
}

test.for(Array.from({ length: SCHEMA_VERSION }, (_, i) => i + 1))(
  'what format %i stored opens whole',
  async (version) => {
    const file = join(scratch(), 'old.db');
    copyFileSync(join(FIXTURES, `format-${version}.db`), file);
    const before = new Database(file);
    const count = before.prepare('SELECT count(*) FROM events').pluck().get();
    expect(before.pragma('user_version', { simple: true })).toBe(version);
    before.close();
    const [store, timeline] = [open(file), new Timeline()];
    for (const event of store.runs.log(1)) timeline.append((eventSchema.parse(event), event));
    expect([timeline.events.length, timeline.cycles.length, timeline.latest.end.outcome]).toEqual([
      count,
      CYCLES[version],
      'reached',
    ]);
    const withContents = (mission) => withMaps(mission, (map) => readFileSync(map, 'utf8'));
    const written = withContents(readMission(join(FIXTURES, `format-${version}.yaml`)));
    expect(withContents(store.missions.get(1))).toEqual(written);
    expect(recordFlight(store.runs, store.missions.get(1), 1).figures.outcome).toBe('reached');
    const { run } = await importFile(store, join(FIXTURES, `format-${version}.mcap`));
    expect([...store.runs.log(run)]).toEqual(timeline.events);
    expect(withContents(store.runs.require(run).mission).prior).toEqual(written.prior);
  },
);

test.for([
  ['run', 'mavlink'],
  ['serve', 'ros'],
])('SIGKILL of "%s" over %s leaves an interrupted run and a stopped vehicle', async ([command, protocol]) => {
  const file = scratchFile('mission.yaml', example('breakwater', { vehicle: SEES_ALL_ROUND }));
  const left = await killedRun(file, join(scratch(), 'a.db'), { command, protocol, at: 10.3 });
  expect(left).toMatchObject({
    isSound: true,
    outcome: 'interrupted',
    ends: 'interrupted',
    wasMoving: true,
    stopped: true,
    collided: false,
  });
  expect(left.lost).toBeLessThan(1);
});

test('a full disk raises an alert, leaves the vehicle under command, and loses nothing once there is room', async () => {
  const store = open();
  const [station, seen] = [new Station(store), []];
  onTestFinished(() => station.close());
  station.onPush = ({ events }) => seen.push(...events);
  const id = await station.handlers.launch({ mission: openWater(), seed: 1, speed: 15 });
  // SQLite then fails just as it does on a full disk.
  store.db.pragma('max_page_count = 1');
  await vi.waitUntil(() => seen.some(({ text }) => /log cannot be written \(database or disk is full/.test(text)), {
    timeout: 30_000,
  });
  await station.handlers.command({ name: 'return' });
  await vi.waitUntil(() => seen.at(-1).outcome === 'returned', { timeout: 60_000 });
  store.db.pragma('max_page_count = 1000000');
  await vi.waitUntil(() => store.runs.get(id).summary.outcome, { timeout: 10_000 });
  expect([...store.runs.log(id)].slice(-seen.length)).toEqual(JSON.parse(JSON.stringify(seen)));
});

test('a run whose writer is gone reads as interrupted, even where that cannot be written down', () => {
  const store = open();
  store.runs.begin(openWater(), 1, null);
  store.db.prepare('UPDATE runs SET writer = ?').run(spawnSync(process.execPath, ['-v']).pid);
  store.db.pragma('query_only = ON');
  expect([store.runs.list()[0].outcome, store.runs.get(1).summary.outcome]).toEqual(['interrupted', 'interrupted']);
});

test('the command line can write, back up and delete while the app flies on the same database', async () => {
  const [store, copy] = [open(), join(scratch(), 'copy.db')];
  const station = new Station(store);
  onTestFinished(() => station.close());
  const live = await station.handlers.launch({ mission: openWater(), seed: 1, speed: 1 });
  const cli = (...args) => searoom(...args, '--db', store.file, '--json');
  const [{ run }] = cli('run', scratchFile('hop.yaml', SHORT_HOP)).lines;
  expect(cli('delete', live)).toMatchObject({ status: 2, stderr: expect.stringContaining('still under way') });
  expect([cli('backup', copy).status, cli('backup', copy).status, cli('delete', run, 99).status]).toEqual([0, 2, 2]);
  expect([...open(copy).runs.log(run)]).toEqual([...store.runs.log(run)]);
  expect(cli('delete', run).status).toBe(0);
  expect(store.runs.list()).toMatchObject([{ id: live, outcome: null }]);
});

test('deleting a run gives its space back', async () => {
  const file = join(scratch(), 'a.db');
  searoom('run', scratchFile('wall.yaml', ROUND_A_WALL), '--db', file);
  const empty = join(scratch(), 'empty.db');
  new Store(empty).close();
  expect(statSync(file).size).toBeGreaterThan(5 * statSync(empty).size);
  searoom('delete', 1, '--db', file);
  expect(statSync(file).size).toBe(statSync(empty).size);
});

test.for([
  ['cut short', (bytes) => bytes.subarray(0, bytes.length / 2)],
  ['zeroed in the middle', (bytes) => bytes.fill(0, 20 * 4096, 30 * 4096)],
  ['without its header', (bytes) => bytes.fill(7, 0, 100)],
])('a database that is %s is refused untouched, with advice', ([, harm]) => {
  const folder = scratch();
  const file = join(folder, 'a.db');
  writeFileSync(file, harm(readFileSync(join(FIXTURES, 'format-1.db'))));
  const digest = () => createHash('sha256').update(readFileSync(file)).digest('hex');
  const before = digest();
  expect(searoom('run', examplePath('breakwater'), '--db', file)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('Open a backup'),
  });
  expect([digest(), readdirSync(folder)]).toEqual([before, ['a.db']]);
});
