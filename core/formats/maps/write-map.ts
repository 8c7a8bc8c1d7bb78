import { extname } from 'node:path';
import type { VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../../mission/input-error.ts';
import { writeBt } from '../octomap-bt.ts';
import { readHead } from '../files.ts';
import { writePly } from './ply.ts';

type MapWriter = (tree: VoxelBlockMap, comments?: string[]) => Buffer;

const WRITERS: Record<string, MapWriter> = { '.bt': writeBt, '.ply': writePly };

export function mapWriterFor(file: string): MapWriter {
  const writer = WRITERS[extname(file).toLowerCase()];
  if (!writer) throw new InputError(`${file}: a map is written as .bt or .ply`);
  return writer;
}

/** The comment by which a map says how far from the truth it may lie. */
export function sigmaComment(sigma: number): string {
  return `Searoom sigma ${Math.ceil(1000 * sigma) / 1000}`;
}

export function sigmaOfMapFile(file: string): number | undefined {
  const found = /^(?:#|comment) Searoom sigma (\d+\.?\d*)$/m.exec(readHead(file, 512).head.toString('latin1'));
  return found ? Number(found[1]) : undefined;
}
