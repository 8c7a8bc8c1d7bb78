import type { Behaviour, Proposal, Situation } from '../behaviours/behaviour.ts';
import { Climb } from '../behaviours/climb.ts';
import { Follow } from '../behaviours/follow.ts';
import { GiveWay } from '../behaviours/give-way.ts';
import { Look } from '../behaviours/look.ts';
import { Halt, Pilot, TurnBack } from '../behaviours/pilot.ts';
import { Recover } from '../behaviours/recover.ts';
import { Retrace } from '../behaviours/retrace.ts';
import { Face, KeepPlace } from '../behaviours/stay.ts';
import { STEP } from '../motion/model.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Certificate, Rejection } from '../safety/certificate.ts';
import { isCertificate, verify } from '../safety/verify.ts';
import type { Visibility } from '../safety/visibility.ts';

export type BehaviourName =
  | 'giveWay'
  | 'climb'
  | 'follow'
  | 'look'
  | 'recover'
  | 'retrace'
  | 'face'
  | 'keepPlace'
  | 'pilot'
  | 'turnBack'
  | 'halt';

/** For each thing that the vehicle may be doing, the behaviours that are asked, in order. A look answers the rejection before it. */
// prettier-ignore
const PRIORITIES = {
  travelling: ['giveWay', 'climb', 'follow', 'look', 'recover', 'look'],
  hindered:   ['giveWay', 'climb', 'follow', 'recover', 'look', 'retrace'],
  staying:    ['giveWay', 'face', 'keepPlace'],
  piloted:    ['giveWay', 'turnBack', 'pilot', 'look', 'recover', 'look', 'halt'],
  busy:       ['giveWay'],
  held:       ['recover'],
  adrift:     ['recover', 'look'],
} satisfies Record<string, BehaviourName[]>;

/** The behaviours whose rejections a look answers. */
const ANSWERED: BehaviourName[] = ['follow', 'recover', 'pilot'];
export type Activity = keyof typeof PRIORITIES;

export interface Ruling {
  /** Absent if nothing was certified. The vehicle then keeps to what it has. */
  chosen?: { name: BehaviourName; proposal: Proposal; certificate: Certificate };
  /** Why the route was not followed, if it was proposed, or the first reason why the sticks were not. */
  refusal?: Rejection;
}

/** Puts the behaviours' proposals to the verifier, and takes the first that is certified. */
export class Arbiter {
  private readonly behaviours: Record<BehaviourName, Behaviour>;
  /** A motion that is being flown to its end. */
  private underWay: { name: BehaviourName; until: number; shows: Proposal['shows'] } | undefined;

  constructor(context: PlanningContext) {
    this.behaviours = {
      giveWay: new GiveWay(context),
      climb: new Climb(),
      follow: new Follow(),
      look: new Look(),
      recover: new Recover(),
      retrace: new Retrace(),
      face: new Face(),
      keepPlace: new KeepPlace(),
      pilot: new Pilot(),
      turnBack: new TurnBack(),
      halt: new Halt(),
    };
  }

  /** The behaviour whose motion is being flown to its end. */
  get busyWith(): BehaviourName | undefined {
    return this.underWay?.name;
  }

  /** The vehicle is no longer flying what was last chosen. */
  interrupt(): void {
    this.underWay = undefined;
  }

  /** Call this each cycle. Once a look is over, later plans avoid what it failed to show. Returns how many cells that is. */
  review({ time, approach }: PlanStart, visibility: Visibility): number {
    if (!this.underWay) return 0;
    const { until, shows = [] } = this.underWay;
    // Once they are seen, the next plan may start as the look ends. To call them hidden, it must have ended.
    if ((visibility.hasSeen(shows) ? time : approach.start) < until - STEP / 2) return 0;
    this.underWay = undefined;
    return visibility.blindCells.add(shows);
  }

  choose(activity: Activity, situation: Situation): Ruling {
    const { snapshot, planStart, budget } = situation;
    let [refusal, last]: (Rejection | undefined)[] = [];
    for (const name of PRIORITIES[activity]) {
      const answered = last;
      if (name === 'look') last = undefined;
      for (const proposal of this.behaviours[name].propose(situation, answered)) {
        if (situation.hasWayBack && proposal.waiver === 'no-worse-than-staying') continue;
        const verdict = verify(snapshot, planStart, proposal, Math.min(budget, proposal.atMost ?? Infinity));
        if (isCertificate(verdict)) return { chosen: this.begin(name, proposal, verdict), refusal };
        if (name === 'follow') refusal = verdict;
        if (name === 'pilot') refusal ??= verdict;
        if (ANSWERED.includes(name) && (verdict.cause === 'unseen' || !last)) last = verdict;
      }
    }
    return { refusal };
  }

  private begin(name: BehaviourName, proposal: Proposal, certificate: Certificate): Ruling['chosen'] {
    const { start, states, retreat } = certificate;
    const until = start + (retreat?.stopsAt ?? states.length - 1) * STEP;
    this.underWay = proposal.runsToEnd ? { name, until, shows: proposal.shows } : undefined;
    proposal.onSent?.();
    return { name, proposal, certificate };
  }
}
