import { add, norm, scaled, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Nearby } from './nearby.ts';
import type { PlanningContext } from './planning-context.ts';

const BEARINGS = 96;
/** Places along each bearing at which stopping is tried. */
const STOPS = 12;
/** Seconds for which the vehicle's drift is foreseen. */
export const DRIFT_HORIZON = 120;
/** A gap of this many times the map's scale, or the body's radius if that is more, is open water. */
const OPEN_SCALES = 5;
/** Of the top speed, the share that is used where the set is not known. The rest is thrust for keeping to the line. */
const CAREFUL_PACE = 0.6;
/** A vehicle that is set is taken to be making this many times its planning speed through the water. */
export const SPARE_SPEED = 1.5;
/** The vehicle moves only to gain this share of open water's gap. Each metre that it goes must gain this much more. */
const MIN_GAIN = 0.1;
const COST_PER_METRE = 0.02;
/** Of its present gap, the share that it must keep on the way. */
const KEPT_GAP = 0.7;

/** A wall may go on where it has not been seen, so a drift past such an end counts for this share of its gap. */
const UNSEEN_SHARE = 0.1;

/** A straight run over the ground. */
export interface Leg {
  velocity: Vec3;
  metres: number;
}

/**
 * The leg after which a vehicle that cannot keep its place has most room, or undefined if it does best to stay. `set` is
 * its velocity while it tries to stay. Unseen space counts as open here, and is left to whoever sends the leg.
 */
export function legToOpenWater(
  context: PlanningContext,
  nearby: Nearby,
  from: MotionState,
  set: Vec3,
  isAllowed: (point: Vec3) => boolean,
): Leg | undefined {
  const { radius, limits, model } = context.task.vehicle;
  const open = OPEN_SCALES * Math.max(context.scale, radius);
  /** The least gap while it drifts from `point`. A contact scores below any gap, and lower the sooner it comes. */
  const roomFrom = (point: Vec3, after: number): number => {
    const { gap, at, contact } = nearby.along(point, set, DRIFT_HORIZON);
    if (contact !== undefined) return open * Math.min(0, (after + contact) / DRIFT_HORIZON - 1);
    const isDoubtful = norm(...set) > 0 && gap < nearby.reach && !nearby.isSeenBy(at);
    return Math.min(open, gap) * (isDoubtful ? UNSEEN_SHARE : 1);
  };
  const staying = roomFrom(toVec3(from), 0);
  let [best, most]: [Leg | undefined, number] = [undefined, staying + MIN_GAIN * open];
  if (most >= open) return undefined;
  const tightest = KEPT_GAP * Math.min(nearby.gapAt(toVec3(from)), context.sightReach);
  for (const velocity of reachableVelocities(set, limits.maxSpeed)) {
    const speed = norm(...velocity);
    const turn = Math.abs(wrapAngle(Math.atan2(velocity[1], velocity[0]) - from.yaw));
    let t = model === 'multirotor' ? 0 : turn / limits.maxTurnRate;
    if (nearby.along(toVec3(from), set, t).gap < tightest) continue;
    let point = add(toVec3(from), scaled(set, t));
    const seconds = nearby.reach / STOPS / speed;
    for (let stop = 1; stop <= STOPS && nearby.along(point, velocity, seconds).gap >= tightest; stop++) {
      [point, t] = [add(point, scaled(velocity, seconds)), t + seconds];
      if (!isAllowed(point)) break;
      const metres = stop * seconds * speed;
      const score = roomFrom(point, t) - COST_PER_METRE * (metres + turn * radius);
      if (score > most) [best, most] = [{ velocity, metres }, score];
    }
  }
  return best;
}

/**
 * A vehicle that is set while it tries to stay meets a current of its speed through the water plus the set. Over the ground it can
 * then make only that current plus that speed in some direction.
 */
function reachableVelocities([east, north]: Vec3, maxSpeed: number): Vec3[] {
  const rate = norm(east, north, 0);
  const thrust = SPARE_SPEED * maxSpeed;
  const current = scaled([east, north, 0], rate && 1 + thrust / rate);
  return Array.from({ length: BEARINGS }, (_, i) => (2 * Math.PI * i) / BEARINGS)
    .map((bearing) =>
      add(current, scaled([Math.cos(bearing), Math.sin(bearing), 0], rate ? thrust : CAREFUL_PACE * maxSpeed)),
    )
    .filter((velocity) => norm(...velocity) <= maxSpeed + rate);
}

/** The first `seconds` of `leg`, as the vehicle's model flies it. */
export function statesOf({ dynamics }: PlanningContext, from: MotionState, leg: Leg, seconds: number): MotionState[] {
  const speed = norm(...leg.velocity);
  const [x, y, z] = add(toVec3(from), scaled(leg.velocity, leg.metres / speed));
  const state = from.clone();
  return Array.from({ length: 1 + Math.round(seconds / STEP) }, (_, step) => {
    if (step > 0) dynamics.model.steer(state, { x, y, z, speed });
    return state.clone();
  });
}
