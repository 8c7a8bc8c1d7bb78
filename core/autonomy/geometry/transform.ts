import { add, lerp, subtract, wrapAngle, type Box, type Vec3 } from './vector.ts';

/** Where one level frame lies in another: it is turned anticlockwise about its origin, and then shifted. */
export interface Transform {
  offset: Vec3;
  /** Radians; none if it is absent. */
  turn?: number;
}

export const IDENTITY: Transform = { offset: [0, 0, 0] };

/** A direction, turned anticlockwise about the vertical. */
export function turned([x, y, z]: Vec3, turn: number = 0): Vec3 {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  return [cos * x - sin * y, sin * x + cos * y, z];
}

/** Takes a point out of the inner frame, as from the odometry frame to the world. */
export function transform(point: Vec3, { offset, turn }: Transform): Vec3 {
  return add(turned(point, turn), offset);
}

export function untransform(point: Vec3, { offset, turn = 0 }: Transform): Vec3 {
  return turned(subtract(point, offset), -turn);
}

/** `inner`, and then `outer`. */
export function chain(outer: Transform, inner: Transform): Transform {
  return { offset: transform(inner.offset, outer), turn: wrapAngle((outer.turn ?? 0) + (inner.turn ?? 0)) };
}

export function inverse(given: Transform): Transform {
  return { offset: untransform([0, 0, 0], given), turn: -(given.turn ?? 0) };
}

/** The least upright box that holds `box` once that has been moved. */
export function boundsOf({ min, max }: Box, by: Transform): Box {
  const corners = [min, max].flatMap(([x]) => [min, max].map(([, y]) => transform([x, y, 0], by)));
  const edge = (pick: typeof Math.min, z: number): Vec3 => [
    pick(...corners.map(([x]) => x)),
    pick(...corners.map(([, y]) => y)),
    z + by.offset[2],
  ];
  return { min: edge(Math.min, min[2]), max: edge(Math.max, max[2]) };
}

/** The transform with this `turn` that takes `from` to `to`. */
export function taking(from: Vec3, to: Vec3, turn: number): Transform {
  return { offset: subtract(to, turned(from, turn)), turn };
}

/** A `share` of the way from one transform to another, for what lies near `point`. */
export function blend(a: Transform, b: Transform, share: number, point: Vec3): Transform {
  const turn = (a.turn ?? 0) + share * wrapAngle((b.turn ?? 0) - (a.turn ?? 0));
  return taking(point, lerp(transform(point, a), transform(point, b), share), turn);
}
