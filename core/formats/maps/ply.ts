import type { BufferGeometry } from 'three';
import { EVEN, type VoxelBlockMap } from '../../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../../mission/input-error.ts';
import { decodeText } from '../text.ts';
import { asStored, MAX_POINTS, type Shape } from './source.ts';
import { checkClaim, parseWith } from './three.ts';

const OWN_PLY_HEADER = 'ply\nformat binary_little_endian 1.0\ncomment Written by Searoom\n';

/** A mesh if it has faces, and else a cloud. */
export function readPly(given: Buffer, file: string): Shape {
  const start = decodeText(given.subarray(0, 4096));
  const [isText, isSingle] = [/^format\s+ascii/m.test(start), /^\s*property\s+float(32)?\s+x\b/m.test(start)];
  const bytes = isText
    ? Buffer.from(decodeText(given).replace(/\bproperty[ \t]+float(32)?(?=[ \t]+[xyz]\b)/g, 'property double'))
    : given;
  const [header] = /^ply\s[^]*?end_header/.exec(bytes.toString('latin1', 0, 65536)) ?? [];
  if (!header) throw new InputError(`${file}: header: a PLY file starts with "ply", and has a line "end_header"`);
  const counts = new Map(
    [...header.matchAll(/^\s*element\s+(\S+)\s+(\S+)/gm)].map(([, name, count]) => {
      checkClaim(file, `${name} elements`, Number(count), MAX_POINTS, 1, bytes.length - header.length);
      return [name, Number(count)];
    }),
  );
  const known = header.replace(/^(?![ \t]*(?:ply|format|element|property|end_header)\b).+/gm, 'comment');
  const { attributes, index } = parseWith<BufferGeometry>(
    'PLYLoader',
    Buffer.concat([Buffer.from(known, 'latin1'), bytes.subarray(header.length)]),
  );
  const points = attributes.position?.array ?? [];
  const faces = counts.get('face') ?? 0;
  // With colours on its faces, the loader gives each triangle its own corners.
  const triangles =
    faces > 0 ? (index?.array ?? Uint32Array.from({ length: points.length / 3 }, (_, i) => i)) : undefined;
  if ((triangles?.length ?? points.length) < 3 * (faces || (counts.get('vertex') ?? 0)))
    throw new InputError(
      `${file}: it holds less than its header claims; it is cut short, or has faces of over four corners`,
    );
  return isText && isSingle
    ? { points: Float64Array.from(points, asStored), triangles }
    : { points, triangles, isSingle };
}

/** The centres of a map's occupied cells, as a cloud. */
export function writePly(tree: VoxelBlockMap, comments: string[] = []): Buffer {
  const centres = new Float32Array(3 * tree.countCells().occupied);
  let at = 0;
  for (const { key, logOdds } of tree.leaves)
    logOdds.forEach((value, cell) => {
      for (let axis = 0; axis < 3 && value >= EVEN; axis++)
        centres[at++] = (16 * key[axis] + ((cell >> (4 * axis)) & 15) + 0.5) * tree.resolution;
    });
  const lines = [
    ...[`resolution ${tree.resolution}`, ...comments].map((text) => `comment ${text}`),
    `element vertex ${centres.length / 3}`,
    ...['x', 'y', 'z'].map((name) => `property float ${name}`),
    'end_header\n',
  ];
  return Buffer.concat([Buffer.from(OWN_PLY_HEADER + lines.join('\n')), Buffer.from(centres.buffer)]);
}
