import type { Transform } from '../geometry/transform.ts';
import { boxesOverlap, emptyBox, enclose, growBox, subtract, type Box, type Vec3 } from '../geometry/vector.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import { moveEchoes } from './match.ts';
import { Submap } from './submap.ts';
import type { Echo, Grain } from './surfaces.ts';

/** No more points than this are put on the prior's faces. They are spread more thinly if need be. */
const MAX_POINTS = 20_000;

/**
 * The faces of the prior that a sensor at the middle of `submap` could have seen, as a submap with this `node`. `guess`
 * takes that submap to the prior's frame, which has its origin at `origin` in the world, and may be out by `margin` metres.
 */
export function priorAround(
  submap: Submap,
  prior: Obstacles,
  { node, guess, origin, margin }: { node: number; guess: Transform; origin: Vec3; margin: number },
  grain: Grain,
): Submap {
  const [x, y, z] = submap.place;
  const inWorld = (echoes: Echo[]): Vec3[] =>
    moveEchoes(echoes, guess).map((echo) => [echo.x + origin[0], echo.y + origin[1], echo.z + origin[2]]);
  const [eye] = inWorld([{ x, y, z, view: [0, 0, 0] }]);
  const seen = inWorld(submap.echoes).reduce((box, point) => enclose(box, { min: point, max: point }), emptyBox());
  const region = growBox(seen, margin + grain.basin);
  if (grain.isLevel) region.min[2] = region.max[2] = eye[2];
  const boxes = prior.within(region);
  const faces = boxes.flatMap((box) => facesToward(eye, box, region, grain.isLevel));
  const pointsAt = (spacing: number): number =>
    faces.reduce((sum, { box }) => sum + countsOf(box, spacing).reduce((a, b) => a * b), 0);
  let spacing = 1.1 * grain.spacing;
  while (spacing < grain.basin / 2 && pointsAt(spacing) > MAX_POINTS) spacing *= 1.2;
  const echoes = faces.flatMap(({ box: face, view }) => {
    const outside = (point: Vec3): Vec3 => point.map((value, axis) => value - 1e-3 * view[axis]) as Vec3;
    const beyond = { min: outside(face.min), max: outside(face.max) };
    const covering = boxes.filter((box) => boxesOverlap(box, beyond));
    return pointsOn(face, spacing)
      .filter((point) => !covering.some((box) => boxesOverlap(box, { min: outside(point), max: outside(point) })))
      .map((point): Echo => {
        const [east, north, up] = subtract(point, origin);
        return { x: east, y: north, z: up, view };
      });
  });
  const made = new Submap(node, subtract(eye, origin), grain);
  made.cloud.add(echoes);
  made.close();
  return made;
}

/** Those of a box's faces that `eye` is in front of, cut to `region`, each with the way into it. */
function facesToward(eye: Vec3, { min, max }: Box, region: Box, isLevel: boolean): { box: Box; view: Vec3 }[] {
  const low = min.map((value, axis) => Math.max(value, region.min[axis])) as Vec3;
  const high = max.map((value, axis) => Math.min(value, region.max[axis])) as Vec3;
  return (isLevel ? [0, 1] : [0, 1, 2]).flatMap((axis) => {
    const inward = eye[axis] < min[axis] ? 1 : eye[axis] > max[axis] ? -1 : 0;
    const at = inward > 0 ? min[axis] : max[axis];
    if (inward === 0 || at < region.min[axis] || at > region.max[axis]) return [];
    const box = { min: low.with(axis, at), max: high.with(axis, at) } as Box;
    return [{ box, view: [0, 0, 0].with(axis, inward) as Vec3 }];
  });
}

function countsOf({ min, max }: Box, spacing: number): number[] {
  return min.map((low, axis) => Math.max(1, Math.floor((max[axis] - low) / spacing)));
}

function pointsOn(face: Box, spacing: number): Vec3[] {
  const [xs, ys, zs] = countsOf(face, spacing).map((count, axis) =>
    Array.from({ length: count }, (_, i) => face.min[axis] + ((i + 0.5) / count) * (face.max[axis] - face.min[axis])),
  );
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])));
}
