import Database from 'better-sqlite3';
import { InputError } from '../mission/input-error.ts';

/** Where map tiles come from: the path of a raster MBTiles file, or an address with {z}, {x} and {y} in it. */
export interface BaseMapSource {
  source: string;
  attribution: string;
}

export interface BaseMapFacts {
  /** Plain text. */
  attribution: string;
  minZoom: number;
  maxZoom: number;
}

const FETCH_TIMEOUT_MS = 10_000;

const isAddress = (source: string): boolean => /^https?:\/\//i.test(source);

export function describeBaseMap({ source, attribution }: BaseMapSource): BaseMapFacts {
  if (isAddress(source)) {
    if (!['{z}', '{x}', '{y}'].every((field) => source.includes(field)))
      throw new InputError(`${source}: a tile address needs {z}, {x} and {y}`);
    return { attribution: attribution || new URL(source).hostname, minZoom: 0, maxZoom: 19 };
  }
  return withTiles(source, (db) => {
    const metadata = Object.fromEntries(
      db.prepare<[], [string, string]>('SELECT name, value FROM metadata').raw().all(),
    );
    if (metadata.format === 'pbf') throw new Error('it holds vector tiles, and only pictures can be shown');
    const [minZoom, maxZoom] = ['min', 'max'].map((pick) =>
      db.prepare<[], number>(`SELECT ${pick}(zoom_level) FROM tiles`).pluck().get()!,
    );
    return {
      attribution: attribution || (metadata.attribution ?? metadata.name ?? '').replace(/<[^>]*>/g, ''),
      minZoom,
      maxZoom,
    };
  });
}

/** A tile's picture in base64, or null if there is none. `y` counts from the north, as in tile addresses. */
export async function readTile(source: string, { z, x, y }: Record<'z' | 'x' | 'y', number>): Promise<string | null> {
  if (!isAddress(source)) {
    const query = 'SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?';
    return withTiles(
      source,
      (db) =>
        db
          .prepare<number[], Buffer>(query)
          .pluck()
          .get(z, x, 2 ** z - 1 - y)
          ?.toString('base64') ?? null,
    );
  }
  const address = source.replace('{z}', String(z)).replace('{x}', String(x)).replace('{y}', String(y));
  const response = await fetch(address, {
    headers: { 'User-Agent': 'Searoom' },
    signal: AbortSignal.timeout(FETCH_TIMEOUT_MS),
  });
  return response.ok ? Buffer.from(await response.arrayBuffer()).toString('base64') : null;
}

function withTiles<T>(file: string, read: (db: Database.Database) => T): T {
  let db: Database.Database | undefined;
  try {
    return read((db = new Database(file, { readonly: true, fileMustExist: true })));
  } catch (error) {
    throw new InputError(`${file}: it cannot be used as an MBTiles map: ${(error as Error).message}`);
  } finally {
    db?.close();
  }
}
