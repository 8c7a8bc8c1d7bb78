import type { Coverage } from '../coverage/coverage.ts';
import { positionCovariance, type Navigation } from '../estimation/navigation.ts';
import { tailQuantile } from '../geometry/gaussian.ts';
import { distance, pathLength, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Steering } from '../planning/steered.ts';
import type { Goal } from './task.ts';

/** What a task may go by in a cycle. */
export interface TaskView {
  navigation: Navigation;
  map: CumulativeMap;
  /** Where the next motion begins: in the odometry frame, and as a place in the world. */
  state: MotionState;
  here: Vec3;
  turnsSector?: boolean;
}

/** What a task wants next, in the world frame. It is planned and verified like any other motion. */
export interface Step {
  /** While this is the same object, the vehicle keeps its plan. */
  goal: Goal;
  /** Keep to the line from here to the goal. */
  lineFrom?: Vec3;
  /** A way to the goal, for the search to try first. */
  path?: Vec3[];
  /** In place of a search: how to steer, in the odometry frame. */
  steering?: Steering;
  /** Radians to the left by which the sensor's sector is turned meanwhile. */
  sectorTurn?: number;
}

/** A step, or that the goal is to be flown as it is written, or that nothing is left to do for it. */
export type Wish = Step | 'as-written' | 'done';

/** A survey, an inspection or an exploration. It says where to go, and accounts for what was covered. It moves nothing. */
export interface CoverageTask {
  readonly coverage: Omit<Coverage, 'goal'>;
  /** Takes over what an earlier run or planner covered. */
  resume(runs: string | undefined): void;
  /** Hears each report while one of its goals is next. */
  observe(navigation: Navigation): void;
  /** Asked once a cycle, for the goal that is next. */
  next(goal: Goal, view: TaskView): Wish;
  /** The goal has been reached as it is written. */
  arrive(goal: Goal): void;
  /** No safe route was found to what it last wanted. */
  fail(reason: string): void;
  /** The operator wants no more of this goal, or of its present lane. */
  skip(goal: Goal): void;
  /** It ends, whether it is done or is `cut` short for that reason. Returns what it has missed, if anything. */
  close(cut?: string): string | undefined;
}

/** A stage is this many times as long as the way to which the vehicle is committed, and no shorter than this share of its range. */
const [STAGE_COMMITMENTS, STAGE_RANGE] = [2.2, 0.6];
/** A task keeps this many sigmas further from a zone than p_safe asks. */
const ZONE_SPARE = 0.7;
/** A step may take this many times as long as its way would at top speed, and this many seconds more. */
const [PATIENCE, SPARE_SECONDS] = [4, 60];

/**
 * The step along the first part of `path`, which leads from the vehicle. Only that is planned, since the map may have
 * forgotten the rest. The `last` step stands while it is on the way, and far enough off for the vehicle to keep its speed.
 */
export function stageAlong(path: Vec3[], last: Step | undefined, radius: number, context: PlanningContext): Step {
  const { committedLength, task } = context;
  const longest = Math.max(STAGE_COMMITMENTS * committedLength, STAGE_RANGE * task.vehicle.sensor.range);
  let count = 1;
  for (let length = 0; count < path.length && length < longest; count++)
    length += distance(path[count - 1], path[count]);
  const stage = path.slice(0, count);
  const reached = last ? stage.findLastIndex((point) => distance(point, last.goal.position) < last.goal.radius) : -1;
  const isKept = reached === path.length - 1 || pathLength(stage.slice(0, reached + 1)) > committedLength + radius;
  return isKept
    ? { goal: last!.goal, path: stage.slice(1, reached) }
    : { goal: { position: stage.at(-1)!, radius }, path: stage.slice(1, -1) };
}

/** The seconds after which a step of `metres` is given up. */
export function patienceFor(metres: number, { task }: PlanningContext): number {
  const { limits, sensor } = task.vehicle;
  return SPARE_SECONDS + PATIENCE * (metres / limits.maxSpeed + 2 * sensor.sweepTime + Math.PI / limits.maxTurnRate);
}

/** The sigmas of the position in the world: the widest on the level, and that of its height. */
export function sigmasOf(navigation: Navigation): { level: number; height: number } {
  const { xx, xy, yy, zz } = positionCovariance(navigation);
  return { level: Math.sqrt((xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy)), height: Math.sqrt(Math.max(0, zz)) };
}

/** A test of whether a place is far enough inside the geofence, and from the keep-out zones, for a vehicle as uncertain as now. */
export function clearOfZones(context: PlanningContext, navigation: Navigation): (place: Vec3) => boolean {
  const { zones, task } = context;
  const { level, height } = sigmasOf(navigation);
  const marginOf = (sigma: number): number =>
    (ZONE_SPARE + tailQuantile(1 - task.pSafe)) * Math.hypot(sigma, task.vehicle.trackingSigma);
  const [margin, spareHeight] = [marginOf(level), marginOf(level) - marginOf(height)];
  return (place) => zones.clearance(place[0], place[1], place[2], spareHeight) >= margin;
}
