import { distance, pathLength, toVec3, wrapAngle } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { extendTrail, MAX_RETRACED, retrace } from '../motion/trail.ts';
import { statesBetween, uncheckedEnding } from '../motion/trajectory.ts';
import { isRefuge, STAY_SECONDS } from './budget.ts';
import type { Candidate, Certificate, Obstruction, Price, Rejection, Snapshot, Start, Waiver } from './certificate.ts';
import { slowerPaces } from './coast.ts';
import { freeOf, seenFrom } from './sight-tests.ts';
import { stepAt, stepsTo, Walk, type SightTest, type Step } from './walk.ts';

/** Tracks are paid for over this many cycles. What follows can still be changed, which is the business of giving way. */
const TRAFFIC_CYCLES = 2;
/** A backup may go on along the candidate for this many cycles, and is tried at every so many steps of that. */
const [ONWARD_CYCLES, ONWARD_STRIDE] = [8, 5];
/** One that goes back first waits this many cycles, in which a better view may open the way on. */
const PAUSE_CYCLES = 2;
/** Of the stops that are too tight to stay in, the way back is tried from these shares of the way to the nearest. */
const RETREAT_SHARES = [0, 0.5, 0.75];
/** A move is no worse than staying if it costs at most this many times as much. Turning on the spot costs a ball the same. */
const NO_WORSE = 1.001;

/** A backup stops on the way only where waiting costs this share of the limit, or is no riskier than where the vehicle is. */
const WAITING_SHARE = 0.2;

const issued = new WeakSet<object>();

export function isCertificate(verdict: object): verdict is Certificate {
  return issued.has(verdict);
}

/**
 * Certifies as much of `candidate` as can be flown from `start`: in seen space, within p_safe at each step, and with a
 * backup that ends where the vehicle can stay. All of that together costs at most `budget`. It changes nothing.
 */
export function verify(
  snapshot: Snapshot,
  start: Start,
  candidate: Candidate,
  budget: number,
): Certificate | Rejection {
  const { waiver, least = 0, isOneWay } = candidate;
  const wanted = Math.max(0, Math.min(candidate.wanted ?? Infinity, candidate.states.length - 1));
  const states = candidate.states.slice(0, 1 + wanted + stepsIn(ONWARD_CYCLES, snapshot));
  const limit = waiver === 'no-worse-than-staying' ? NO_WORSE * costOfStopping(snapshot, start, wanted) : budget;
  const terms = { limit, waiver, wanted, least, isOneWay, sight: () => seenFrom(snapshot, start, waiver) };
  let verdict = new Verification(snapshot, start, terms).of(states);
  const obstructionOf = (each: Certificate | Obstruction): Obstruction | undefined =>
    'cause' in each ? each : each.cut;
  const reachOf = (each: Certificate | Obstruction): number =>
    'cause' in each ? -1 : pathLength(each.states.slice(0, each.retreat?.stopsAt).map(toVec3));
  if (obstructionOf(verdict)?.isOnCoast)
    for (const slower of slowerPaces(snapshot.context, states.slice(0, wanted + 1))) {
      const next = new Verification(snapshot, start, { ...terms, isRetimed: true }).of(slower);
      if (reachOf(next) > reachOf(verdict) || !obstructionOf(next)) verdict = next;
      if (!obstructionOf(next)?.isOnCoast) break;
    }
  return 'cause' in verdict ? { ...verdict, candidate } : verdict;
}

/**
 * Checks `flown`, the rest of what was sent under `waiver`, against a newer snapshot. If it will no longer do, the
 * certificate is for a part of it, with a new backup.
 */
export function verifyAgain(
  snapshot: Snapshot,
  start: Start,
  { states, waiver }: Pick<Certificate, 'states' | 'waiver'>,
  budget: number,
): Certificate | Obstruction {
  const { context, visibility } = snapshot;
  // What a hull's stern was trusted with depends on what has been seen since.
  const isOnTrust = waiver === 'launch' && !context.dynamics.model.current;
  const sight = (): SightTest =>
    isOnTrust ? seenFrom(snapshot, start, waiver) : freeOf(visibility.newLoneEchoes, snapshot, start);
  const kept = waiver === 'launch' || waiver === 'own-track' ? waiver : undefined;
  const terms = { limit: budget, waiver: kept, wanted: states.length - 1, least: 0, sight, isFlown: true };
  return new Verification(snapshot, start, terms).of(states);
}

/**
 * The one fallback, for when nothing can be certified: the less risky of going on with `flown` and of ending at once. It
 * is priced like any other motion. Without `flown` it ends, and unless `mayEnd` it goes on.
 */
