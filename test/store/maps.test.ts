import Database from 'better-sqlite3';
import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeClosedFolder } from '../../core/formats/map-parts.ts';
import { writeMissionArchive } from '../../core/formats/mission-archive.ts';
import { readMission, writeMission } from '../../core/formats/mission-file.ts';
import { loadWorld } from '../../core/formats/scenery.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { importFile } from '../../core/review/import-file.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { keepRehearsal, storedRehearsal } from '../../core/run/stored-rehearsals.ts';
import { rehearsalKey } from '../../core/store/rehearsal-key.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, scratchFile } from '../support/fixtures.ts';
import { boxMesh, MESH_FILES } from '../support/meshes.ts';

const DAY = 24 * 3600_000;
const ENDED = { outcome: 'reached', duration: 0, length: 0, worstRisk: 0 };

function open(file = join(scratch(), 'a.db')) {
  const store = new Store(file);
  onTestFinished(() => store.close());
  return store;
}

function altered(file, change) {
  const db = new Database(file);
  const result = change(db);
  db.close();
  return result;
}

/** A prior of one file and a world of two, in `folder`. */
function mapsIn(folder, image = 'yard.pgm') {
  mkdirSync(dirname(join(folder, image)), { recursive: true });
  writeFileSync(join(folder, 'pier.obj'), MESH_FILES.obj(boxMesh([2, -7, -3], [4, -6, -1])));
  writeFileSync(join(folder, 'yard.yaml'), `image: ${image}\nresolution: 0.5\norigin: [9, 6, 0]\n`);
  writeFileSync(join(folder, image), 'P2 2 1 255 0 0\n');
  return { prior: { boxes: [], file: join(folder, 'pier.obj') }, world: { file: join(folder, 'yard.yaml') } };
}

const cellsOf = (mission) => loadWorld(mission).trees.map((tree) => tree.countCells().occupied);
const mapCount = (store) => store.db.prepare('SELECT count(DISTINCT map) FROM map_pieces').pluck().get();

/** An older database whose mission and run name maps in the folder beside it. */
function oldDatabase(format) {
  const file = join(scratch(), 'old.db');
  copyFileSync(join(import.meta.dirname, 'fixtures', `format-${format}.db`), file);
  const { prior, world } = mapsIn(makeClosedFolder(join(`${file}.files`, 'a'.repeat(32))));
  const mission = altered(file, (db) => {
    const flown = JSON.parse(db.prepare('SELECT mission FROM runs').pluck().get());
    const named = { ...flown, prior, world: { ...flown.world, ...world } };
    db.prepare('UPDATE runs SET mission = ?').run(JSON.stringify(named));
    db.prepare('UPDATE missions SET body = ?').run(JSON.stringify(named));
    db.prepare('INSERT INTO settings VALUES (?, ?)').run(rehearsalKey(named), '{"runs":20}');
    return named;
  });
  return { file, cells: cellsOf(mission) };
}

test.for([1, 2])('the maps of format %i move into the database, and its backup needs no other file', async (format) => {
  const { file, cells } = oldDatabase(format);
  const [old, backup] = [new Store(file), join(scratch(), 'backup.db')];
  await old.tidy(Date.now() + DAY);
  expect(readdirSync(`${file}.files`)).not.toContain('a'.repeat(32));
  await old.backUp(backup);
  old.close();
  rmSync(dirname(file), { recursive: true });
  expect(readFileSync(backup).includes(dirname(file))).toBe(false);
  const moved = open(backup);
  const [mission, run] = [moved.missions.get(1), moved.runs.require(1)];
  expect([cellsOf(mission), cellsOf(run.mission), mapCount(moved)]).toEqual([cells, cells, 2]);
  expect(storedRehearsal(moved, run.mission)).toEqual({ runs: 20 });
  expect(recordFlight(moved.runs, mission, 1).figures.outcome).toBe('reached');
});

test('an older database that was moved finds its maps beside it, even if they come later', async () => {
  const [{ file, cells }, moved, aside] = [oldDatabase(1), join(scratch(), 'renamed.db'), scratch()];
  copyFileSync(file, moved);
  cpSync(`${file}.files`, aside, { recursive: true });
  rmSync(dirname(file), { recursive: true });
  const store = open(moved);
  expect(() => cellsOf(store.missions.get(1))).toThrow(/pier\.obj: no such file/);
  cpSync(aside, `${moved}.files`, { recursive: true });
  await store.tidy(Date.now() + DAY);
  expect(cellsOf(store.missions.get(1))).toEqual(cells);
});

test('an MCAP file, a saved mission and a backup each bring their maps to another database', async () => {
  const [folder, out, store] = [scratch(), scratch(), open()];
  const mission = openWater(mapsIn(folder, 'images/yard.pgm'));
  const [cells, id, run] = [cellsOf(mission), store.missions.add(mission), store.runs.begin(mission, 1, null)];
  store.runs.append(run, 0, [], ENDED);
  keepRehearsal(store, store.missions.get(id), { runs: 20 });
  rmSync(folder, { recursive: true });
  await exportRun(store, run, join(out, 'run.mcap'));
  writeMissionArchive(join(out, 'mission.zip'), store.missions.get(id));
  await store.backUp(join(out, 'backup.db'));
  rmSync(store.maps.folder, { recursive: true });

  const [first, second, third] = [open(), open(), open()];
  expect(cellsOf(first.runs.require((await importFile(first, join(out, 'run.mcap'))).run).mission)).toEqual(cells);
  const saved = await importFile(second, join(out, 'mission.zip'), { out: join(out, 'again.yaml') });
  expect(cellsOf(second.missions.get(saved.id))).toEqual(cells);
  rmSync(second.maps.folder, { recursive: true });
  expect(cellsOf(readMission(join(out, 'again.yaml')))).toEqual(cells);

  const own = third.missions.add(openWater({ name: 'Mine' }));
  expect(await importFile(third, join(out, 'backup.db'))).toMatchObject({ missions: 1, runs: 1 });
  expect(await importFile(third, join(out, 'backup.db'))).toMatchObject({ missions: 0, runs: 0 });
  expect([third.missions.get(own).name, cellsOf(third.missions.get(own + 1))]).toEqual(['Mine', cells]);
  expect(storedRehearsal(third, third.runs.require(1).mission).runs).toBe(20);
});

