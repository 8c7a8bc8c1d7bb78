import { wrapAngle } from '../geometry/vector.ts';
import { glide, MotionState, STEP } from './model.ts';

/** States one `STEP` apart in the odometry frame, from `start` on the vehicle's clock. */
export interface Trajectory {
  start: number;
  states: MotionState[];
}

/** The index of the state nearest `time`; it may lie beyond either end. */
export function indexAt({ start }: Trajectory, time: number): number {
  return Math.round((time - start) / STEP);
}

/** States `from` to `to`, both included. Past its end a trajectory rests, or keeps to its loiter circle. */
export function statesBetween({ states }: Trajectory, from: number, to: number): MotionState[] {
  const last = states.length - 1;
  const turn = last > 0 ? wrapAngle(states[last].yaw - states[last - 1].yaw) : 0;
  const beyond = new MotionState().copy(states[last]);
  const result: MotionState[] = [];
  for (let index = Math.min(from, last + 1); index <= to; index++) {
    if (index > last && beyond.speed > 0 && last > 0) glide(beyond, beyond.speed, turn, 0);
    if (index >= from) result.push(index > last ? beyond.clone() : states[Math.max(0, index)]);
  }
  return result;
}