export function leastRisk(
  snapshot: Snapshot,
  start: Start,
  flown?: readonly MotionState[],
  mayEnd: boolean = true,
): Certificate {
  const { model } = snapshot.context.dynamics;
  const endings = mayEnd ? model.endings.map((ending) => uncheckedEnding(start.state, model, ending)) : [];
  const options = [...(flown ? [flown] : []), ...endings];
  const steps = Math.max(...options.map(({ length }) => length - 1), stepsIn(TRAFFIC_CYCLES, snapshot));
  const walk = new Walk(snapshot, start, Infinity, true);
  const certificates = options.map((states) => {
    const end = walk.regardless(walk.root, statesBetween({ start: 0, states }, 1, steps));
    const { prices, traffic } = pricesOf(snapshot, start, end, steps);
    const [cost, branch] = [walk.costOfStaying(end) + traffic, states === flown ? states.length - 1 : 0];
    return { start: start.time, states, prices, branch, cost, waiver: 'least-risk' as const };
  });
  return issue(certificates.reduce((best, each) => (NO_WORSE * each.cost < best.cost ? each : best)));
}

/** What it costs to stop at once, wait for `steps`, and then stay. A vehicle that is being set cannot stay at any price. */
export function costOfStopping(snapshot: Snapshot, start: Start, steps: number = 0): number {
  if (snapshot.set) return Infinity;
  const walk = new Walk(snapshot, start, Infinity, true);
  const stop = { start: 0, states: uncheckedEnding(start.state, snapshot.context.dynamics.model) };
  const last = stop.states.length - 1 + steps;
  const cost = walk.costOfStaying(walk.regardless(walk.root, statesBetween(stop, 1, last)));
  const { traffic, context } = snapshot;
  if (!traffic || steps === 0) return cost;
  const stay = statesBetween(stop, 0, last + STAY_SECONDS / STEP);
  return cost + traffic.along(stay, start.time - traffic.now, 0, context.dynamics.tracking.bandwidth).total;
}

function issue(certificate: Certificate): Certificate {
  Object.freeze(certificate.states);
  issued.add(Object.freeze(certificate));
  return certificate;
}

function stepsIn(cycles: number, { lookAhead }: Snapshot): number {
  return Math.ceil((cycles * lookAhead) / STEP);
}

/** The price of each step to `end`, tracks included, and what those add in the first `paidSteps`. */
function pricesOf(
  { traffic, context }: Snapshot,
  start: Start,
  end: Step,
  paidSteps: number,
): { prices: Price[]; traffic: number } {
  const { bandwidth } = context.dynamics.tracking;
  let [paid, last] = [0, 0];
  const prices = stepsTo(end).map(({ belief, before, index }): Price => {
    const cost = belief.totalRisk - (before?.belief.totalRisk ?? 0);
    if (!traffic) return { risk: belief.risk, cost };
    const met = traffic.along([belief.state], start.time - traffic.now + index * STEP, last, bandwidth);
    const added = before ? met.total : Math.max(0, belief.risk + met.last - start.paidRisk) - cost;
    [paid, last] = [paid + (index <= paidSteps ? added : 0), met.last];
    return { risk: Math.min(1, belief.risk + met.last), cost: cost + added };
  });
  return { prices, traffic: paid };
}

interface Terms extends Required<Pick<Candidate, 'wanted' | 'least'>>, Pick<Candidate, 'isOneWay'> {
  /** The most that the certificate may cost. */
  limit: number;
  waiver: Waiver | undefined;
  /** Makes a test of sight for one run of states. */
  sight(): SightTest;
  /** The states have been sent already, and end in a stop or a circle of their own. */
  isFlown?: boolean;
  /** They follow the candidate's path, but not its timing. */
  isRetimed?: boolean;
}

/** A way to end a motion: the last step that it keeps to, and the one at which it has stopped or flown its circle. */
interface Stop {
  branch: Step;
  end: Step;
}

/** The search of one candidate for its longest part that has a backup. */
class Verification {
  private readonly snapshot: Snapshot;
  private readonly start: Start;
  private readonly terms: Terms;
  private readonly walk: Walk;
  /** The first thing that was found to be in the way. */
  private obstruction: Obstruction | undefined;

  constructor(snapshot: Snapshot, start: Start, terms: Terms) {
    this.snapshot = snapshot;
    this.start = start;
    this.terms = terms;
    this.walk = new Walk(snapshot, start, terms.limit, terms.waiver === 'no-worse-than-staying');
  }

  /** Backups are tried in this order: to stop, to go on to a better place, to stop sooner, and to stop and go back. */
  of(states: readonly MotionState[]): Certificate | Obstruction {
    const { walk, terms } = this;
    const { end, obstruction } = walk.along(
      walk.root,
      states.slice(1, terms.wanted + 1),
      terms.sight(),
      !terms.isFlown,
    );
    this.obstruction = obstruction;
    const tight: Stop[] = [];
    for (let branch: Step | undefined = end; branch; branch = branch.before) {
      if (terms.least === 'all' && branch.index < terms.wanted) break;
      const stops = this.stopsFrom(branch).filter((stop) => this.isWorthwhile(stop));
      const stop =
        stops.find((each) => this.canWait(each, states)) ??
        (branch.index === terms.wanted && this.onward(branch, states));
      if (stop) return this.certify(stop);
      if (!terms.isOneWay) tight.push(...stops);
    }
    for (const stop of new Set(RETREAT_SHARES.flatMap((share) => tight[Math.floor(share * tight.length)] ?? []))) {
      const back = this.wayBack(stop);
      if (back && this.canStay(back)) return this.certify(back, stop.end.index);
    }
    return this.obstruction ?? { cause: 'no-backup', at: end.belief.state, unseen: [] };
  }

