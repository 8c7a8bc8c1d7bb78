import { clamp, distanceToBox, gap, growBox, norm, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import { EVEN, type VoxelBlockMap } from '../autonomy/mapping/voxel-block-map.ts';
import type { Scenery } from '../formats/scenery.ts';
import { hullMeets, type TrueHull } from './contact.ts';
import { CellCaster } from './cell-caster.ts';

/** Metres: a point this near a face lies on it, and a ray aimed this far inside an edge does not slip past it. */
const [TOUCHING, INSET] = [1e-5, 1e-4];

/** The true world. It shares no geometry code with the risk check, so it can judge it. */
export class World {
  private readonly scenery: Scenery;

  constructor(scenery: Scenery) {
    this.scenery = scenery;
  }

  /** This world with `boxes` in it too. */
  with(boxes: Box[]): World {
    return boxes.length === 0 ? this : new World({ ...this.scenery, boxes: [...this.scenery.boxes, ...boxes] });
  }

  /** Whether a ball touches anything, or the `hull` within it does. */
  touches(centre: Vec3, radius: number, hull?: TrueHull): boolean {
    const { boxes, trees } = this.scenery;
    const meets = (box: Box): boolean => !hull || hullMeets(centre, hull, box);
    return (
      boxes.some((box) => distanceToBox(...centre, box) <= radius && meets(box)) ||
      trees.some((tree) => touchesCell(tree, centre, radius, meets))
    );
  }

  get hasCells(): boolean {
    return this.scenery.trees.length > 0;
  }

  /** Of each box within `range`, the point just inside it that is nearest to `origin`: x, y and z in turn. */
  nearestPoints(origin: Vec3, range: number): number[] {
    return this.scenery.boxes
      .filter((box) => distanceToBox(...origin, box) < range)
      .flatMap(({ min, max }) => origin.map((value, axis) => inside(value, min[axis], max[axis])));
  }

  /**
   * A function that gives, for a level unit vector, the slopes at which a ray meets the boxes that are thin enough to
   * lie between two rays `gap` radians apart, such as a rope across the way.
   */
  slopesToThin(origin: Vec3, range: number, gap: number): (x: number, y: number) => number[] {
    const thin = this.scenery.boxes
      .filter((box) => box.max[2] - box.min[2] < range * gap && distanceToBox(...origin, box) < range)
      .map((box) => ({ box, z: inside(origin[2], box.min[2], box.max[2]) }));
    return (x, y) =>
      thin.flatMap(({ box, z }) => {
        const run = castAtBox([origin[0], origin[1], z], x, y, 0, box);
        return run < range ? [Math.atan2(z - origin[2], run)] : [];
      });
  }

  /**
   * A function that gives the distance from `origin` to the first surface along a unit vector, or Infinity. A surface that
   * is met more than `grazing` radians from square on gives no echo.
   */
  rayCaster(origin: Vec3, range: number, grazing: number = Math.PI / 2): (x: number, y: number, z: number) => number {
    const leastCosine = grazing < Math.PI / 2 ? Math.cos(grazing) : 0;
    const near = this.scenery.boxes.filter((box) => distanceToBox(...origin, box) < range);
    near.sort((a, b) => distanceToBox(...origin, a) - distanceToBox(...origin, b));
    const casters = this.scenery.trees.map(CellCaster.of);
    const away = near.map((box) => distanceToBox(...origin, box));
    return (x, y, z) => {
      let nearest = range;
      for (let i = 0; i < near.length && away[i] < nearest; i++)
        nearest = Math.min(nearest, castAtBox(origin, x, y, z, near[i]));
      for (const caster of casters) nearest = caster.cast(origin, x, y, z, nearest);
      if (nearest >= range) return Infinity;
      return leastCosine > 0 && this.squareness(origin, [x, y, z], nearest, near) < leastCosine ? Infinity : nearest;
    };
  }

  /** The cosine between a ray and the normal of the face that it meets after `length` metres. */
  private squareness(origin: Vec3, ray: Vec3, length: number, boxes: Box[]): number {
    const point = origin.map((value, axis) => value + ray[axis] * length) as Vec3;
    const box = boxes.find((each) => distanceToBox(...point, each) < TOUCHING);
    const isFace = (value: number, axis: number): boolean =>
      box
        ? Math.abs(value - (ray[axis] > 0 ? box.min : box.max)[axis]) < TOUCHING
        : this.scenery.trees.some(
            ({ resolution }) => Math.abs(value - Math.round(value / resolution) * resolution) < TOUCHING,
          );
    // A ray that starts inside something meets no face.
    return Math.max(...point.map((value, axis) => (isFace(value, axis) || length === 0 ? Math.abs(ray[axis]) : 0)));
  }
}

function inside(value: number, low: number, high: number): number {
  return clamp(value, Math.min(low + INSET, (low + high) / 2), Math.max(high - INSET, (low + high) / 2));
}

function touchesCell(tree: VoxelBlockMap, centre: Vec3, radius: number, meets: (cell: Box) => boolean): boolean {
  const size = tree.resolution;
  const { min, max } = growBox({ min: centre, max: centre }, radius);
  const off = (axis: number, index: number): number => gap(centre[axis], index * size, (index + 1) * size);
  for (let k = Math.floor(min[2] / size); k * size <= max[2]; k++)
    for (let j = Math.floor(min[1] / size); j * size <= max[1]; j++)
      for (let i = Math.floor(min[0] / size); i * size <= max[0]; i++)
        if (tree.logOddsAt(i, j, k) >= EVEN && norm(off(0, i), off(1, j), off(2, k)) <= radius)
          if (meets({ min: [i * size, j * size, k * size], max: [(i + 1) * size, (j + 1) * size, (k + 1) * size] }))
            return true;
  return false;
}

function castAtBox(origin: Vec3, x: number, y: number, z: number, { min, max }: Box): number {
  let enter = 0;
  let leave = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const inverse = 1 / (axis === 0 ? x : axis === 1 ? y : z);
    const a = (min[axis] - origin[axis]) * inverse;
    const b = (max[axis] - origin[axis]) * inverse;
    // Written so that NaN, from a ray lying in a face, changes nothing.
    if ((a < b ? a : b) > enter) enter = a < b ? a : b;
    if ((a < b ? b : a) < leave) leave = a < b ? b : a;
    if (enter > leave) return Infinity;
  }
  return enter;
}
