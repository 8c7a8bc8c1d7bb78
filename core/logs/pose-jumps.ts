import { compose, invert, NO_MOVE, type Pose } from '../autonomy/geometry/pose.ts';
import { distance, lerp } from '../autonomy/geometry/vector.ts';

/** A step is suspect if it is this many metres longer than this speed, m/s, explains. */
const [LEAST_JUMP, BRISK] = [0.75, 3];
/** It is a jump if it is this many times as long as every other step within this many seconds of it. */
const [STANDS_OUT, NEAR] = [4, 2];
const [MAX_STEPS, MAX_JUMPS] = [5000, 1000];

interface Step {
  /** Of its end. */
  stamp: number;
  seconds: number;
  metres: number;
  from: Pose;
  to: Pose;
}

export interface PoseJump {
  /** Of the first pose after it. */
  stamp: number;
  metres: number;
  /** Puts the poses after it where they would have been without it. */
  undo: Pose;
}

/**
 * Finds where a logged track jumps. Nothing says how fast the robot can go, so a step is judged by those on both sides
 * of it. That passes a fast car, a position that is updated once a second, and a single stray pose.
 */
export class JumpFinder {
  private readonly found: PoseJump[] = [];
  private readonly steps: Step[] = [];
  private judged = 0;
  private last: { stamp: number; pose: Pose } | undefined;

  add(stamp: number, pose: Pose): void {
    const { last, steps } = this;
    this.last = { stamp, pose };
    if (!last || stamp <= last.stamp) return;
    const metres = distance(last.pose.position, pose.position);
    steps.push({ stamp, seconds: stamp - last.stamp, metres, from: last.pose, to: pose });
    while (steps[this.judged].stamp < stamp - NEAR || steps.length - this.judged > MAX_STEPS) this.judgeNext();
    if (this.judged > 2 * MAX_STEPS) this.judged -= steps.splice(0, MAX_STEPS).length;
  }

  /** Call this once the track has ended. */
  finish(): PoseJump[] {
    while (this.judged < this.steps.length) this.judgeNext();
    return this.found;
  }

  private judgeNext(): void {
    const { steps, found } = this;
    const at = this.judged++;
    const { stamp, seconds, metres, from, to } = steps[at];
    if (at === 0 || metres < LEAST_JUMP + BRISK * seconds || found.length >= MAX_JUMPS) return;
    for (const way of [-1, 1])
      for (let i = at + way; steps[i] && (i === at + way || Math.abs(steps[i].stamp - stamp) <= NEAR); i += way)
        if (STANDS_OUT * steps[i].metres * Math.max(1, seconds / steps[i].seconds) > metres) return;
    const before = steps[at - 1];
    const position = lerp(before.from.position, from.position, 1 + seconds / before.seconds);
    const undo = compose({ ...NO_MOVE, position, yaw: from.yaw }, invert({ ...to, pitch: 0, roll: 0 }));
    found.push({ stamp, metres: distance(position, to.position), undo });
  }
}