  private stopsFrom(branch: Step): Stop[] {
    const { walk, terms } = this;
    const { model } = this.snapshot.context.dynamics;
    if (terms.isFlown && branch.index === terms.wanted) return [{ branch, end: branch }];
    return model.endings.flatMap((ending) => {
      const { end, obstruction } = walk.along(
        branch,
        uncheckedEnding(branch.belief.state, model, ending).slice(1),
        terms.sight(),
      );
      this.obstruction ??= obstruction;
      return obstruction ? [] : { branch, end };
    });
  }

  private isWorthwhile({ branch, end }: Stop): boolean {
    const { wanted, least } = this.terms;
    if (branch.index >= wanted || least === 0) return true;
    const [from, to, { lever }] = [this.start.state, end.belief.state, this.walk.propagator.check];
    const moved = distance(toVec3(to), toVec3(from)) + lever * Math.abs(wrapAngle(to.yaw - from.yaw));
    return least !== 'all' && branch.index > 0 && moved >= least;
  }

  private canStay({ end }: Stop): boolean {
    return this.walk.costOfStaying(end) <= this.terms.limit;
  }

  /** Whether the vehicle may stop short of the end of `states`, where it has no business waiting. */
  private canWait(stop: Stop, states: readonly MotionState[]): boolean {
    const { walk, terms } = this;
    const { branch, end } = stop;
    const isOnTheWay = branch.index < states.length - 1 && !terms.isFlown && terms.waiver !== 'no-worse-than-staying';
    if (!isOnTheWay || end.belief.risk <= walk.root.belief.risk) return this.canStay(stop);
    const cost = walk.costOfStaying(end);
    return cost <= terms.limit && cost - end.worst <= WAITING_SHARE * terms.limit;
  }

  /** The first place further along `states` where the vehicle can stay. */
  private onward(from: Step, states: readonly MotionState[]): Stop | undefined {
    const sight = this.terms.sight();
    for (let at = from; at.index < states.length - 1;) {
      const { end, obstruction } = this.walk.along(at, states.slice(at.index + 1, at.index + 1 + ONWARD_STRIDE), sight);
      this.obstruction ??= obstruction;
      if (obstruction) return undefined;
      const stop = this.stopsFrom((at = end)).find((each) => this.canWait(each, states));
      if (stop) return stop;
    }
    return undefined;
  }

  /** From `stop`, a pause, and then back along the trail to the last place that is cheap to stay in. */
  private wayBack({ branch, end }: Stop): Stop | undefined {
    const { snapshot, start, walk, terms } = this;
    const { task, dynamics, scale } = snapshot.context;
    if (dynamics.model.current || task.vehicle.limits.minSpeed > 0) return undefined;
    const { state: rest, drift } = end.belief;
    const wayIn = stepsTo(end).map(({ belief }) => belief.state);
    const poses = extendTrail(start.trail.slice(-MAX_RETRACED), wayIn, scale);
    const { propagator } = walk;
    const refuge = poses.findLastIndex((pose) => isRefuge(propagator, propagator.begin(pose, drift), terms.limit));
    if (refuge < 0) return undefined;
    const pause = new Array<MotionState>(stepsIn(PAUSE_CYCLES, snapshot)).fill(rest);
    const states = [...pause, ...retrace(rest, poses.slice(refuge), task.vehicle).slice(1)];
    const back = walk.along(end, states, freeOf(snapshot.visibility.loneEchoes, snapshot, start));
    return back.obstruction ? undefined : { branch, end: back.end };
  }

  private certify({ branch, end }: Stop, stopsAt?: number): Certificate | Obstruction {
    const { snapshot, start, terms, walk } = this;
    const paidSteps = stepsIn(TRAFFIC_CYCLES, snapshot);
    const states = stepsTo(end).map(({ belief }) => belief.state);
    // A track may come upon the vehicle after it has stopped.
    const last = walk.regardless(end, statesBetween({ start: 0, states }, states.length, paidSteps));
    const { prices, traffic } = pricesOf(snapshot, start, last, paidSteps);
    const cost = walk.costOfStaying(end) + traffic;
    if (!(cost <= terms.limit)) return { cause: 'traffic', at: stepAt(end, paidSteps).belief.state, unseen: [] };
    const isCut = branch.index < terms.wanted;
    return issue({
      start: start.time,
      states,
      prices,
      branch: terms.isRetimed ? 0 : branch.index,
      retreat: stopsAt === undefined ? undefined : { stopsAt, leavesAt: stopsAt + stepsIn(PAUSE_CYCLES, snapshot) },
      cost,
      waiver: terms.waiver ?? (stopsAt === undefined ? undefined : 'own-track'),
      cut: isCut ? (this.obstruction ?? { cause: 'no-backup', at: branch.belief.state, unseen: [] }) : undefined,
    });
  }
}
