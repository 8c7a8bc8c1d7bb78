import { clamp, wrapAngle } from '../geometry/vector.ts';
import { ATTITUDE_GAIN, STEP, type Control, type MotionState } from '../motion/model.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import type { Propagator } from './propagator.ts';

/** Called with each state of one motion in turn. A vehicle that can move sideways faces `yaw`. Undefined ends the motion. */
export type Steering = (state: MotionState) => (Control & { yaw?: number }) | undefined;

/** Up to `seconds` of the motion that `steering` gives from `from`, and its ending. It is not checked. */
export function steered(from: MotionState, steering: Steering, seconds: number, propagator: Propagator): MotionState[] {
  const { model } = propagator.dynamics;
  const mostTurn = model.limits.maxTurnRate * STEP;
  const [states, belief] = [[from], propagator.begin(from)];
  const { state } = belief;
  for (let control; states.length * STEP < seconds && (control = steering(state)); states.push(state.clone())) {
    const before = state.yaw;
    model.steer(state, propagator.permitted(belief, control));
    belief.length += state.speed * STEP;
    if (control.yaw !== undefined)
      state.yaw = wrapAngle(before + clamp(ATTITUDE_GAIN * wrapAngle(control.yaw - before), -mostTurn, mostTurn));
  }
  return [...states, ...uncheckedEnding(state, model).slice(1)];
}
