import { distance, pathLength, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { relax, resample } from './band.ts';
import type { Belief } from './belief.ts';
import { Budget, TOO_BUSY, type BudgetLimits } from './budget.ts';
import { aimPoint, explainDrift, explainFailure, explainHopeless, type Failure } from './explain.ts';
import { approach, endingCost, type Approach } from './final-approach.ts';
import { InflatedMap, SigmaForecast, type Berth } from './inflated-map.ts';
import { findLead } from './lead.ts';
import { lineUp } from './line-up.ts';
import type { Problem } from './problem.ts';
import { naturalLookAhead, pursue } from './pursuit.ts';
import { BeliefTree } from './sst.ts';
import { Tube, type TubeSettings } from './tube.ts';

export interface SearchSettings extends TubeSettings {
  budget: BudgetLimits;
  /** Rounds without a gain after which a solved search ends early. */
  patience: number;
  /** Steer along the lead as well as at random. Without it the search is the paper's. */
  guided: boolean;
  /** A path worth trying first, such as the last cycle's. */
  hint?: Vec3[];
  /** The hint is a plan that will no longer do. If a small change mends it, the search ends there. */
  isRepair?: boolean;
  /** A later cycle can better the plan, so a solved tree is not grown at random. */
  isInFlight?: boolean;
  onFirstSolution?: () => void;
}

/** With no solution, it says why. */
export interface SearchResult extends Partial<Failure> {
  /** The shortest geometric path found. */
  lead: Vec3[];
  tree: BeliefTree;
  solution?: { states: MotionState[]; cost: number; length: number; end: Belief };
}

/** How a path is turned into a trajectory. */
interface Style extends Berth {
  lookAhead: number;
}

/** Of the budget, the most that one lead search may take. */
const LEAD_SHARE = 0.2;

/** While nothing is found, every third lead keeps this much more of the margin for each round, as a stricter limit would have it. */
const WIDER_A_ROUND = 0.12;

/** A hint that comes out longer by more than this factor has met something that another way may avoid. */
const MENDED = 1.05;
/** After each failure, a path is given a wider berth. */
export const WIDENINGS = [0, 1, 3];

export function berthAfter(widening: number, lookAhead: number): Berth {
  return { share: 1.1 + 0.1 * widening, pad: lookAhead * 0.08 * (1 + widening) };
}

/** Searches for a safe trajectory from the problem's start into its goal. */
export function plan(problem: Problem, settings: SearchSettings): SearchResult {
  return new Search(problem, settings).run();
}

/** A solved tree ends where p_goal is first met. From there the plan goes on to the middle, or to `target`, the roomy point near it. */
export function solutionThrough(problem: Problem, tree: BeliefTree, target: Vec3): SearchResult['solution'] {
  const node = tree.best!;
  const [x, y, z] = problem.goal.position;
  const middle: Vec3 = [x, y, problem.maxSlope === 0 ? target[2] : z];
  const aims = problem.parkingRisk === undefined ? [] : distance(middle, target) > 0 ? [middle, target] : [middle];
  const costOf = (end: Belief): number => end.cost + endingCost(problem, end);
  let best: Partial<Approach> & { end: Belief } = { end: node.arrival! };
  for (const onward of aims.map((aim) => approach(problem, node.belief, aim)))
    if (onward && costOf(onward.end) < costOf(best.end)) best = onward;
  const { end, states } = best;
  return { states: tree.statesTo(node, states), cost: costOf(end), length: end.length, end };
}

class Search {
  private readonly problem: Problem;
  private readonly settings: SearchSettings;
  private readonly budget: Budget;
  private readonly tree: BeliefTree;
  private readonly tube: Tube;
  private readonly forecast: SigmaForecast;
  private readonly target: Vec3;
  private lead: Vec3[] | undefined;
  /** The band and style behind the best guided solution. */
  private champion: { band: Vec3[]; style: Style } | undefined;

  constructor(problem: Problem, settings: SearchSettings) {
    this.problem = problem;
    this.settings = settings;
    this.budget = new Budget(settings.budget, problem.propagator.check);
    this.tree = new BeliefTree(problem);
    this.tube = new Tube(settings, problem.region, problem.random);
    this.forecast = new SigmaForecast(problem);
    this.target = aimPoint(problem);
  }

  run(): SearchResult {
    const { problem, tree, settings } = this;
    const hopeless = tree.best ? undefined : explainHopeless(problem, this.target);
    if (hopeless) return { lead: [], tree, reason: hopeless, isGoalTooSmall: hopeless === explainDrift(problem) };
    const announce = (): void => {
      tree.onSolution = () => {};
      settings.onFirstSolution?.();
    };
    if (tree.best) announce();
    else {
      tree.onSolution = announce;
      if (settings.guided && settings.strategy !== 'single') this.searchGuided();
      else this.searchAtRandom();
    }
    const lead = this.lead ?? this.champion?.band ?? [];
    if (tree.best) return { lead, tree, solution: solutionThrough(problem, tree, this.target) };
    if (this.budget.isStarved) return { lead, tree, reason: TOO_BUSY };
    if (settings.strategy === 'single') return { lead, tree, reason: 'no trajectory was found in time' };
    return { lead, tree, ...explainFailure(problem, this.forecast, this.lead) };
  }

  /** The paper's two layers, one after the other. */
  private searchAtRandom(): void {
    if (this.settings.strategy !== 'single') this.searchLead({ share: 0, pad: 0 }, Infinity, Infinity);
    const began = this.budget.nominalSeconds;
    while (this.budget.share < 1) this.growTree(this.budget.nominalSeconds - began, 2000);
  }

  /** Rounds of a lead, a branch steered along it, and random growth in its tube. */
  private searchGuided(): void {
    const { budget, tree, settings, problem } = this;
    if (settings.hint) {
      const path = [toVec3(problem.start.state), ...settings.hint];
      this.follow([...path, this.target]);
      const isMended = tree.best && tree.best.arrival!.length <= MENDED * pathLength(path) && !this.isRisky();
      if (isMended && settings.isRepair) return;
    }
    for (let round = 0, idle = 0; budget.share < 1 && idle < settings.patience; round++) {
      const before = this.bestCost();
      // The first lead knows only the body's size. Later ones leave room for the belief, so they find the detours.
      const geometric = !tree.best && (round === 0 || (!this.lead && round % 2 === 0));
      // A hull may be too long for a way that it is thin enough for, so every other lead has room for it to turn.
      const pad = round % 2 === 1 ? problem.propagator.check.slack : 0;
      const wider = tree.best || round % 3 < 2 ? 0 : (round + 1) * WIDER_A_ROUND;
      const berth = geometric
        ? { share: 0, pad: 0 }
        : { share: problem.random.between(tree.best ? 1 : 0.8, 1.2) + wider, pad };
      const ahead = tree.best ? 0 : (round % 3) * (problem.propagator.dynamics.model.limits.turningRadius ?? 0);
      const lead = this.searchLead(berth, tree.best ? 40 : 0, tree.best ? 20_000 : Infinity, ahead);
      if (lead) this.follow(lead);
      if (this.champion && (problem.propagator.rules.berth === undefined || this.isRisky())) this.polish(this.champion);
      if (!tree.best) this.growTree(budget.nominalSeconds, 3000 * (round + 1));
      else if (!settings.isInFlight) this.growTree(budget.nominalSeconds, 5000);
      idle = !tree.best || this.bestCost() < 0.999 * before ? 0 : idle + 1;
      if (tree.best && before === Infinity && settings.patience === 1) break;
      if (tree.best && this.isNearlyStraight()) break;
    }
  }

  /** A lead knows no turning circle. One that first runs `ahead` metres along the nose finds the ways that lie in front. */
  private searchLead(berth: Berth, patience: number, work: number, ahead: number = 0): Vec3[] | undefined {
    const { problem, forecast } = this;
    const longest = 1.15 * (this.bestCost() + problem.goal.radius);
    const effort = { patience, longest, exhausted: this.budget.slice(LEAD_SHARE, work) };
    const inflated = new InflatedMap(problem, forecast, berth);
    const { state } = problem.start;
    const start = ahead > 0 ? problem.start.clone() : problem.start;
    for (let run = problem.scale; run <= ahead; run += problem.scale) {
      const [x, y] = [state.x + run * Math.cos(state.yaw), state.y + run * Math.sin(state.yaw)];
      if (inflated.roomAt(x, y, state.z) < 0) break;
      [start.state.x, start.state.y] = [x, y];
    }
    const lead = findLead({ ...problem, start }, inflated, this.target, effort);
    if (ahead > 0) lead?.unshift(toVec3(state));
    if (lead && (!this.lead || pathLength(lead) < pathLength(this.lead))) {
      this.lead = lead;
      this.tube.lead = resample(lead, problem.scale);
    }
    return lead;
  }

  private growTree(seconds: number, work: number): void {
    if (!this.tree.best) this.tube.seconds = seconds;
    this.tree.grow(this.tube, this.budget.slice(0.1, work));
  }

  /** Tries to fly `path`, giving it a wider berth after each failure. */
  private follow(path: Vec3[]): void {
    const lookAhead = naturalLookAhead(this.problem);
    let band = path;
    for (const widening of WIDENINGS) {
      const style = { ...berthAfter(widening, lookAhead), lookAhead };
      band = relax(
        band,
        this.problem,
        new InflatedMap(this.problem, this.forecast, style),
        widening === 0 && this.tree.best ? 3 : 2,
      );
      if (this.cannotWin(band)) return;
      const lined = lineUp(band, this.problem, lookAhead);
      const isFlown = (lined && this.fly(lined, style)) || this.fly(band, style);
      const isSettled = isFlown || (this.tree.best && this.problem.propagator.rules.berth !== undefined);
      if ((isSettled && !this.isRisky()) || this.budget.share >= 1) return;
    }
  }

  /** Flies the best band again in a slightly different style. */
  private polish({ band, style }: { band: Vec3[]; style: Style }): void {
    const { random } = this.problem;
    const varied = {
      share: style.share * Math.exp(0.06 * random.normal()),
      pad: style.pad * Math.exp(0.6 * random.normal() - 0.2),
      lookAhead: Math.max(this.problem.scale, style.lookAhead * Math.exp(0.25 * random.normal())),
    };
    if (this.budget.share < 1)
      this.fly(relax(band, this.problem, new InflatedMap(this.problem, this.forecast, varied), 2), varied);
  }

  private fly(band: Vec3[], style: Style): boolean {
    const arrival = pursue(this.tree, this.problem, band, style.lookAhead);
    if (arrival && arrival === this.tree.best) {
      this.champion = { band, style };
      this.tube.lead ??= band;
    }
    return arrival !== undefined;
  }

  /** Whether the best solution's risk costs more than a step of the map's scale, and so is worth lowering. */
  private isRisky(): boolean {
    const { propagator, scale } = this.problem;
    return (this.tree.best?.arrival!.totalRisk ?? 0) * (propagator.rules.riskCost ?? 0) > scale;
  }

  private cannotWin(band: Vec3[]): boolean {
    return pathLength(band) - this.problem.goal.radius > this.bestCost();
  }

  private bestCost(): number {
    return this.tree.best?.arrival!.cost ?? Infinity;
  }

  private isNearlyStraight(): boolean {
    const end = this.tree.best!.arrival!;
    return end.length < 1.002 * distance(toVec3(this.problem.start.state), toVec3(end.state));
  }
}
