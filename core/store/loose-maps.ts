// Up to format 2, missions and runs named their maps by path. One whose file cannot be found still does.
import type Database from 'better-sqlite3';
import { existsSync } from 'node:fs';
import { withMaps } from '../formats/map-parts.ts';
import { besideFile } from '../formats/files.ts';
import type { Mission } from '../mission/schema.ts';
import { MAP_NAME } from './map-name.ts';
import { MapStore } from './maps.ts';
import { rehearsalKey } from './rehearsal-key.ts';

/** Where the map that `database` names by `path` is. If the database has moved, its `.files` folder may have come too. */
export function findLooseMap(database: string, path: string): string {
  const inFolder = /.*\.files[\\/](.+)$/.exec(path)?.[1];
  const moved = inFolder && besideFile(database, `${database}.files/${inFolder}`);
  return moved && existsSync(moved) ? moved : besideFile(database, path);
}

/** Takes into the database every map that is named by path, and can be read. Rehearsals stay with their missions. */
export function gatherLooseMaps(db: Database.Database): void {
  const maps = new MapStore(db);
  const kept = new Map<string, string>();
  for (const path of maps.names().filter((name) => !MAP_NAME.test(name)))
    try {
      const name = maps.keep(findLooseMap(maps.folder.replace(/\.files$/, ''), path));
      if (MAP_NAME.test(name)) kept.set(path, name);
    } catch (error) {
      // A file that may not be read must not shut the user out of the database.
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
    }
  if (kept.size === 0) return;
  const rekey = db.prepare('UPDATE OR REPLACE settings SET key = ? WHERE key = ?');
  db.transaction(() => {
    for (const [table, column] of [
      ['missions', 'body'],
      ['runs', 'mission'],
    ]) {
      const rows = db.prepare<[], [number, string]>(`SELECT id, ${column} FROM ${table} WHERE json_valid(${column})`);
      for (const [id, text] of rows.raw().all()) {
        const loose = JSON.parse(text) as Mission;
        const packed = withMaps(loose, (path) => kept.get(path) ?? path);
        db.prepare(`UPDATE ${table} SET ${column} = ? WHERE id = ?`).run(JSON.stringify(packed), id);
        rekey.run(rehearsalKey(packed), rehearsalKey(loose));
      }
    }
  }).immediate();
}
