import { Covariance } from '../autonomy/geometry/covariance.ts';
import { FUNNEL_SIGMAS } from '../autonomy/geometry/gaussian.ts';
import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { transform, turned, untransform } from '../autonomy/geometry/transform.ts';
import {
  add,
  boxesOverlap,
  distanceToBox,
  growBox,
  RADIANS_PER_DEGREE,
  scaled,
  type Box,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import type { Mission } from '../mission/schema.ts';
import type { Finding, FindingWords, StoredFinding } from '../store/records.ts';
import type { TrackEvent } from './events.ts';
import { frameOf, Hindsight } from './hindsight.ts';
import { boxesOf } from './map-pictures.ts';
import { leavesOf, type RunState } from './timeline.ts';

/** Radians. A surface counts as faced if it lies this near the camera's axis, since a map has gaps between its echoes. */
const CONE = 2 * RADIANS_PER_DEGREE;
/** A camera that is tilted further than this faces a floor or a roof, and no wall. */
const STEEPEST_WALL = 60 * RADIANS_PER_DEGREE;

/** A finding in the world, by all that the run has since learnt of its track. */
export type PlacedFinding = StoredFinding & { position: Vec3; viewpoint: { position: Vec3; heading: number } };

/** Where on the map the camera faced at that moment. Undefined until the vehicle has a position. */
export function sightingAt(state: RunState, mission: Mission): Omit<Finding, keyof FindingWords> | undefined {
  const { navigation, t } = state;
  if (!navigation) return undefined;
  const { resolution } = mission.map;
  const { sensor } = mission.vehicle;
  const frame = frameOf(navigation);
  const from = untransform(navigation.position, frame);
  const { yaw: mounted = 0, pitch: tilted = 0 } = mission.camera ?? {};
  const yaw = yawOfHeading(navigation.heading) - (frame.turn ?? 0) + mounted * RADIANS_PER_DEGREE;
  const pitch = ((navigation.pitch ?? 0) + (state.vehicle?.cameraTilt ?? tilted)) * RADIANS_PER_DEGREE;
  const axisAt = (angle: number): Vec3 => turned([Math.cos(angle), 0, Math.sin(angle)], yaw);
  const near = growBox({ min: from, max: from }, sensor.range);
  const boxes = [...leavesOf(state.map).values()]
    .flatMap(boxesOf)
    .map(({ min, max }) => ({ min: scaled(min, resolution), max: scaled(max, resolution) }))
    .filter((box) => boxesOverlap(box, near));
  const rangeAt = (angle: number): number | undefined =>
    rangeAlong(from, axisAt(angle), boxes, sensor.range, resolution);
  // A level scanner maps one layer, so a wall that it has seen is taken to be upright.
  const level = Math.abs(pitch) < STEEPEST_WALL ? rangeAt(0) : undefined;
  const range = rangeAt(pitch) ?? (level === undefined ? undefined : level / Math.cos(pitch));
  const pointing = Math.hypot(CONE, (navigation.headingSigma ?? mission.vehicle.heading_bias) * RADIANS_PER_DEGREE);
  const own = Covariance.fromRows(navigation.covariance).widestSigma();
  return {
    t,
    place: add(from, scaled(axisAt(pitch), range ?? 0)),
    from,
    heading: navigation.heading,
    frame: { offset: navigation.offset, turn: navigation.turn },
    sigma: range === undefined ? own : Math.hypot(own, range * pointing, resolution / 2, sensor.noise),
    isOnSurface: range !== undefined,
  };
}

/** To the middle of the first cell that the axis meets, or failing that, passes close by. */
function rangeAlong(from: Vec3, axis: Vec3, boxes: Box[], most: number, cell: number): number | undefined {
  for (const cone of [0, CONE])
    for (let range = 0; range <= most;) {
      const [x, y, z] = add(from, scaled(axis, range));
      const gap = boxes.reduce((least, box) => Math.min(least, distanceToBox(x, y, z, box)), Infinity);
      if (gap <= (cone ? cell / 2 + cone * range : 0)) return range + cell / 2;
      range += Math.max(cell / 8, gap - (cone ? cell / 2 + cone * most : 0));
    }
  return undefined;
}

/** `corrections` are all the run's `track` events so far. */
export function placeFindings(findings: StoredFinding[], corrections: readonly TrackEvent[]): PlacedFinding[] {
  const hindsight = new Hindsight(corrections);
  return findings.map((finding) => {
    const { t, place, from, heading } = finding;
    const frame = hindsight.frameAt({ t, ...finding.frame }, from);
    const turn = (frame.turn ?? 0) / RADIANS_PER_DEGREE - (finding.frame.turn ?? 0);
    const viewpoint = { position: transform(from, frame), heading: (heading - turn + 360) % 360 };
    return { ...finding, position: transform(place, frame), viewpoint };
  });
}

/** Such as "F3 Crack". */
export function titleOf({ number, label }: StoredFinding): string {
  return `F${number} ${label}`.trim();
}

/** How far it may be from where it is shown, at the confidence of the position's own figure. */
export function describeDoubt({ sigma, isOnSurface }: Finding): string {
  const within = `± ${(FUNNEL_SIGMAS * sigma).toFixed(1)} m`;
  return isOnSurface ? within : `${within}; the vehicle’s own place, since nothing on the map lay ahead`;
}
