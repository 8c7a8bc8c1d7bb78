import type { MotionState } from '../motion/model.ts';
import type { Trajectory } from '../motion/trajectory.ts';
import type { Start } from '../safety/certificate.ts';

/** The planning frame: the first place on the trajectory being flown from which a new motion can begin. */
export interface Frame extends Start {
  /** The states that lead up to it from now. */
  approach: Trajectory;
  /** The states from the frame to the end of the trajectory being flown. */
  beyond: MotionState[];
}
