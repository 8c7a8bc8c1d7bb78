import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { z } from 'zod';
import { InputError } from '../../mission/input-error.ts';
import { parseJson } from '../json-text.ts';
import { besideFile, readBytes } from '../files.ts';
import { LARGEST_MAP_FILE, MAX_TRIANGLES, type Shape } from './source.ts';
import { checkClaim, TriangleSoup } from './three.ts';

// three.js's own loader is asynchronous and needs a browser's images, so the geometry is read here.

const index = z.int().min(0);
const list = <Item extends z.ZodType>(item: Item): z.ZodDefault<z.ZodArray<Item>> => z.array(item).default([]);
const numbers = (...fallback: number[]): z.ZodDefault<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).length(fallback.length).default(fallback);
const gltfSchema = z.object({
  asset: z.object({ version: z.string().regex(/^2\./, 'only glTF 2 can be read') }),
  extensionsRequired: list(z.string()),
  scene: index.default(0),
  scenes: list(z.object({ nodes: list(index) })),
  nodes: list(
    z.object({
      children: list(index),
      mesh: index.optional(),
      matrix: z.array(z.number()).length(16).optional(),
      translation: numbers(0, 0, 0),
      rotation: numbers(0, 0, 0, 1),
      scale: numbers(1, 1, 1),
    }),
  ),
  meshes: list(
    z.object({
      primitives: list(
        z.object({
          attributes: z.object({ POSITION: index.optional() }),
          indices: index.optional(),
          mode: index.default(4),
        }),
      ),
    }),
  ),
  accessors: list(
    z.object({
      bufferView: index.optional(),
      byteOffset: index.default(0),
      componentType: index,
      count: index,
      sparse: z.unknown().optional(),
    }),
  ),
  bufferViews: list(z.object({ buffer: index, byteOffset: index.default(0), byteStride: index.min(1).optional() })),
  buffers: list(z.object({ uri: z.string().optional() })),
});

const COMPONENTS = {
  5121: ['readUInt8', 1],
  5123: ['readUInt16LE', 2],
  5125: ['readUInt32LE', 4],
  5126: ['readFloatLE', 4],
} as const;
const [TRIANGLES, STRIP, FAN] = [4, 5, 6];

export function readGltf(bytes: Buffer, file: string): Shape {
  const isBinary = bytes.toString('latin1', 0, 4) === 'glTF';
  const jsonEnd = isBinary ? 20 + bytes.readUInt32LE(12) : bytes.length;
  const gltf = parseJson(bytes.subarray(isBinary ? 20 : 0, jsonEnd), file, gltfSchema);
  const needed = gltf.extensionsRequired.find((name) => !/material|texture|light/.test(name));
  if (needed) throw new InputError(`${file}: it needs ${needed}, which cannot be read; export it again without that`);
  const loaded = new Map<string | undefined, Buffer>([[undefined, bytes.subarray(jsonEnd + 8)]]);
  const bufferAt = (uri: string | undefined): Buffer => {
    if (!loaded.has(uri))
      loaded.set(
        uri,
        uri!.startsWith('data:')
          ? Buffer.from(uri!.slice(uri!.indexOf(',')), 'base64')
          : readBytes(besideFile(file, decodeURIComponent(uri!)), LARGEST_MAP_FILE),
      );
    return loaded.get(uri)!;
  };

  function read(accessor: number, width: number): Float64Array {
    const { bufferView, byteOffset, componentType, count, sparse } = gltf.accessors[accessor];
    if (bufferView === undefined || sparse)
      throw new InputError(`${file}: accessors[${accessor}]: sparse accessors cannot be read`);
    const [view, [method, size]] = [gltf.bufferViews[bufferView], COMPONENTS[componentType as keyof typeof COMPONENTS]];
    const data = bufferAt(gltf.buffers[view.buffer].uri).subarray(view.byteOffset + byteOffset);
    checkClaim(file, 'vertices', count, 3 * MAX_TRIANGLES, width * size, data.length);
    const stride = view.byteStride ?? width * size;
    return Float64Array.from({ length: count * width }, (_, i) =>
      data[method](Math.floor(i / width) * stride + (i % width) * size),
    );
  }

  const [soup, visited] = [new TriangleSoup(file), new Set<number>()];
  function visit(at: number, parent: Matrix4): void {
    if (visited.has(at)) throw new InputError(`${file}: nodes[${at}]: it has more than one parent`);
    visited.add(at);
    const { children, mesh, matrix, translation, rotation, scale } = gltf.nodes[at];
    const place = new Matrix4().compose(
      new Vector3(...translation),
      new Quaternion(...rotation),
      new Vector3(...scale),
    );
    (matrix ? place.fromArray(matrix) : place).premultiply(parent);
    for (const { attributes, indices, mode } of mesh === undefined ? [] : gltf.meshes[mesh].primitives) {
      if (attributes.POSITION === undefined || mode < TRIANGLES) continue;
      const points = read(attributes.POSITION, 3);
      const order =
        indices === undefined ? Float64Array.from({ length: points.length / 3 }, (_, i) => i) : read(indices, 1);
      const joined = (): number[] =>
        [...order.subarray(2)].flatMap((corner, i) => [order[mode === FAN ? 0 : i], order[i + 1], corner]);
      soup.add(points, mode === STRIP || mode === FAN ? joined() : order, place);
    }
    for (const child of children) visit(child, place);
  }
  for (const root of gltf.scenes[gltf.scene]?.nodes ?? []) visit(root, new Matrix4());
  return { points: soup.points, triangles: soup.triangles, up: 'y' };
}
