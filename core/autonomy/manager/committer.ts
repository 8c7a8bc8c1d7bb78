import type { Navigation } from '../estimation/navigation.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { extendTrail, type Trail } from '../motion/trail.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { isTouching, riskAlong } from '../reporting/cycle-report.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { whyCut } from '../reporting/wording.ts';
import { allowanceFor, pilotAllowanceFor } from '../safety/budget.ts';
import type { Certificate, Snapshot, Start } from '../safety/certificate.ts';
import { isCertificate, leastRisk, verifyAgain } from '../safety/verify.ts';
import { Commitment } from './commitment.ts';
import { Ledger } from './ledger.ts';

/** What is being flown is checked for this many cycles at least, so that a vehicle at rest is paid for too. */
const CHECKED_CYCLES = 2;

/** Seconds before a cut for the same cause is told of again. A pilot's cycles come many times a second. */
const RETELL_AFTER = 5;

/** The only sender of motion. It takes nothing but certificates, books each before it is sent, and checks it again as more is seen. */
export class Committer {
  readonly ledger: Ledger;
  readonly commitment: Commitment;
  /** The last check found that the budget does not pay for what is being flown, or for staying at its end. */
  isUncertified = false;
  readonly #send: ManagerPorts['send'];
  private readonly decide: ManagerPorts['decide'];
  private readonly context: PlanningContext;
  /** The last that was sent. */
  private held: Certificate | undefined;
  private trail: Trail = [];
  private hasToldOfBreach = false;
  private announced: Certificate | undefined;
  private toldCut = { cause: '', time: 0 };

  constructor(context: PlanningContext, ports: Pick<ManagerPorts, 'send' | 'decide'>) {
    this.context = context;
    this.#send = (dispatch) => ports.send(dispatch);
    this.decide = (kind, text) => ports.decide(kind, text);
    this.ledger = new Ledger(context.task.pMission, context.pPilot);
    this.commitment = new Commitment(context);
  }

  /** The waiver of what is being flown. */
  get waiver(): Certificate['waiver'] {
    return this.commitment.isWaiting ? undefined : this.held?.waiver;
  }

  /** When the backup that is being flown sets off back along the trail; Infinity if it does not. */
  get retreatsAt(): number {
    const { held } = this;
    const isPending = held?.retreat && !this.commitment.isWaiting && !this.commitment.hasEnded;
    return isPending ? held.start + held.retreat!.leavesAt * STEP : Infinity;
  }

  /** What a motion that starts at `time` may cost whoever is paying. */
  allowanceAt(time: number, use: Parameters<typeof allowanceFor>[0]): number {
    const { ledger, context } = this;
    return ledger.isPiloted
      ? pilotAllowanceFor(use, ledger.recentlyPiloted(time), context)
      : allowanceFor(use, ledger.spentBy(time), context);
  }

  isRetreating(time: number): boolean {
    return time > this.retreatsAt + STEP / 2 && time < this.commitment.end;
  }

  /** As `isRetreating`, but true only once for each retreat, which the operator is then told of. */
  beginsRetreat(time: number): boolean {
    if (!this.isRetreating(time) || this.announced === this.held) return false;
    this.announced = this.held;
    this.decide('contingency', 'Backing out the way that it came, to where it can stay');
    return true;
  }

  /** Where the vehicle will be `seconds` from now, which is the first place that a new motion can begin. */
  planStartAfter(seconds: number, navigation: Navigation, { obstacles }: Snapshot): PlanStart {
    const { start, states } = this.commitment.ahead(navigation, seconds);
    const steps = Math.round(seconds / STEP);
    const belief = obstacles.begin(states[0]);
    for (let i = 1; i <= steps; i++) obstacles.moveTo(belief, states[i]);
    const time = start + steps * STEP;
    return {
      time,
      state: states[steps],
      drift: belief.drift,
      paidRisk: this.ledger.riskAt(time),
      trail: extendTrail(this.trail, states.slice(0, steps + 1), this.context.scale),
      approach: { start, states: states.slice(0, steps) },
      beyond: states.slice(steps),
    };
  }

  /** A start with no delay, at `state`, for a vehicle that is not where it was sent. */
  planStartAt(time: number, state: MotionState, snapshot: Snapshot): PlanStart {
    return { ...this.startAt(time, state, snapshot), approach: { start: time, states: [] }, beyond: [state] };
  }

  /** Sends the way to `planStart`, which is certified already, and on from there by `certificate`. */
  commit({ approach, time }: PlanStart, certificate: Certificate): void {
    if (certificate.start !== time) throw new Error('the certificate is for another start');
    this.send(certificate, approach.states, approach.start);
  }

