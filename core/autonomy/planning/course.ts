import { isInsideBall, type Ball } from '../geometry/ball.ts';
import { clamp, distance, lerp, pathLength, toVec3, type Vec3 } from '../geometry/vector.ts';
import { relax, resample } from './band.ts';
import { Budget, type BudgetLimits } from './budget.ts';
import { aimPoint } from './explain.ts';
import { InflatedMap, SigmaForecast, type Berth } from './inflated-map.ts';
import { findLead } from './lead.ts';
import { berthAfter, solutionThrough, WIDENINGS, type SearchResult } from './planner.ts';
import type { Problem } from './problem.ts';
import type { Propagator } from './propagator.ts';
import { naturalLookAhead, pursue } from './pursuit.ts';
import { BeliefTree, type BeliefNode } from './sst.ts';

/** The way to one goal, in the odometry frame. */
export interface Leg {
  goal: Ball;
  /** The top speed on it, m/s. */
  speed?: number;
  /** With this, it keeps to the line from here to the goal. */
  lineFrom?: Vec3;
  /** Metres to keep above the bottom, and the z that does so at each place on the line. */
  altitude?: number;
  heightAt?: (x: number, y: number) => number;
}

/** A goal that is passed is entered as if it had this share of its radius, so that tracking error does not miss it. */
const PASS_SHARE = 0.8;
/** A corner is first rounded by looking up to this many natural look-aheads down the path, then by these shares of that. */
const WIDEST_CORNER = 3;
const CORNER_SHARES = [1, 0.5, 0.25];
/** A line is left this many look-aheads before what blocks it, and joined as many after. */
const CLEARING_LOOK_AHEADS = 2;
/** A line is joined this many metres further on for each metre that the vehicle is off it. */
const JOIN_RUN = 1;
/** Of the budget, the most that one way round may take, and the iterations without a gain after which it is short enough. */
const [DETOUR_SHARE, DETOUR_PATIENCE] = [0.2, 100];
/** A course may risk this share of what p_mission can spare. A tighter way is left to the search, which weighs risk. */
const RISK_SHARE = 0.1;
const RELAX_PASSES = 3;
const MAX_POINTS = 20_000;

/**
 * Flies `legs` as they are written: along their lines, and through each goal but the last without stopping. It is checked
 * like any plan. Returns nothing if that is not safe, or was not found. A line is also left for what `solids` takes as solid.
 */
export function planCourse(
  base: Problem,
  legs: Leg[],
  limits: BudgetLimits,
  solids?: Propagator,
): SearchResult | undefined {
  const last = legs.at(-1)!;
  const problem = { ...base, goal: last.goal, topSpeed: undefined };
  const budget = new Budget(limits, problem.propagator.check);
  const natural = naturalLookAhead(problem);
  const vias = legs.slice(0, -1).map(({ goal }) => goal);
  const widest = clamp(Math.min(...vias.map(({ radius }) => radius)), natural, WIDEST_CORNER * natural);
  const lookAheads = vias.length > 0 ? CORNER_SHARES.map((share) => share * widest) : [natural];
  const { riskBudget } = problem.propagator.rules;
  const spent = problem.start.totalRisk;
  const mostRisk = spent + RISK_SHARE * (riskBudget - spent);
  for (const widening of WIDENINGS) {
    const paths = new CoursePath(problem, berthAfter(widening, natural), budget, solids).along(legs);
    if (!paths) return undefined;
    const lead = paths.flat();
    for (const lookAhead of lookAheads) {
      const path = resample(lead, Math.min(problem.scale, lookAhead), MAX_POINTS);
      const tree = new BeliefTree(problem);
      const arrival = pursue(tree, problem, path, lookAhead, speedsAlong(path, paths, legs));
      if (arrival && arrival.belief.totalRisk <= mostRisk && passes(arrival, vias, problem))
        return { lead, tree, solution: solutionThrough({ ...problem, topSpeed: last.speed }, tree, lead.at(-1)!) };
      if (budget.share >= 1) return undefined;
    }
  }
  return undefined;
}

/** The top speed at each point of `path`, which is the legs' `paths` evenly spaced. */
function speedsAlong(path: Vec3[], paths: Vec3[][], legs: Leg[]): number[] {
  const lengths = paths.map(pathLength);
  const spacing = lengths.reduce((sum, length) => sum + length) / (path.length - 1);
  let [leg, end] = [0, lengths[0]];
  return path.map((_, i) => {
    while (leg < legs.length - 1 && i * spacing > end) end += lengths[++leg];
    return legs[leg].speed ?? Infinity;
  });
}

