import type { MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { Start } from '../safety/certificate.ts';

/** Where a plan starts: the first place on the trajectory being flown from which a new motion can begin. */
export interface PlanStart extends Start {
  /** The states that lead up to it from now. */
  approach: Trajectory;
  /** The states from there to the end of the trajectory being flown. */
  beyond: MotionState[];
}
