import { lerp, norm, toVec3, wrapAngle } from '../geometry/vector.ts';
import { glide, MotionState, STEP, type MotionLimits, type MotionModel } from './model.ts';

/** States one `STEP` apart in the odometry frame, from `start` on the vehicle's clock. */
export interface Trajectory {
  start: number;
  states: readonly MotionState[];
}

/** The index of the state nearest `time`; it may lie beyond either end. */
export function indexAt({ start }: Trajectory, time: number): number {
  return Math.round((time - start) / STEP);
}

/** Where the vehicle should be at `time`, which need not fall on a step. Undefined past the end. */
export function stateAt({ start, states }: Trajectory, time: number): MotionState | undefined {
  const index = Math.max(0, Math.round((1000 * (time - start)) / STEP) / 1000);
  const [a, b = a] = states.slice(Math.floor(index), Math.floor(index) + 2);
  return a && (index % 1 === 0 ? a : stateBetween(a, b, index % 1, 1));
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

/** The state `share` of the way from `a` to `b`, when their trajectory is played at `rate` times its own pace. */
export function stateBetween(a: MotionState, b: MotionState, share: number, rate: number): MotionState {
  const state = new MotionState();
  [state.x, state.y, state.z] = lerp(toVec3(a), toVec3(b), share);
  [state.vx, state.vy, state.vz] = lerp([a.vx, a.vy, a.vz], [b.vx, b.vy, b.vz], share).map((v) => v * rate);
  state.speed = norm(state.vx, state.vy, state.vz);
  state.yaw = wrapAngle(a.yaw + wrapAngle(b.yaw - a.yaw) * share);
  state.pitch = a.pitch + (b.pitch - a.pitch) * share;
  return state;
}

/** The same path over as many steps, at no more than `pace` times the top speed, and with `slowsTurns`, the top rate of turn. */
export function slowedTo(
  pace: number,
  states: readonly MotionState[],
  limits: MotionLimits,
  slowsTurns: boolean,
): MotionState[] {
  const wholeOf = (index: number): number => Math.min(Math.floor(index), states.length - 2);
  const at = (index: number, rate: number): MotionState =>
    stateBetween(states[wholeOf(index)], states[wholeOf(index) + 1], index - wholeOf(index), rate);
  const turnAt = (index: number): number =>
    Math.abs(wrapAngle(states[wholeOf(index) + 1].yaw - states[wholeOf(index)].yaw));
  const slowed = [states[0]];
  for (let index = 0, rate = 1; slowed.length < states.length; slowed.push(at(index, rate))) {
    const least = slowed.at(-1)!.speed - limits.maxAcceleration * STEP;
    const rateAt = (place: number): number => {
      const { speed } = at(place, 1);
      const turning = slowsTurns ? (pace * limits.maxTurnRate * STEP) / turnAt(place) : 1;
      return Math.min(1, Math.max(least > 0 ? least / speed : 0, Math.min(turning, (pace * limits.maxSpeed) / speed)));
    };
    index += (rate + rateAt(index + rate)) / 2;
    rate = rateAt(index);
  }
  return slowed;
}

/** From `from`, a straight stop or a circle, whether or not it is safe. */
export function uncheckedEnding(
  from: MotionState,
  model: MotionModel,
  ending: number = model.endings[0],
): MotionState[] {
  const state = from.clone();
  return Array.from({ length: model.endingSteps(from) + 1 }, (_, step) => {
    if (step > 0) model.end(state, ending);
    return state.clone();
  });
}