/** Whether the branch that leads to `node` enters each of `vias` in turn. */
function passes(node: BeliefNode, vias: Ball[], { propagator, confidence }: Problem): boolean {
  const left = vias.map(({ position, radius }) => ({ position, radius: PASS_SHARE * radius }));
  for (let at: BeliefNode | undefined = node; at && left.length > 0; at = at.parent) {
    const { state, lever, drift } = at.belief;
    const covariance = propagator.check.worldCovariance(lever, drift);
    while (left.length > 0 && isInsideBall(state, covariance, left.at(-1)!, confidence)) left.pop();
  }
  return left.length === 0;
}

/** Lays out a course's geometry, at one berth. */
class CoursePath {
  private readonly problem: Problem;
  private readonly berth: Berth;
  private readonly budget: Budget;
  private readonly solids: Propagator | undefined;
  private at: Vec3;
  private length = 0;

  constructor(problem: Problem, berth: Berth, budget: Budget, solids: Propagator | undefined) {
    this.problem = problem;
    this.berth = berth;
    this.budget = budget;
    this.solids = solids;
    this.at = toVec3(problem.start.state);
  }

  /** A path for each leg. Each begins where the last one ended. */
  along(legs: Leg[]): Vec3[][] | undefined {
    const paths: Vec3[][] = [];
    for (const leg of legs) {
      const path = [this.at];
      const target = aimPoint(this.onwardTo(leg.goal));
      for (const [from, ...on] of [...this.clearStretches(leg), [target, target]]) {
        const way = this.wayTo(from);
        if (!way) return undefined;
        path.push(...way, ...on);
        [this.at, this.length] = [on.at(-1)!, this.length + pathLength([this.at, ...way, ...on])];
      }
      paths.push(path);
    }
    return paths;
  }

  /** The problem as it stands at the end of the path so far. */
  private onwardTo(goal: Ball): Problem {
    const { problem, at } = this;
    const { rules, dynamics } = problem.propagator;
    const start = problem.start.clone();
    [start.state.x, start.state.y, start.state.z] = at;
    start.drift.advance(at[0], at[1], Math.min(this.length, rules.driftHorizon), dynamics.rates);
    return { ...problem, start, goal };
  }

  private wayTo(point: Vec3): Vec3[] | undefined {
    if (distance(this.at, point) === 0) return [];
    const problem = this.onwardTo({ position: point, radius: this.problem.scale });
    const inflated = new InflatedMap(problem, new SigmaForecast(problem), this.berth);
    const exhausted = this.budget.slice(DETOUR_SHARE, Infinity);
    const lead = findLead(problem, inflated, point, { patience: DETOUR_PATIENCE, longest: Infinity, exhausted });
    return lead && relax(lead, problem, inflated, RELAX_PASSES).slice(1);
  }

  /** The parts of the line that are clear, and long enough to be worth joining. */
  private clearStretches({ lineFrom: from, goal, heightAt }: Leg): Vec3[][] {
    if (!from) return [];
    const problem = this.onwardTo(goal);
    const [a, b] = [from, goal.position].map(([x, y, z]): Vec3 => [
      x,
      y,
      problem.maxSlope === 0 || heightAt ? this.at[2] : z,
    ]);
    const forecast = new SigmaForecast(problem);
    const maps = [problem.propagator, this.solids ?? []]
      .flat()
      .map((propagator) => new InflatedMap({ ...problem, propagator }, forecast, this.berth));
    const [length, off] = [distance(a, b), distance(this.at, a)];
    const count = Math.max(1, Math.ceil(length / (problem.scale / 2)));
    const pointAt = (metres: number): Vec3 => {
      const [x, y, z] = lerp(a, b, metres / (length || 1));
      return [x, y, heightAt?.(x, y) ?? z];
    };
    const isClear = (i: number): boolean =>
      i <= count && maps.every((map) => map.roomAt(...pointAt((i * length) / count)) >= 0);
    const clearing = CLEARING_LOOK_AHEADS * naturalLookAhead(problem);
    const stretches: Vec3[][] = [];
    for (let first = 0, last = 0; first <= count; first = last += 2) {
      if (!isClear(first)) last--;
      else while (isClear(last + 1)) last++;
      const begin = first === 0 ? JOIN_RUN * off : (first * length) / count + clearing;
      const end = last === count ? length : (last * length) / count - clearing;
      // Otherwise a vehicle that has begun to go round would turn back for the last of the line.
      const shortest = last === count ? 0 : first === 0 ? 2 * off : clearing;
      if (end - begin <= shortest) continue;
      const pieces = heightAt ? Math.ceil((end - begin) / problem.scale) : 1;
      stretches.push([
        ...Array.from({ length: pieces }, (_, i) => pointAt(begin + ((end - begin) * i) / pieces)),
        pointAt(end),
      ]);
    }
    return stretches;
  }
}
