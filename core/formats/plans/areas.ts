import { signedDistanceToPolygon, type Vec2 } from '../../autonomy/geometry/polygon.ts';
import { InputError } from '../../mission/input-error.ts';

/** An outline, and then the holes in it. */
export type Rings = Vec2[][];

/** Polygons to stay in, all of them at once, and polygons to stay out of. */
export interface Areas {
  fences: Vec2[][];
  keepOut: Vec2[][];
}

/** Metres that a frame reaches beyond what it holds. */
const FRAME_WIDTH = 30;
/** Metres. */
const SQUARE = 0.02;
const CIRCLE_CORNERS = 32;
/** A mission's zone may have 1,000, and joining a fence to its frame adds some. */
const MAX_CORNERS = 990;

/** A fence lies within its circle, and a keep-out zone round it. */
export function cornersOfCircle([x, y]: Vec2, radius: number, within: boolean): Vec2[] {
  const [step, reach] = [(2 * Math.PI) / CIRCLE_CORNERS, within ? radius : radius / Math.cos(Math.PI / CIRCLE_CORNERS)];
  return Array.from({ length: CIRCLE_CORNERS }, (_, i) => [
    x + reach * Math.cos(i * step),
    y + reach * Math.sin(i * step),
  ]);
}

/** `corners` without the one that closes them. An area that cannot be kept is refused, since it binds the vehicle. */
export function ringOf(corners: Vec2[], place: string): Vec2[] {
  const ring = corners.filter((corner, i) => corner.join() !== corners.at(i - 1)!.join());
  if (ring.length < 3) throw new InputError(`${place}: an area needs three corners, and this has ${ring.length}`);
  if (ring.length > MAX_CORNERS)
    throw new InputError(`${place}: an area has ${ring.length} corners, and the limit is ${MAX_CORNERS}; simplify it`);
  return ring;
}

export function holds([outline, ...holes]: Rings, [x, y]: Vec2): boolean {
  return signedDistanceToPolygon(x, y, outline) <= 0 && holes.every((hole) => signedDistanceToPolygon(x, y, hole) > 0);
}

/** Adds a shape of one or more parts. The vehicle may be in any part of a fence, but in none of its holes. */
export function addArea({ fences, keepOut }: Areas, parts: Rings[], isFence: boolean, place: string): void {
  const corners = parts.flat(2).length;
  if (corners > 200 * MAX_CORNERS) throw new InputError(`${place}: it has ${corners} corners; simplify it`);
  if (!isFence) return void keepOut.push(...parts.map(([outline, ...holes]) => joined(outline, holes, place)));
  // A part within another, such as a pond on an island, lies in a hole and cannot be reached.
  const outlines = parts
    .map(([outline]) => outline)
    .filter((ring, i, all) => !all.some((other, n) => n !== i && ring.every((at) => isWithin(other, at))));
  keepOut.push(...parts.flatMap(([, ...holes]) => holes));
  if (outlines.length === 1) return void fences.push(outlines[0]);
  fences.push(frameRound(outlines.flat(), 1));
  keepOut.push(joined(frameRound(outlines.flat(), FRAME_WIDTH), outlines, place));
}

/** All that lies outside `fence`, out to beyond the `bounds`, as one polygon. */
export function outsideOf(fence: Vec2[], bounds: Vec2[], place: string): Vec2[] {
  return joined(frameRound([...fence, ...bounds], FRAME_WIDTH), [fence], place);
}

/** The spans in x and in y that lie within `ring`, if it is a box that faces north, to within `SQUARE`. */
export function boxOf(ring: Vec2[]): Vec2[] | undefined {
  const sorted = [0, 1].map((axis) => ring.map((corner) => corner[axis]).sort((a, b) => a - b));
  const isSide = ([x, y]: Vec2, i: number): boolean =>
    Math.min(Math.abs(x - ring.at(i - 1)![0]), Math.abs(y - ring.at(i - 1)![1])) < SQUARE;
  const isBox =
    ring.length === 4 && ring.every(isSide) && sorted.every(([a, b, c, d]) => b - a < SQUARE && d - c < SQUARE);
  return isBox ? sorted.map(([, low, high]) => [low, high]) : undefined;
}

/** Twice the area, positive if the corners run anticlockwise. */
export function turning(ring: Vec2[]): number {
  return ring.reduce((sum, [x, y], i) => sum + ring.at(i - 1)![0] * y - x * ring.at(i - 1)![1], 0);
}

function isWithin(ring: Vec2[], [x, y]: Vec2): boolean {
  return signedDistanceToPolygon(x, y, ring) < 0;
}

function frameRound(corners: Vec2[], room: number): Vec2[] {
  const [[west, east], [south, north]] = [0, 1].map((axis) =>
    corners.reduce(
      ([low, high], at) => [Math.min(low, at[axis] - room), Math.max(high, at[axis] + room)],
      [Infinity, -Infinity],
    ),
  );
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
}

/** One polygon for an outline with holes. A slit of no width runs west from each hole, through what is solid anyway. */
function joined(outline: Vec2[], holes: Vec2[][], place: string): Vec2[] {
  const corners = holes.reduce((sum, hole) => sum + hole.length + 3, outline.length);
  if (corners > MAX_CORNERS + 10)
    throw new InputError(`${place}: with its holes or parts it has ${corners} corners, and the limit is 1000`);
  const fromWest = holes.map((hole) => {
    const ring = turning(hole) * turning(outline) > 0 ? hole.toReversed() : hole;
    const first = ring.reduce((best, [x], i) => (x < ring[best][0] ? i : best), 0);
    return [...ring.slice(first), ...ring.slice(0, first + 1)];
  });
  return fromWest
    .sort((a, b) => a[0][0] - b[0][0])
    .reduce((polygon, hole) => {
      const [x, y] = hole[0];
      let [edge, reach] = [-1, -Infinity];
      polygon.forEach((a, i) => {
        const b = polygon[(i + 1) % polygon.length];
        const crossing = a[1] > y === b[1] > y ? NaN : a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
        if (crossing <= x && crossing > reach) [edge, reach] = [i, crossing];
      });
      if (edge < 0) throw new InputError(`${place}: one of its holes lies outside its outline`);
      return polygon.toSpliced(edge + 1, 0, [reach, y], ...hole, [reach, y]);
    }, outline);
}

/** The point of a coarse grid that lies furthest from all that is forbidden. Undefined if none is allowed. */
export function roomiestPlace({ fences, keepOut }: Areas): Vec2 | undefined {
  const STEPS = 40;
  const [[west, south], , [east, north]] = frameRound(fences[0], 0);
  let [best, most]: [Vec2 | undefined, number] = [undefined, 0];
  for (let i = 0; i < STEPS * STEPS; i++) {
    const x = west + (((i % STEPS) + 0.5) / STEPS) * (east - west);
    const y = south + ((Math.floor(i / STEPS) + 0.5) / STEPS) * (north - south);
    const room = Math.min(
      ...fences.map((fence) => -signedDistanceToPolygon(x, y, fence)),
      ...keepOut.map((zone) => signedDistanceToPolygon(x, y, zone)),
    );
    if (room > most) [best, most] = [[x, y], room];
  }
  return best;
}
