import { distance, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { retrace } from '../motion/astern.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Propagator } from '../planning/propagator.ts';
import { watchCoast } from '../safety/coast.ts';
import type { Frame } from '../planning/frame.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { safePrefix } from './safe-prefix.ts';

/** Poses are kept this share of the map's scale apart, or this many radians, and no more than this many of them. */
const [POSE_SCALES, POSE_TURN, MAX_POSES] = [0.25, 0.05, 2000];
/** One that cannot turn on the spot backs by this many turning radii. */
const BACKED_RADII = 2;
/** Times that it may back out on its way to one target. */
const MAX_TIMES = 3;

/** A hull may have no room to turn where it finds its way barred. It then goes astern, the way that it came. */
export class BackOut {
  private readonly context: PlanningContext;
  private poses: MotionState[] = [];
  private times = 0;
  private backed: { to: Vec3; by: number } | undefined;
  /** The time until which it is going astern. */
  private until = -Infinity;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  private get isPossible(): boolean {
    const { hull, model, limits } = this.context.task.vehicle;
    return limits.minSpeed === 0 && (model === 'fixed-wing' ? !!limits.turningRadius : !!hull);
  }

  reset(): void {
    this.times = 0;
  }

  /** Call this with each cycle's frame. */
  follow({ approach, time }: Frame): void {
    if (this.isPossible && time > this.until) this.poses = this.extended(approach.states).slice(-MAX_POSES);
  }

  /** The states from the frame to where there is room to turn, if it needs that and can get there. */
  find(frame: Frame, guarding: Propagator): MotionState[] | undefined {
    const { context } = this;
    const { limits } = context.task.vehicle;
    if (!this.isPossible || context.dynamics.model.current || this.times >= MAX_TIMES) return undefined;
    const rest = frame.beyond.at(-1)!;
    const poses = [...this.extended(frame.beyond).slice(0, -1), rest];
    const step = BACKED_RADII * (limits.turningRadius ?? 0);
    // If the last time did not free it, it goes twice as far.
    const isStillStuck = this.backed && distance(this.backed.to, toVec3(rest)) < step;
    const least = isStillStuck ? 2 * this.backed!.by : step;
    const hasRoom = ({ x, y, z }: MotionState): boolean =>
      distance([x, y, z], toVec3(rest)) >= least && guarding.isWithin(context.clearRisk, { x, y, z });
    const last = Math.max(0, poses.findLastIndex(hasRoom));
    if (distance(toVec3(poses[last]), toVec3(rest)) < context.scale) return undefined;
    const astern = [...frame.beyond.slice(0, -1), ...retrace(poses.slice(last).reverse(), limits)];
    const start = guarding.begin(frame.belief.state, frame.belief.drift);
    if (safePrefix(start, astern, guarding, () => watchCoast(context, guarding)).blocked) return undefined;
    [this.poses, this.until] = [poses.slice(0, last + 1), frame.time + astern.length * STEP];
    this.backed = { to: toVec3(poses[last]), by: least };
    this.times++;
    return astern;
  }

  private extended(states: readonly MotionState[]): MotionState[] {
    const poses = [...this.poses];
    const isApart = (a: MotionState, b: MotionState): boolean =>
      distance(toVec3(a), toVec3(b)) > POSE_SCALES * this.context.scale ||
      Math.abs(wrapAngle(a.yaw - b.yaw)) > POSE_TURN;
    for (const state of states) if (poses.length === 0 || isApart(poses.at(-1)!, state)) poses.push(state);
    return poses;
  }
}
