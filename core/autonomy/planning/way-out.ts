import { distance, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { LINED_UP } from '../motion/runs.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import { contactRisk } from '../safety/mission-risk.ts';
import { isRefuge } from '../safety/budget.ts';
import type { Snapshot } from '../safety/certificate.ts';
import type { Belief } from './belief.ts';
import type { PlanStart } from './plan-start.ts';
import type { Problem } from './problem.ts';
import type { Propagator } from './propagator.ts';
import { naturalLookAhead } from './pursuit.ts';

const BEARINGS = 16;
/** How far a straight way out is followed, and another path past its end, in units of the problem's scale. */
const STRAIGHT_SCALES = 20;
/** Seconds without reaching the next point of a path, besides a full turn, after which that path is given up. */
const IDLE_SECONDS = 10;
/** A way out that the budget cannot pay for is taken only if it risks less than stopping, and staying for this many seconds. */
const COMPARED_SECONDS = 120;
/** A retreat ends at this share of the risk that counts as clear, so that the next echo does not undo it. */
const CLEAR_SHARE = 0.3;

/** A problem without its goal. */
type Place = Pick<Problem, 'start' | 'propagator' | 'scale' | 'maxSlope'> & { budget: number };

interface WayOut {
  states: MotionState[];
  /** A bound on the chance of collision along it. */
  risk: number;
}

/**
 * The least risky way from the plan’s start to clear water, among `paths` and straight lines. One whose end has been seen is taken
 * if `budget` pays for it. `search` gives the cells to keep away from, and the tracking error to leave room for.
 */
export function findWayOut(
  snapshot: Snapshot,
  planStart: PlanStart,
  search: Propagator,
  paths: Vec3[][],
  budget: number,
): WayOut | undefined {
  const { context, obstacles, visibility } = snapshot;
  const { clearRisk, scale, dynamics } = context;
  const { blind, trackingVariance } = search.check.surroundings;
  const propagator = context.propagator(
    { ...obstacles.check.surroundings, blind, trackingVariance },
    { ...obstacles.rules, ...visibility.rules, retreating: true },
  );
  const start = propagator.begin(planStart.state, planStart.drift);
  const problem = {
    budget,
    start,
    propagator,
    scale,
    maxSlope: Math.min(visibility.maxSlope, dynamics.model.maxSlope),
  };
  const spare = budget < Infinity ? budget : 0;
  const stopped = start.clone();
  for (const state of uncheckedEnding(start.state, propagator.dynamics.model).slice(1))
    propagator.moveTo(stopped, state);
  const { bandwidth } = propagator.dynamics.tracking;
  const staying = stopped.totalRisk + contactRisk(stopped.risk, stopped.risk, bandwidth, COMPARED_SECONDS);
  let [best, leastCost]: [WayOut | undefined, number] = [undefined, Infinity];
  const canStop = propagator.dynamics.model.limits.minSpeed === 0;
  for (const path of [...paths.map((each) => extended(each, problem)), ...straightLines(problem)])
    for (const stopsFirst of canStop ? [false, true] : [false]) {
      const most = Math.min(leastCost, Math.max(spare, staying));
      const way = follow(problem, path, stopsFirst, CLEAR_SHARE * clearRisk, most);
      if (!way) continue;
      const cost = way.risk + (visibility.unseenAt(way.states.at(-1)!, planStart.state).length === 0 ? 0 : spare);
      if (cost < leastCost) [best, leastCost] = [way, cost];
    }
  return best;
}

function straightLines({ start, scale, maxSlope }: Place): Vec3[][] {
  const { x, y, z, yaw } = start.state;
  const slopes = maxSlope === 0 ? [0] : [0, Math.min(1, maxSlope), -Math.min(1, maxSlope)];
  return slopes.flatMap((slope) =>
    Array.from({ length: BEARINGS }, (_, i) => {
      const bearing = yaw + (2 * Math.PI * i) / BEARINGS;
      return Array.from({ length: STRAIGHT_SCALES }, (_, n): Vec3 => {
        const run = (n + 1) * scale;
        return [x + run * Math.cos(bearing), y + run * Math.sin(bearing), z + run * slope];
      });
    }),
  );
}

/** `path`, and straight on past its end. */
function extended(path: Vec3[], { scale }: Place): Vec3[] {
  const end = path.at(-1);
  const before = end && path.findLast((point) => distance(point, end) > scale / 2);
  if (!before) return path;
  const stride = scale / distance(before, end);
  const onward = (n: number): Vec3 => end.map((value, axis) => value + (value - before[axis]) * stride * n) as Vec3;
  return [...path, ...Array.from({ length: STRAIGHT_SCALES }, (_, n) => onward(n + 1))];
}

/**
 * Chases a point down `path` until the vehicle can end in clear water, unless that risks more than `most`. With
 * `stopsFirst`, it stops and turns on the spot before it sets off, so that it does not swing wide.
 */
function follow(problem: Place, path: Vec3[], stopsFirst: boolean, clear: number, most: number): WayOut | undefined {
  const { propagator, start } = problem;
  const { limits } = propagator.dynamics.model;
  const belief = start.clone();
  const states = [belief.state.clone()];
  const keep = (state: MotionState): boolean => states.push(state.clone()) > 0;
  if (stopsFirst && !propagator.end(belief, 0, keep)) return undefined;
  const lookAhead = naturalLookAhead(problem);
  const patience = (IDLE_SECONDS + (2 * Math.PI) / limits.maxTurnRate) / STEP;
  for (let at = 0, idle = 0, isTurning = stopsFirst; idle < patience && belief.totalRisk < most; idle++) {
    const ending = belief.risk <= clear ? endInClearWater(problem, belief, clear) : undefined;
    if (ending) return { states: [...states, ...ending.states], risk: ending.risk };
    for (; at < path.length && distance(path[at], toVec3(belief.state)) < lookAhead; at++) idle = 0;
    if (at === path.length) return undefined;
    const [x, y, z] = path[at];
    const { state } = belief;
    isTurning &&= Math.abs(wrapAngle(Math.atan2(y - state.y, x - state.x) - state.yaw)) > LINED_UP;
    const control = propagator.permitted(belief, { x, y, z, speed: isTurning ? 0 : limits.maxSpeed });
    if (!propagator.steer(belief, control)) return undefined;
    keep(belief.state);
  }
  return undefined;
}

function endInClearWater({ propagator, budget }: Place, from: Belief, clear: number): WayOut | undefined {
  for (const ending of propagator.dynamics.model.endings) {
    const [belief, states] = [from.clone(), [] as MotionState[]];
    if (
      propagator.end(belief, ending, (state) => states.push(state.clone()) > 0 && belief.risk <= clear) &&
      isRefuge(propagator, belief, budget)
    )
      return { states, risk: belief.totalRisk };
  }
  return undefined;
}
