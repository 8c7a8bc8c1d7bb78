import { wrapAngle } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { turnBy } from '../motion/look-round.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Goal } from './task.ts';

/** Radians within which a vehicle faces as it should. */
const FACING_WITHIN = 0.02;

/** The turn on the spot, after `from`, that faces the goal's heading. A hull in a current must stem that instead. */
export function turnToFace(from: MotionState, { yaw }: Goal, { task, dynamics }: PlanningContext): MotionState[] {
  const angle = yaw === undefined || dynamics.model.current ? 0 : wrapAngle(yaw - from.yaw);
  return Math.abs(angle) > FACING_WITHIN ? turnBy(from, angle, task.vehicle) : [];
}

/** The states after `from` in which a vehicle turns and waits at `goal`. */
export function stayAt(from: MotionState, goal: Goal, context: PlanningContext): MotionState[] {
  const turn = turnToFace(from, goal, context);
  return turn.concat(new Array<MotionState>(Math.round((goal.wait ?? 0) / STEP)).fill(turn.at(-1) ?? from));
}

/** A vehicle's time at a goal. It counts only while the vehicle is at rest there, and faces as it should. */
export class Stay {
  /** Seconds still to wait. */
  left: number;
  /** It is being given up, and so is over. */
  isCut = false;
  /** What the mission had spent of p_mission's budget when it began. */
  spentBefore: number | undefined;
  /** From when the vehicle will be in its place, on its own clock. */
  private settledAt = Infinity;
  private t = -Infinity;

  constructor(seconds: number) {
    this.left = seconds;
  }

  get isOver(): boolean {
    return this.isCut || (this.t >= this.settledAt && this.left <= 0);
  }

  /** The vehicle is in its place from `at`. Infinity says that it is held, or has left its place. */
  settle(at: number): void {
    this.settledAt = at === Infinity ? at : Math.min(this.settledAt, at);
  }

  advance(t: number): void {
    this.left -= Math.max(0, t - Math.max(this.t, this.settledAt));
    this.t = t;
  }
}
