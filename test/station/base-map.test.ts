import Database from 'better-sqlite3';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { readTile } from '../../core/station/base-map.ts';
import { scratch } from '../support/fixtures.ts';

const PICTURE = PNG.sync.write(new PNG({ width: 2, height: 2 }));

test('a tile address gives its pictures, and nothing else', async () => {
  const bodies = { '/3/1/0': PICTURE, '/3/1/1': 'a private page', '/3/1/2': Buffer.concat([PICTURE], 5 * 2 ** 20) };
  const server = createServer(({ url }, response) => response.writeHead(bodies[url] ? 200 : 404).end(bodies[url]));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const tile = (y) => readTile(`http://127.0.0.1:${server.address().port}/{z}/{x}/{y}`, { z: 3, x: 1, y });
  expect([await tile(0), await tile(3)]).toEqual([PICTURE.toString('base64'), null]);
  for (const y of [1, 2]) await expect(tile(y)).rejects.toThrow(/must be pictures of at most 4 MiB/);
});

test('so does an MBTiles file, whose rows count from the south', async () => {
  const file = join(scratch(), 'chart.mbtiles');
  const db = new Database(file).exec('CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)');
  db.prepare("INSERT INTO tiles VALUES (3, 1, 7, ?), (3, 1, 6, 'a private note')").run(PICTURE);
  db.close();
  const tile = (y) => readTile(file, { z: 3, x: 1, y });
  expect([await tile(0), await tile(3)]).toEqual([PICTURE.toString('base64'), null]);
  await expect(tile(1)).rejects.toThrow(/must be pictures/);
});
