import { STEP, type MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { Belief } from './belief.ts';
import type { Propagator } from './propagator.ts';

/** The planning frame: a belief, its time, and the states that lead up to it from now. */
export interface Frame {
  belief: Belief;
  time: number;
  approach: Trajectory;
  /** The states from the frame to the end of the trajectory being flown. */
  beyond: MotionState[];
}

/** Where the vehicle will be `lookAhead` seconds along the trajectory that it is flying. */
export function predictFrame({ start, states }: Trajectory, propagator: Propagator, lookAhead: number): Frame {
  const steps = Math.round(lookAhead / STEP);
  const belief = propagator.begin(states[0]);
  for (let i = 1; i <= steps; i++) propagator.moveTo(belief, states[i]);
  return {
    belief: propagator.begin(states[steps], belief.drift),
    time: start + steps * STEP,
    approach: { start, states: states.slice(0, steps) },
    beyond: states.slice(steps),
  };
}
