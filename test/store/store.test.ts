import Database from 'better-sqlite3';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SCHEMA_VERSION } from '../../core/store/database.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, scratchFile } from '../support/fixtures.ts';

const FIGURES = { outcome: null, duration: 2, length: 1, worstRisk: 0 };

function altered(file, sql) {
  const db = new Database(file);
  db.exec(sql);
  db.close();
  return file;
}

test('missions and runs are there after reopening, and names stay text', () => {
  const file = join(scratch(), 'new', 'folder', 'a.db');
  const mission = openWater({ name: "'); DROP TABLE runs; --" });
  const events = [
    { t: 1, type: 'alert', text: 'short' },
    { t: 2, type: 'alert', text: 'long '.repeat(500) },
  ];
  const first = new Store(file);
  const [id, run] = [first.missions.add(mission), first.runs.begin(mission, 7, null)];
  first.runs.append(run, 0, events, { ...FIGURES, outcome: 'reached' });
  first.close();
  const second = new Store(file);
  expect(second.missions.get(id)).toEqual(mission);
  expect(second.runs.list()).toMatchObject([{ id: run, name: mission.name, seed: 7, outcome: 'reached', duration: 2 }]);
  expect(second.runs.events(run, 0, 10)).toEqual(events);
  second.close();
});

test('an unfinished run reads interrupted only once its writer is gone', () => {
  const store = new Store(join(scratch(), 'a.db'));
  store.runs.begin(openWater(), 1, null);
  expect(store.runs.list()[0].outcome).toBeNull();
  altered(store.file, `UPDATE runs SET writer = ${spawnSync(process.execPath, ['-v']).pid}`);
  expect(store.runs.list()[0].outcome).toBe('interrupted');
  store.close();
});

test('a newer, foreign or damaged database is refused untouched', () => {
  const newer = join(scratch(), 'newer.db');
  new Store(newer).close();
  for (const [file, message] of [
    [altered(newer, `PRAGMA user_version = ${SCHEMA_VERSION + 1}`), /newer\.db: .*from a newer Searoom/],
    [altered(join(scratch(), 'other.db'), 'CREATE TABLE recipes (x)'), /not a Searoom database/],
    [scratchFile('text.db', 'some notes '.repeat(100)), /not a database/],
  ]) {
    const before = readFileSync(file);
    expect(() => new Store(file)).toThrow(message);
    expect(readFileSync(file).equals(before)).toBe(true);
  }
});
