import { distance, toVec3, wrapAngle } from '../geometry/vector.ts';
import { STEP, type MotionLimits, type MotionState } from './model.ts';
import { stateBetween } from './trajectory.ts';

/** Of its top speed, rate of turn and acceleration, the share that a hull uses astern. */
const ASTERN_SHARE = 0.4;

/** From rest at the first of `poses` to rest at the last, lying at each as it did when it came the other way. */
export function retrace(poses: readonly MotionState[], limits: MotionLimits): MotionState[] {
  const [top, acceleration] = [ASTERN_SHARE * limits.maxSpeed, ASTERN_SHARE * limits.maxAcceleration];
  // A turn counts as the run that would take as long.
  const lengths = poses.slice(1).map((to, i) => {
    const turn = Math.abs(wrapAngle(to.yaw - poses[i].yaw));
    return Math.max(distance(toVec3(to), toVec3(poses[i])), (turn * limits.maxSpeed) / limits.maxTurnRate, 1e-9);
  });
  let left = lengths.reduce((sum, length) => sum + length, 0);
  const states = [poses[0].clone()];
  for (let i = 0, along = 0, speed = 0; left > 0;) {
    speed = Math.min(top, speed + acceleration * STEP, Math.sqrt(2 * acceleration * left));
    const step = Math.min(left, speed * STEP);
    for ([along, left] = [along + step, left - step]; along > lengths[i] && i < lengths.length - 1;)
      along -= lengths[i++];
    states.push(stateBetween(poses[i], poses[i + 1], Math.min(1, along / lengths[i]), 0));
  }
  for (let i = 1; i < states.length - 1; i++) {
    const [state, before, after] = [states[i], toVec3(states[i - 1]), toVec3(states[i + 1])];
    [state.vx, state.vy, state.vz] = after.map((value, axis) => (value - before[axis]) / (2 * STEP));
    state.speed = distance(before, after) / (2 * STEP);
  }
  return states;
}
