import type { BufferGeometry, Object3D } from 'three';
import { InputError } from '../../mission/input-error.ts';
import { decodeText } from '../text.ts';
import { MAX_TRIANGLES, type Shape } from './source.ts';
import type { Account } from '../account.ts';
import { checkClaim, linesLeftOut, parseWith, TriangleSoup } from './three.ts';

/** A binary STL has an 80-byte title, a count, and 50 bytes for each triangle. */
const [STL_HEADER, STL_TRIANGLE] = [84, 50];
/** Beyond this, single precision rounds by more than a two-thousandth of a unit. */
const FAR = 10_000;

export function readStl(bytes: Buffer, file: string): Shape {
  const claimed = bytes.length >= STL_HEADER ? bytes.readUInt32LE(80) : 0;
  // A binary file's title may start with "solid" too.
  const isText =
    bytes.length !== STL_HEADER + STL_TRIANGLE * claimed &&
    /^\s*solid[^]*facet/i.test(decodeText(bytes.subarray(0, 1024)));
  if (!isText) checkClaim(file, 'triangles', claimed, MAX_TRIANGLES, STL_TRIANGLE, bytes.length - STL_HEADER);
  const points = isText
    ? typedVertices(decodeText(bytes), file)
    : parseWith<BufferGeometry>('STLLoader', Buffer.from(bytes).fill(0, 0, 80)).attributes.position.array;
  return { points, triangles: Uint32Array.from({ length: points.length / 3 }, (_, i) => i), isSingle: !isText };
}

function typedVertices(text: string, file: string): number[] {
  if (text.search(/\bendsolid\b(?![^]*?\bendfacet\b)/i) < 0)
    throw new InputError(`${file}: it does not end with "endsolid", so it is cut short`);
  const points: number[] = [];
  for (const [facet] of text.matchAll(/\bfacet\b[^]*?(?:\bendfacet\b|$)/gi)) {
    for (const [, x, y, z] of facet.matchAll(/\bvertex\s+(\S+)\s+(\S+)\s+(\S+)/gi)) points.push(+x, +y, +z);
    if (points.length % 9 !== 0)
      throw new InputError(`${file}: facet ${Math.ceil(points.length / 9)}: it must have three vertices`);
  }
  return points;
}

export function readObj(bytes: Buffer, file: string, { warn }: Account): Shape {
  const whole = decodeText(bytes).replace(/\\\r?\n|#.*/g, '');
  if (/^[ \t]*l[ \t]/m.test(whole)) warn?.(linesLeftOut(file));
  const [text, shift] = nearOrigin(whole.replace(/^(?![ \t]*(?:v[nt]?|f)[ \t]).+/gm, ''));
  const { points, triangles } = new TriangleSoup(file).addScene(parseWith<Object3D>('OBJLoader', text));
  return { points: shifted(points, shift), triangles };
}

/** The loader keeps only single precision. So a typed mesh that lies far out, as in UTM, is moved for it, and then back. */
function nearOrigin(text: string): [string, number[] | undefined] {
  const vertex = /^([ \t]*v)[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)/gm;
  const shift = vertex
    .exec(text)
    ?.slice(2)
    .map((value) => Math.round(Number(value)));
  if (!shift?.some((value) => Math.abs(value) > FAR)) return [text, undefined];
  const moved = (_: string, start: string, ...values: string[]): string =>
    [start, ...shift.map((by, axis) => Number(values[axis]) - by)].join(' ');
  return [text.replace(vertex, moved), shift];
}

function shifted(points: ArrayLike<number>, shift: number[] | undefined): ArrayLike<number> {
  return shift ? Float64Array.from(points, (value, at) => value + shift[at % 3]) : points;
}
