import type { Points } from 'three';
import { InputError } from '../../mission/input-error.ts';
import { decodeText } from '../text.ts';
import { LARGEST_MAP_FILE, MAX_POINTS, type Shape } from './source.ts';
import { checkClaim, parseWith } from './three.ts';

/** A PCL point cloud: ascii, binary or binary_compressed. Its header is checked here, before the loader trusts it. */
export function readPcd(given: Buffer, file: string): Shape {
  const isText = /^DATA\s+ascii/im.test(decodeText(given.subarray(0, 4096)));
  const bytes = isText
    ? Buffer.from(
        decodeText(given)
          .replace(/[ \t]+/g, ' ')
          .replace(/ $/gm, ''),
      )
    : given;
  const [header, kind] =
    /^[^]*?^DATA (ascii|binary|binary_compressed)\r?\n/m.exec(bytes.toString('latin1', 0, 8192)) ?? [];
  if (!header)
    throw new InputError(`${file}: header: it has no line "DATA ascii", "DATA binary" or "DATA binary_compressed"`);
  const values = (key: string): string[] => new RegExp(`^${key} (.*)`, 'm').exec(header)?.[1].trim().split(' ') ?? [];
  if (!['x', 'y', 'z'].every((name) => values('FIELDS').includes(name)))
    throw new InputError(`${file}: header: its FIELDS lack x, y or z`);
  const count = Number(values('POINTS')[0] ?? Number(values('WIDTH')[0]) * Number(values('HEIGHT')[0]));
  const size = values('SIZE').reduce((total, each, i) => total + Number(each) * Number(values('COUNT')[i] ?? 1), 0);
  const body = bytes.subarray(header.length);
  const unpacked = kind === 'binary_compressed' ? body.readUInt32LE(4) : body.length;
  checkClaim(file, 'points', count, MAX_POINTS, isText ? 5 : Math.max(3, size), unpacked);
  if (unpacked > LARGEST_MAP_FILE) throw new InputError(`${file}: it unpacks to more than the limit of 256 MiB`);
  const points = parseWith<Points>('PCDLoader', bytes).geometry.attributes.position?.array ?? [];
  checkClaim(file, 'points', count, MAX_POINTS, 3, points.length);
  return { points };
}
