import { clamp, distance, lerp, norm, pathLength, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';
import { ONLY_OBSTACLES } from '../safety/risk-check.ts';
import type { Belief } from './belief.ts';
import { topSpeedOf, type Problem } from './problem.ts';
import type { BeliefNode, BeliefTree } from './sst.ts';

/** After a failure the stretch is flown again at these shares of the speed, looking less far ahead. */
const CAUTION = [1, 0.6, 0.35, 0.2];
/** The shares of its speed that a vehicle may slow to for the guard, which may measure this many sigmas more. */
const [SLOWINGS, SPEED_SIGMAS] = [[1, 0.85, 0.7, 0.55, 0.4], 1];

/** A look-ahead that suits the vehicle, m. */
export function naturalLookAhead({ propagator, scale }: Pick<Problem, 'propagator' | 'scale'>): number {
  const { minSpeed, maxSpeed, maxTurnRate, turningRadius = 0 } = propagator.dynamics.model.limits;
  return Math.max(1.5 * scale, 0.6 * maxSpeed, minSpeed / maxTurnRate, turningRadius);
}

/**
 * Grows a branch of the tree by chasing a point `lookAhead` metres down an evenly spaced path, and returns the belief
 * in which it arrives, if it does. What it grows stays in the tree either way, for random extensions to build on.
 * `tops` are the top speeds at its points.
 */
export function pursue(
  tree: BeliefTree,
  problem: Problem,
  path: Vec3[],
  lookAhead: number,
  tops?: number[],
): BeliefNode | undefined {
  const { model } = problem.propagator.dynamics;
  const last = path.length - 1;
  const spacing = pathLength(path) / last || problem.scale;
  const speeds = speedProfile(path, spacing, lookAhead, model, tops ?? path.map(() => topSpeedOf(problem)));
  const steps = clamp(Math.round(lookAhead / (2.5 * topSpeedOf(problem) * STEP)), 1, 10);
  const trail = [{ node: tree.root, at: 0 }];
  let caution = 0;
  let failedAt = -Infinity;
  for (let idle = 0, furthest = 0; idle * steps * STEP < 20 + (3 * Math.PI) / model.limits.maxTurnRate; idle++) {
    const { node, at } = trail[trail.length - 1];
    if (node.arrival) return node;
    if (!tree.isPromising(node.belief)) return undefined;
    if (at > furthest + 0.5) [furthest, idle] = [at, 0];
    if (at > failedAt + (2 * lookAhead) / spacing) caution = 0;
    const ahead = Math.min(last, at + (lookAhead * Math.sqrt(CAUTION[caution])) / spacing);
    const from = Math.min(last - 1, Math.floor(ahead));
    const [x, y, z] = lerp(path[from], path[from + 1], ahead - from);
    const { state } = node.belief;
    const left = (last - ahead) * spacing + norm(x - state.x, y - state.y, z - state.z);
    const wanted = Math.min(speeds[Math.ceil(at)] * CAUTION[caution], Math.sqrt(model.limits.maxAcceleration * left));
    const speed = speedWithRoom(problem, node.belief, wanted, steps * STEP);
    const next = tree.extend(node, { x, y, z, speed }, steps);
    if (next) {
      trail.push({ node: next, at: progress(next.belief.state, path, at) });
      continue;
    }
    if (++caution === CAUTION.length) return undefined;
    failedAt = Math.max(failedAt, at);
    const retreat = (lookAhead + state.speed ** 2 / (2 * model.limits.maxAcceleration)) / spacing;
    while (trail.length > 1 && trail[trail.length - 1].at >= at - retreat) trail.pop();
    [furthest, idle] = [trail[trail.length - 1].at, 0];
  }
  return undefined;
}

/** `wanted`, or less if the guard would otherwise brake for what lies straight ahead within the next `seconds`. */
function speedWithRoom(
  { stopping, propagator: { check }, scale }: Problem,
  { state, room }: Belief,
  wanted: number,
  seconds: number,
): number {
  if (!stopping || state.speed === 0) return wanted;
  const neededAt = (speed: number): number =>
    stopping.at(speed + SPEED_SIGMAS * stopping.velocityNoise) + Math.max(speed, state.speed) * seconds + check.slack;
  const [most, { x, y, z, vx, vy, vz, speed }] = [neededAt(wanted), state];
  let run = Math.max(0, room);
  for (let gap; run < most; run += Math.max(gap, scale / 2)) {
    gap = check.roomAt(x + (vx * run) / speed, y + (vy * run) / speed, z + (vz * run) / speed, ONLY_OBSTACLES);
    if (gap < 0) break;
  }
  const share = SLOWINGS.find((each) => neededAt(each * wanted) <= run) ?? SLOWINGS.at(-1)!;
  return share * wanted;
}

/** The fractional index of the point of `path` abreast of `state`, no earlier than `from`. */
function progress(state: MotionState, path: Vec3[], from: number): number {
  for (let i = Math.floor(from); i < path.length - 1; i++) {
    const a = path[i];
    const b = path[i + 1];
    const along =
      (state.x - a[0]) * (b[0] - a[0]) + (state.y - a[1]) * (b[1] - a[1]) + (state.z - a[2]) * (b[2] - a[2]);
    const share = along / (distance(a, b) ** 2 || 1);
    if (share < 1) return Math.max(from, i + share);
  }
  return path.length - 1;
}

/** The fastest that each point can be passed, given the bends ahead and the braking before them. */
function speedProfile(
  path: Vec3[],
  spacing: number,
  lookAhead: number,
  model: MotionModel,
  tops: number[],
): Float64Array {
  const { maxSpeed, maxAcceleration } = model.limits;
  const reach = Math.max(1, Math.round(lookAhead / spacing));
  const speeds = Float64Array.from(tops, (top) => Math.min(top, maxSpeed));
  for (let i = path.length - 1 - reach; i >= 0; i--) {
    const before = path[Math.max(0, i - reach)];
    const a = distance(before, path[i]);
    const b = distance(path[i], path[i + reach]);
    const bend =
      Math.acos(clamp((distance(before, path[i + reach]) ** 2 - a * a - b * b) / (2 * a * b), -1, 1)) || 1e-9;
    const corner = Math.max(0.2 * maxSpeed, model.cornerSpeed((reach * spacing) / bend));
    speeds[i] = Math.min(speeds[i], corner, Math.sqrt(speeds[i + 1] ** 2 + maxAcceleration * spacing));
  }
  return speeds;
}
