import type { BufferGeometry, Object3D } from 'three';
import { decodeText } from '../text.ts';
import { MAX_TRIANGLES, type Shape } from './source.ts';
import { checkClaim, parseWith, TriangleSoup } from './three.ts';

/** A binary STL has an 80-byte title, a count, and 50 bytes for each triangle. */
const [STL_HEADER, STL_TRIANGLE] = [84, 50];

export function readStl(bytes: Buffer, file: string): Shape {
  const claimed = bytes.length >= STL_HEADER ? bytes.readUInt32LE(80) : 0;
  // A binary file's title may start with "solid" too.
  const isText =
    bytes.length !== STL_HEADER + STL_TRIANGLE * claimed &&
    /^\s*solid[^]*facet/i.test(decodeText(bytes.subarray(0, 1024)));
  if (!isText) checkClaim(file, 'triangles', claimed, MAX_TRIANGLES, STL_TRIANGLE, bytes.length - STL_HEADER);
  const input = isText ? Buffer.from(decodeText(bytes).trimStart().toLowerCase()) : Buffer.from(bytes).fill(0, 0, 80);
  const points = parseWith<BufferGeometry>('STLLoader', input).attributes.position.array;
  return { points, triangles: Uint32Array.from({ length: points.length / 3 }, (_, i) => i) };
}

export function readObj(bytes: Buffer, file: string): Shape {
  return new TriangleSoup(file).addScene(parseWith<Object3D>('OBJLoader', decodeText(bytes)));
}
