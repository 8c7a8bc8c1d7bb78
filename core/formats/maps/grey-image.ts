import { InputError } from '../../mission/input-error.ts';
import { lazily } from '../lazily.ts';
import { readBytes } from '../files.ts';
import { LARGEST_MAP_FILE } from './source.ts';
import { checkClaim } from './three.ts';

const MAX_PIXELS = 50_000_000;

export interface GreyImage {
  width: number;
  height: number;
  /** From 0 for black to 255, by rows from the top. */
  shades: Uint8Array;
  /** 255 where it is opaque, if it can be otherwise. */
  alphas?: Uint8Array;
}

/** A PGM or PNG picture. */
export function readGreyImage(file: string): GreyImage {
  const bytes = readBytes(file, LARGEST_MAP_FILE);
  if (bytes.toString('latin1', 1, 4) === 'PNG') return readPng(bytes, file);
  const gap = String.raw`(?:\s|#[^\n]*\n)+`;
  const header = new RegExp(String.raw`^P([25])${gap}(\d+)${gap}(\d+)${gap}(\d+)\s`).exec(
    bytes.toString('latin1', 0, 4096),
  );
  if (!header) throw new InputError(`${file}: header: a map's image must be PGM or PNG`);
  const [kind, width, height, white] = header.slice(1).map(Number);
  const [body, size] = [bytes.subarray(header[0].length), kind === 5 && white > 255 ? 2 : 1];
  const typed = kind === 2 ? body.toString('latin1').replace(/#.*/g, '').trim().split(/\s+/) : undefined;
  checkClaim(file, 'pixels', width * height, MAX_PIXELS, size, (typed ?? body).length);
  const shades = new Uint8Array(width * height).map((_, i) =>
    Math.round((255 * (typed ? Number(typed[i]) : body.readUIntBE(size * i, size))) / white),
  );
  return { width, height, shades };
}

function readPng(bytes: Buffer, file: string): GreyImage {
  checkClaim(file, 'pixels', bytes.readUInt32BE(16) * bytes.readUInt32BE(20), MAX_PIXELS, 0, 0);
  // The library does not bound what an interlaced picture unpacks to.
  if (bytes[28] !== 0)
    throw new InputError(`${file}: header: an interlaced PNG cannot be read; save it without interlacing`);
  const { width, height, data } = (lazily('pngjs') as typeof import('pngjs')).PNG.sync.read(bytes);
  return {
    width,
    height,
    shades: new Uint8Array(width * height).map((_, i) =>
      Math.round((data[4 * i] + data[4 * i + 1] + data[4 * i + 2]) / 3),
    ),
    alphas: new Uint8Array(width * height).map((_, i) => data[4 * i + 3]),
  };
}