  /**
   * Prices what is being flown by what is known now. Unless that is still certified, or `mayChange` is unset, sends what
   * is. Returns the time at which the vehicle then leaves what it had, or Infinity.
   */
  recheck(navigation: Navigation, snapshot: Snapshot, mayChange: boolean): number {
    const { commitment, context } = this;
    const { start: time, states } = commitment.ahead(navigation, CHECKED_CYCLES * snapshot.lookAhead, true);
    const start = this.startAt(time, states[0], snapshot);
    const budget = this.allowanceAt(time, 'flown');
    if (!mayChange || commitment.isWaiting) {
      const priced = leastRisk(snapshot, start, states, false);
      this.book(priced, time);
      this.isUncertified = priced.cost > budget || priced.prices.at(-1)!.risk > 1 - context.task.pSafe;
      return Infinity;
    }
    const verdict = verifyAgain(snapshot, start, { states, waiver: this.waiver }, budget);
    const certificate = isCertificate(verdict) ? verdict : leastRisk(snapshot, start, states);
    const isKept = certificate.branch === states.length - 1 && !certificate.retreat;
    if (isKept) this.book(certificate, time);
    else this.send(certificate);
    const obstruction = isCertificate(verdict) ? verdict.cut : verdict;
    const why = obstruction && whyCut(obstruction, navigation, this.ledger.isPiloted ? 'p_pilot' : 'p_mission');
    if (certificate !== verdict && !this.isUncertified)
      this.decide(
        'braked',
        `Nothing can be certified: ${why}. It takes the least risk, which is to ${isKept ? 'keep on' : 'stop'}`,
      );
    else if (why && !isKept && (obstruction.cause !== this.toldCut.cause || time > this.toldCut.time + RETELL_AFTER)) {
      this.decide('braked', `Cut the trajectory short: ${why}`);
      this.toldCut = { cause: obstruction.cause, time };
    }
    this.isUncertified = certificate !== verdict;
    return isKept ? Infinity : time + certificate.branch * STEP;
  }

  /** If the vehicle has strayed, restarts, and returns where it would go in the next cycle if nothing were done. */
  restartIfAstray(navigation: Navigation, snapshot: Snapshot): MotionState[] | undefined {
    const { commitment, ledger } = this;
    const [strays, metres] = [commitment.takeStrays(), commitment.strayOf(navigation)];
    // No certificate has paid for where it has been since the last cycle.
    if (strays.length > 0) ledger.charge(isTouching(snapshot, strays) ? 1 : riskAlong(snapshot, strays));
    if (metres === 0) return undefined;
    const uncorrected = commitment.ifUncorrected(navigation, snapshot.lookAhead);
    this.restart(navigation, snapshot);
    const off = `${metres.toFixed(metres < 1 ? 2 : 1)} m off its trajectory`;
    this.decide('strayed', `The vehicle is ${off}, more than its profile explains. Planning from where it is`);
    return uncorrected;
  }

  /** A trajectory says nothing of a vehicle that has left it, so this sends the least risky stop from the measured state. */
  restart(navigation: Navigation, snapshot: Snapshot): void {
    const state = measuredState(navigation, this.context.task.vehicle);
    this.send(leastRisk(snapshot, this.startAt(navigation.t, state, snapshot)));
  }

  /** Call this once a cycle, with the states that can no longer be changed and the time at which they end. */
  passThrough(states: readonly MotionState[], time: number): void {
    const { ledger } = this;
    this.trail = extendTrail(this.trail, states, this.context.scale);
    ledger.commitTo(time);
    if (ledger.breach && !this.hasToldOfBreach) this.decide('promise-broken', `The ${ledger.breach}`);
    this.hasToldOfBreach = ledger.breach !== undefined;
  }

  private startAt(time: number, state: MotionState, { obstacles }: Snapshot): Start {
    return { time, state, drift: obstacles.presentDrift(), paidRisk: this.ledger.riskAt(time), trail: this.trail };
  }

  private book(certificate: Certificate, now: number): void {
    if (!isCertificate(certificate)) throw new Error('only what the verifier has certified may be flown');
    this.ledger.enter(certificate, now);
  }

  private send(
    certificate: Certificate,
    approach: readonly MotionState[] = [],
    start: number = certificate.start,
  ): void {
    this.book(certificate, start);
    this.held = certificate;
    // With no approach it is a correction, which is never too late.
    const validUntil = approach.length > 0 ? certificate.start : Infinity;
    this.#send(this.commitment.record({ start, states: [...approach, ...certificate.states] }, validUntil));
  }
}
