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

type TilePlace = Record<'z' | 'x' | 'y', number>;

const FETCH_TIMEOUT_MS = 10_000;
const LARGEST_TILE = 4 * 2 ** 20;
/** How PNG, JPEG, GIF, WebP and AVIF files start. */
const PICTURE = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP|....ftypavif)/s;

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

/**
 * A tile's picture in base64, or null if there is none. `y` counts from the north, as in tile addresses. The page names
 * the source, so nothing but a picture may go back to it.
 */
export async function readTile(source: string, place: TilePlace): Promise<string | null> {
  const tile = isAddress(source) ? await fetchTile(source, place) : storedTile(source, place);
  if (!tile?.length) return null;
  if (tile.length > LARGEST_TILE || !PICTURE.test(tile.toString('latin1', 0, 12)))
    throw new InputError(`${source}: its tiles must be pictures of at most ${LARGEST_TILE / 2 ** 20} MiB`);
  return tile.toString('base64');
}

function storedTile(file: string, { z, x, y }: TilePlace): Buffer | undefined {
  const query = 'SELECT CAST(tile_data AS BLOB) FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?';
  const row = 2 ** z - 1 - y;
  return withTiles(file, (db) => db.prepare<number[], Buffer>(query).pluck().get(z, x, row));
}

/** It stops reading once the tile is too large. */
async function fetchTile(source: string, { z, x, y }: TilePlace): Promise<Buffer | undefined> {
  const address = source.replace('{z}', String(z)).replace('{x}', String(x)).replace('{y}', String(y));
  const { ok, body } = await fetch(address, {
    headers: { 'User-Agent': 'Searoom' },
    signal: AbortSignal.timeout(FETCH_TIMEOUT_MS),
  });
  if (!ok || !body) return undefined;
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of body) {
    pieces.push(piece);
    if ((size += piece.length) > LARGEST_TILE) break;
  }
  return Buffer.concat(pieces);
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
