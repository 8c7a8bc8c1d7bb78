import { abreast, distance, norm, subtract, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionLimits, type MotionState } from './model.ts';
import { stateBetween } from './trajectory.ts';
import type { VehicleSpec } from './vehicle.ts';

/** The poses that the vehicle has been sent through, oldest first. What it has gone back over is left out. */
export type Trail = readonly MotionState[];

/** Poses are kept this share of the map's scale apart, or this many radians, and no more than this many of them. */
const [POSE_SCALES, POSE_TURN, MAX_POSES] = [0.5, 0.1, 20_000];
/** Only this many of the latest count as the vehicle's own track. Drift has moved the rest. */
export const MAX_RETRACED = 400;
/** Of its top speed, rate of turn and acceleration, the share that a vehicle uses on its way back. */
const PACES = { astern: 0.4, ahead: 0.8 };

/** How far apart two poses are, in gaps between those of a trail. */
function gapsBetween(a: MotionState, b: MotionState, scale: number): number {
  const metres = norm(a.x - b.x, a.y - b.y, a.z - b.z);
  return Math.max(metres / (POSE_SCALES * scale), Math.abs(wrapAngle(a.yaw - b.yaw)) / POSE_TURN);
}

/** `trail`, and on through `states`. */
export function extendTrail(trail: Trail, states: readonly MotionState[], scale: number): Trail {
  const poses = trail.slice(-MAX_POSES);
  for (const state of states) {
    const isPassedAgain = (): boolean =>
      gapsBetween(poses.at(-2)!, state, scale) < gapsBetween(poses.at(-2)!, poses.at(-1)!, scale) - 1e-9;
    while (poses.length > 1 && isPassedAgain()) poses.pop();
    if (poses.length === 0 || gapsBetween(poses.at(-1)!, state, scale) >= 1) poses.push(state);
  }
  return poses;
}

/** `trail` without the parts that only came back to where it had been. */
export function withoutLoops(trail: Trail, scale: number): Trail {
  const poses: MotionState[] = [];
  const isNear = (a: MotionState, b: MotionState): boolean =>
    norm(a.x - b.x, a.y - b.y, a.z - b.z) <= (POSE_SCALES * scale) / 2;
  for (let i = trail.length - 1; i >= 0; i--) {
    const [pose, first] = [trail[i], trail.findIndex((earlier) => isNear(earlier, trail[i]))];
    // A turn on the spot is no loop.
    if (trail.slice(first, i).some((between) => !isNear(between, pose))) i = first;
    poses.push(trail[i]);
  }
  return poses.reverse();
}

/** Whether the vehicle has been at `state`, to within half the gap between poses. A hull must lie as it did then. */
export function isOnTrail(trail: Trail, state: MotionState, scale: number, { hull }: VehicleSpec): boolean {
  const point = toVec3(state);
  const isOnLeg = (to: MotionState, i: number): boolean => {
    const from = trail[Math.max(0, i - 1)];
    const turn = Math.min(...[from, to].map(({ yaw }) => Math.abs(wrapAngle(yaw - state.yaw))));
    const off = distance(point, abreast(point, toVec3(from), toVec3(to)));
    return off <= (POSE_SCALES * scale) / 2 && (!hull || turn <= POSE_TURN);
  };
  return trail.findLast(isOnLeg) !== undefined;
}

/**
 * From `rest` back along `poses`, which are a trail's last, to rest at the first of them. A hull goes astern, and lies at
 * each as it did before. A ball that cannot move sideways turns round first, if that is quicker.
 */
export function retrace(rest: MotionState, poses: Trail, { model, hull, limits }: VehicleSpec): MotionState[] {
  const back = [rest, ...poses.toReversed()];
  const astern = playPoses(back, limits, PACES.astern);
  if (hull || model === 'multirotor' || limits.turningRadius) return astern;
  const turned = back.map((pose) =>
    Object.assign(pose.clone(), { yaw: wrapAngle(pose.yaw + Math.PI), pitch: -pose.pitch }),
  );
  const ahead = playPoses([rest, ...turned], limits, PACES.ahead);
  return model === 'unicycle' && astern.length < ahead.length ? astern : ahead;
}

/** From rest at the first of `poses` to rest at the last, at `pace` times the vehicle's limits. */
function playPoses(poses: Trail, limits: MotionLimits, pace: number): MotionState[] {
  const [top, acceleration] = [pace * limits.maxSpeed, pace * limits.maxAcceleration];
  const moves = poses.slice(1).map((to, i) => subtract(toVec3(to), toVec3(poses[i])));
  // A turn counts as the run that would take as long.
  const lengths = moves.map((move, i) => {
    const turn = Math.abs(wrapAngle(poses[i + 1].yaw - poses[i].yaw));
    return Math.max(norm(...move), (turn * limits.maxSpeed) / limits.maxTurnRate, 1e-9);
  });
  const wayOf = (i: number): Vec3 => moves[i].map((metres) => metres / lengths[i]) as Vec3;
  // The speed at the end of each move. It slows for a kink, as where a run becomes a turn on the spot.
  const exits = lengths.map(() => 0);
  for (let i = lengths.length - 2; i >= 0; i--) {
    const atKink = (limits.maxAcceleration * STEP) / distance(wayOf(i), wayOf(i + 1));
    exits[i] = Math.min(atKink, Math.sqrt(exits[i + 1] ** 2 + 2 * acceleration * lengths[i + 1]));
  }
  const states = [poses[0].clone()];
  const change = acceleration * STEP;
  for (let i = 0, along = 0, speed = 0; i < lengths.length;) {
    const braking = Math.sqrt(exits[i] ** 2 + 2 * acceleration * (lengths[i] - along)) - change;
    speed = Math.max(change / 2, Math.min(top, speed + change, braking));
    for (along += speed * STEP; i < lengths.length && along >= lengths[i];) along -= lengths[i++];
    states.push(stateBetween(poses[i], poses[i + 1] ?? poses[i], i < lengths.length ? along / lengths[i] : 0, 0));
  }
  for (let i = 1; i < states.length - 1; i++) {
    const [state, before, after] = [states[i], toVec3(states[i - 1]), toVec3(states[i + 1])];
    [state.vx, state.vy, state.vz] = after.map((value, axis) => (value - before[axis]) / (2 * STEP));
    state.speed = distance(before, after) / (2 * STEP);
  }
  return states;
}