test('a restore adds the saved links, and names what it leaves out', async () => {
  const [store, other, file] = [open(), open(), join(scratch(), 'backup.db')];
  const [boat, relay] = [9090, 9091].map((port) => ({ name: `Port ${port}`, url: `ws://127.0.0.1:${port}` }));
  store.saveSetting('preferences', { links: [{ ...boat, name: 'Old name' }, relay] });
  other.saveSetting('preferences', { links: [boat] });
  for (const each of [store, other]) each.missions.add(openWater({ name: 'Shared' }));
  store.bin.add({ kind: 'mission', id: store.missions.add(openWater({ name: 'Deleted' })) });
  await store.backUp(file);
  const { notes } = await importFile(other, file);
  expect(notes).toEqual([expect.stringMatching(/here already.*"Shared"/), expect.stringMatching(/its bin.*"Deleted"/)]);
  expect(other.setting('preferences').links).toEqual([boat, relay]);
});

test('restoring changes no backup, stores nothing if it fails, and from a page reads no other file', async () => {
  const [{ file, cells }, store, other] = [oldDatabase(1), open(), open()];
  const before = readFileSync(file);
  let steps = 0;
  const cancelling = importFile(store, file, { onProgress: () => void (++steps > 1 && expect.fail('cancelled')) });
  await expect(cancelling).rejects.toThrow('cancelled');
  await expect(importFile(store, scratchFile('cut.db', before.subarray(0, 9000)))).rejects.toThrow(
    /cut\.db: .*malformed.*Nothing was restored/,
  );
  expect([store.missions.list(), store.runs.list(), mapCount(store)]).toEqual([[], [], 0]);
  await importFile(store, file);
  const [[{ id }], [run]] = [store.missions.list(), store.runs.list()];
  const original = open(oldDatabase(1).file).runs;
  expect([run, [...store.runs.log(run.id)]]).toEqual([{ ...original.list()[0], id: run.id }, [...original.log(1)]]);
  expect([cellsOf(store.missions.get(id)), readFileSync(file).equals(before)]).toEqual([cells, true]);

  const uploaded = join(makeClosedFolder(scratch()), 'old.db');
  copyFileSync(file, uploaded);
  expect((await importFile(other, uploaded)).notes[0]).toMatch(/it does not hold .*pier\.obj/);
  await other.tidy();
  expect(mapCount(other)).toBe(0);
});

test('a map stays while anything names it, in the bin too, and then goes', async () => {
  const [store, mission] = [open(), openWater(mapsIn(scratch()))];
  const [id, run] = [store.missions.add(mission), store.runs.begin({ ...mission, world: {} }, 1, null)];
  expect(() => store.bin.add({ kind: 'run', id: run })).toThrow('still under way');
  store.runs.append(run, 0, [], ENDED);
  const { prior, world } = store.missions.get(id);
  store.maps.keep(scratchFile('unused.xyz', '1 2 3'));
  store.bin.add({ kind: 'mission', id });
  await store.tidy();
  expect(mapCount(store)).toBe(3);
  await store.tidy(Date.now() + 29 * DAY);
  expect([store.missions.list(), store.bin.list().length, mapCount(store)]).toEqual([[], 1, 2]);
  await store.tidy(Date.now() + 31 * DAY);
  expect([store.bin.list(), existsSync(prior.file), existsSync(world.file)]).toEqual([[], true, false]);
  await store.runs.delete(run);
  expect([mapCount(store), readdirSync(store.maps.folder)]).toEqual([0, []]);
});

test.for([
  ['no goal', (mission) => (mission.goals = [])],
  ['a geofence that is inside out', (mission) => (mission.bounds.min[0] = 999)],
  ['a start outside the geofence', (mission) => (mission.start.position[0] = 999)],
  ['a speed out of range', (mission) => (mission.vehicle.max_speed = 0)],
])('a mission that was saved with %s opens as it was, and takes zones', async ([, spoil]) => {
  const [store, mission] = [open(), openWater({ origin: { lat: 60, lon: 5 } })];
  spoil(mission);
  const file = scratchFile('draft.yaml', writeMission(mission));
  expect(() => readMission(file)).toThrow(/draft\.yaml: line/);
  const { id, notes } = await importFile(store, file);
  expect([store.missions.get(id), notes.length > 0]).toEqual([mission, true]);
  const zone = scratchFile('wreck.poly', '60.0002 5.0006\n60.0002 5.0008\n60.0003 5.0007\n');
  await importFile(store, zone, { into: String(id), areas: 'keep-out' });
  expect(store.missions.get(id)).toEqual({ ...mission, keep_out: [expect.anything()] });
});
