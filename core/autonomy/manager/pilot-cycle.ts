import { transform } from '../geometry/transform.ts';
import { distance, toVec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { statesBetween } from '../motion/trajectory.ts';
import { sticksOf, withinAbility } from '../piloting/handling.ts';
import { Motions } from '../piloting/motions.ts';
import {
  PILOT_LIMITS,
  STICK_NAMES,
  CENTRED,
  isCentred,
  stickChange,
  type PilotLimit,
  type Sticks,
} from '../piloting/sticks.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { horizonOf } from '../reporting/encounters.ts';
import type { Obstruction, Snapshot } from '../safety/certificate.ts';
import type { BehaviourName, Ruling } from './arbiter.ts';
import type { Helm } from './helm.ts';

/** Seconds of motion that are sent beyond the plan’s start, so that a late cycle does not slow the vehicle. */
const SENT_SECONDS = 1;
/** A look or a way out is given up if a stick moves by more than this. */
const NEW_ASK = 0.35;
/** Looks in a row that may be made for one ask. */
const MAX_LOOKS = 6;
/** What is allowed is read off this many steps into what was sent. */
const SHOWN_STEPS = 4;
/** The vehicle is stuck once it has been allowed less than this share of full stick for so many seconds. */
const [STILL, STUCK_SECONDS] = [0.05, 5];

const REFUSALS: Record<Obstruction['cause'], PilotLimit> = {
  limits: 'unable',
  obstacle: 'obstacle',
  budget: 'budget',
  'no-backup': 'budget',
  traffic: 'traffic',
  unseen: 'unseen',
  'unseen-level': 'unseen-level',
};
const INSTEAD: Partial<Record<BehaviourName, PilotLimit>> = {
  giveWay: 'traffic',
  look: 'looking',
  turnBack: 'looking',
  recover: 'recovering',
};

/** The cycle of a vehicle that is flown by the sticks. It plans nothing, so it can run many times a second. */
export class PilotCycle {
  private readonly context: PlanningContext;
  private readonly helm: Helm;
  /** The sticks for which the last motion was chosen, and the looks that have been made for them. */
  private asked = CENTRED;
  private looks = 0;
  private lookedFrom: number | undefined;
  /** Since when the sticks have moved nothing, and the reasons that have been logged for it. */
  private stuck: { since: number; told: Set<PilotLimit> } | undefined;

  constructor(context: PlanningContext, helm: Helm) {
    this.context = context;
    this.helm = helm;
  }

  run(sticks: Sticks, lookAhead: number): void {
    const { context, helm } = this;
    const { committer, navigation, arbiter, reporter } = helm;
    const snapshot = helm.snapshot();
    const strayed = helm.review(snapshot);
    if (sticks.turn !== 0 || !arbiter.busyWith) this.lookedFrom = undefined;
    if (stickChange(this.asked, sticks) > NEW_ASK || isCentred(sticks) !== isCentred(this.asked)) {
      arbiter.interrupt();
      [this.asked, this.looks] = [sticks, 0];
    }
    const planStart = helm.planStartAfter(lookAhead, snapshot);
    // Only plans keep away from what a look has failed to show.
    helm.visibility.blindCells.forget();
    const steps = Math.round((SENT_SECONDS + lookAhead) / STEP);
    const { looks, lookedFrom } = this;
    const pilot = { sticks, steps, lookedFrom, mayLook: looks < MAX_LOOKS, turnsSector: !!helm.input.turnsSector };
    const route = snapshot.traffic && intended(sticks, snapshot, planStart);
    const known = { snapshot, planStart, search: snapshot.obstacles, pilot, route, path: route?.map(toVec3) ?? [] };
    const ruling = helm.act(arbiter.busyWith ? 'busy' : 'piloted', known);
    if (committer.commitment.isWaiting && context.dynamics.model.current) committer.restart(navigation, snapshot);
    const { name, certificate } = ruling.chosen ?? {};
    if (!name && !arbiter.busyWith) helm.turnSector(0);
    if (name === 'look') [this.looks, this.lookedFrom] = [looks + 1, lookedFrom ?? planStart.state.yaw];
    else if (name === 'pilot' && distance(toVec3(certificate!.states.at(-1)!), toVec3(planStart.state)) > context.scale)
      this.looks = 0;

    const sent = certificate?.states ?? planStart.beyond;
    const [from, to] = statesBetween({ start: 0, states: sent }, SHOWN_STEPS - 1, SHOWN_STEPS);
    const allowed = sticksOf(from, to, context.task.vehicle);
    const limit = this.limitOf(sticks, ruling, planStart, snapshot);
    this.logIfStuck(limit !== 'looking' && stickChange(allowed, CENTRED) < STILL ? limit : undefined);
    helm.report(snapshot, strayed ?? [], planStart, {
      ...reporter.route(snapshot, planStart, snapshot.obstacles, sent.length > 1 ? sent : undefined),
      ...reporter.encounters(snapshot, navigation, { start: planStart.time, states: sent }),
      ...(arbiter.busyWith === 'look' && { looking: true }),
      pilot: { asked: sticks, allowed, limit, recentRisk: committer.ledger.recentlyPiloted(planStart.time) },
    });
  }

  /** The screen shows each limit as it comes. The log tells of those that keep the vehicle still. */
  private logIfStuck(limit: PilotLimit | undefined): void {
    const { t } = this.helm.navigation;
    this.stuck = limit && (this.stuck ?? { since: t, told: new Set() });
    if (!limit || t < this.stuck!.since + STUCK_SECONDS || this.stuck!.told.has(limit)) return;
    this.stuck!.told.add(limit);
    this.helm.decide('held-back', `The sticks cannot be followed. ${PILOT_LIMITS[limit]}`);
  }

  private limitOf(
    sticks: Sticks,
    ruling: Ruling,
    planStart: PlanStart,
    { visibility }: Snapshot,
  ): PilotLimit | undefined {
    const { context } = this;
    const { chosen, refusal } = ruling;
    const instead = INSTEAD[chosen?.name ?? this.helm.arbiter.busyWith ?? 'pilot'];
    if (instead) return instead;
    const able = withinAbility(sticks, context);
    if (isCentred(able) && !chosen && planStart.beyond.length > context.dynamics.model.endingSteps(planStart.state) + 1)
      return 'no-stop';
    const { proposal, certificate } = chosen?.name === 'pilot' ? chosen : {};
    if (certificate && !certificate.cut) {
      const isUnable = STICK_NAMES.some((name) => sticks[name] !== 0 && able[name] === 0);
      // The verifier keeps none of the timing of a motion that it slows for the coast.
      const slowed = certificate.branch === 0 ? 'coast' : undefined;
      return proposal!.limit ?? slowed ?? (isUnable ? 'unable' : undefined);
    }
    if (!refusal) return isCentred(sticks) ? undefined : 'unable';
    const { cause, unseen, at } = certificate?.cut ?? refusal;
    if (cause === 'unseen' && unseen.every((cell) => visibility.isTooSteep(cell, planStart.state)) && able.up !== 0)
      return 'unseen-level';
    const isByZone = context.zones.clearance(...transform(toVec3(at), this.helm.navigation)) < context.sightReach;
    return cause === 'obstacle' && isByZone ? 'zone' : REFUSALS[cause];
  }
}

/** Where the sticks would take the vehicle in the time for which tracks are heeded, if they ask for any way. */
function intended(sticks: Sticks, snapshot: Snapshot, { state }: PlanStart): MotionState[] | undefined {
  const { context } = snapshot;
  const able = withinAbility(sticks, context);
  const steps = Math.round(horizonOf(context.task.vehicle) / STEP);
  return isCentred(able) ? undefined : new Motions(snapshot, state, steps).asAsked(able).states;
}
