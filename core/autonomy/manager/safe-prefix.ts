import type { MotionModel, MotionState } from '../motion/model.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import type { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';

export interface Prefix {
  /** From the start, through an ending. Undefined if there is no safe one. */
  states: MotionState[] | undefined;
  /** The last of the given states that `states` keeps to. */
  branch: number;
  /** The first of the given states that may not be entered, if there is one. */
  blocked: MotionState | undefined;
}

/**
 * The longest safe start of `states` (the first is `start`'s own), ending in a stop or a loiter circle. Each test that
 * `watch` makes is put to successive states, and may bar them too.
 */
export function safePrefix(
  start: Belief,
  states: readonly MotionState[],
  propagator: Propagator,
  watch: () => (state: MotionState, belief: Belief) => boolean = () => () => true,
): Prefix {
  const beliefs = [start];
  const allows = watch();
  for (const belief = start.clone(); beliefs.length < states.length; beliefs.push(belief.clone()))
    if (!propagator.moveTo(belief, states[beliefs.length]) || !allows(belief.state, belief)) break;
  const blocked = states.at(beliefs.length);
  for (let branch = beliefs.length - 1; branch >= 0; branch--)
    for (const ending of propagator.dynamics.model.endings) {
      const kept = states.slice(0, branch + 1);
      const allowsEnding = watch();
      const belief = beliefs[branch].clone();
      const visit = (state: MotionState): boolean => kept.push(state.clone()) > 0 && allowsEnding(state, belief);
      if (propagator.end(belief, ending, visit)) return { states: kept, branch, blocked };
    }
  return { states: undefined, branch: 0, blocked };
}

/** With no safe ending left, this is the least bad. A vehicle that cannot stop has none, and keeps to its circle. */
export function earliestStop(from: MotionState, model: MotionModel): MotionState[] | undefined {
  return model.limits.minSpeed > 0 ? undefined : uncheckedEnding(from, model);
}
