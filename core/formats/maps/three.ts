import type { BufferGeometry, Matrix4, Mesh, Object3D } from 'three';
import { InputError } from '../../mission/input-error.ts';
import { lazily } from '../lazily.ts';
import { MAX_TRIANGLES, type Shape } from './source.ts';

/** Parses with one of three.js's loaders. Give it only lines that it knows, since it remarks on others to the console. */
export function parseWith<Result>(loader: string, input: Uint8Array | string): Result {
  const Loader = lazily(`three/addons/loaders/${loader}.js`)[loader] as new () => {
    parse(data: unknown, path: string): Result;
  };
  return new Loader().parse(typeof input === 'string' ? input : new Uint8Array(input).buffer, '');
}

export const linesLeftOut = (file: string): string =>
  `${file}: left out its lines, which have no surface; model a rail or a rope as a thin solid`;

/** Gathers the triangles of many meshes into one shape. */
export class TriangleSoup implements Shape {
  readonly points: number[] = [];
  readonly triangles: number[] = [];
  readonly isSingle = true;
  private readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  /** Without `indices`, each three points in turn are a triangle. */
  add(points: ArrayLike<number>, indices: ArrayLike<number> | undefined, place?: Matrix4): this {
    const [first, count] = [this.points.length / 3, indices?.length ?? points.length / 3];
    if (Math.max(this.triangles.length + count, first + points.length / 3) > 3 * MAX_TRIANGLES)
      throw new InputError(`${this.file}: it has more than the limit of ${MAX_TRIANGLES} triangles`);
    const m = place?.elements ?? [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0];
    for (let at = 0; at < points.length; at += 3)
      for (let axis = 0; axis < 3; axis++)
        this.points.push(
          m[axis] * points[at] + m[4 + axis] * points[at + 1] + m[8 + axis] * points[at + 2] + m[12 + axis],
        );
    for (let i = 0; i < count - (count % 3); i++) {
      const index = indices ? indices[i] : i;
      this.triangles.push(Number.isInteger(index) && index >= 0 && 3 * index < points.length ? first + index : NaN);
    }
    return this;
  }

  addScene(scene: Object3D): this {
    scene.updateMatrixWorld(true);
    scene.traverse((part) => {
      const geometry: BufferGeometry | undefined = (part as Mesh).isMesh ? (part as Mesh).geometry : undefined;
      const points = geometry?.attributes.position?.array;
      if (points) this.add(points, geometry.index?.array, part.matrixWorld);
    });
    return this;
  }
}

/** Refuses a header whose count of `what` is over `limit`, or needs more than the `available` bytes. */
export function checkClaim(
  file: string,
  what: string,
  count: number,
  limit: number,
  bytesEach: number,
  available: number,
): void {
  if (!(count <= limit)) throw new InputError(`${file}: header: it claims ${count} ${what}, and the limit is ${limit}`);
  if (count * bytesEach > available)
    throw new InputError(
      `${file}: header: it claims ${count} ${what}, but the file ends before them; it is cut short or damaged`,
    );
}
