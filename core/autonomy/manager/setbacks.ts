import { DeadEnds } from './dead-ends.ts';
import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import { NOT_FOUND_YET } from '../planning/explain.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { TOO_RISKY } from '../safety/certificate.ts';
import type { Visibility } from '../safety/visibility.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import type { Ruling } from './arbiter.ts';

/** After this many stalls it is worth trying another kind of plan, and after that many, there is as good as no plan. */
const [HINDERED_STALLS, MAX_STALLS] = [4, 30];
/** Times that the vehicle may back out on its way to one target. */
const MAX_RETREATS = 5;
/** With no way home, submaps more uncertain than this share of the map's scale are forgotten. */
const FORGOTTEN_SCALES = 0.2;
/** It takes this many times as many failures to give up a way that is open, or the way home, which strands the vehicle. */
const PATIENCE = 3;
/** A vehicle that fails at one place on this many visits is going in circles. A place spans this many times its reach. */
const [MAX_VISITS, PLACE_REACHES] = [6, 3];
/** A task has other things to try, so it hears after this many. */
const TASK_FAILURES = 3;

/** Counts what has gone wrong on the way to one target, and gives that up in the end: first for home, and at last for a stop. */
export class Setbacks {
  /** Cycles in a row with no safe route, and in which the vehicle could not set off. */
  failures = 0;
  stalls = 0;
  retreats = 0;
  /** Routes in a row that the verifier has found too risky to set off on. */
  refusals = 0;
  private hasForgotten = false;
  /** Each stage, and each retreat that succeeds, begins the counts afresh. These last for as long as the destination. */
  private deadEnds: { of: string; places: DeadEnds } | undefined;
  private here: Vec3 = [0, 0, 0];
  private readonly context: PlanningContext;
  private readonly itinerary: Itinerary;
  private readonly ports: Pick<ManagerPorts, 'decide'>;

  constructor(context: PlanningContext, itinerary: Itinerary, ports: Setbacks['ports']) {
    this.context = context;
    this.itinerary = itinerary;
    this.ports = ports;
  }

  get isHindered(): boolean {
    return this.stalls >= HINDERED_STALLS;
  }

  get keepsRetreating(): boolean {
    return this.retreats >= MAX_RETREATS;
  }

  reset(): void {
    [this.failures, this.stalls, this.retreats, this.refusals] = [0, 0, 0, 0];
  }

  /** Counts a cycle in which the vehicle, at `from`, was to make for `aim`. Returns whether it has as good as no route. */
  count({ chosen, refusal }: Ruling, hasRoute: boolean, from: MotionState, aim: Vec3): boolean {
    this.here = toVec3(from);
    this.deadEnds?.places.passThrough(this.here);
    this.refusals = refusal && TOO_RISKY.includes(refusal.cause) ? this.refusals + 1 : 0;
    // A craft in the way is no reason to give up the goal.
    if (chosen && ['follow', 'climb', 'retrace', 'giveWay'].includes(chosen.name)) {
      [this.failures, this.stalls] = [0, 0];
      return false;
    }
    // What failed at the last place says nothing of the next.
    if (chosen?.name === 'recover' && !this.keepsRetreating) {
      // The best way out of a tunnel may be on through it.
      const gain = distance(toVec3(from), aim) - distance(toVec3(chosen.certificate.states.at(-1)!), aim);
      [this.retreats, this.stalls, this.failures] = [this.retreats + (gain > this.context.scale ? 0 : 1), 0, 0];
      return false;
    }
    if (!hasRoute || from.speed <= this.context.task.vehicle.limits.minSpeed) this.stalls++;
    if (!hasRoute || this.stalls >= MAX_STALLS || (this.isHindered && !chosen)) return true;
    this.failures = 0;
    return false;
  }

  /** Counts a cycle with no safe route. Returns whether the vehicle is to start afresh. No way back helps a goal that `isTooSmall`. */
  fail(cause: string, map: CumulativeMap, visibility: Visibility, isTooSmall: boolean = false): boolean {
    const { context, itinerary, ports } = this;
    const reason = itinerary.namingGoal(cause);
    // A task's step often proves to lie in a wall, and the task then takes another.
    if (++this.failures === (itinerary.isOnTask ? 2 : 1)) ports.decide('no-plan', `No safe route: ${reason}`);
    // A guess may be all that closes the way. It still bars what is sent, but another look may clear it.
    if (this.failures === 2) visibility.blindCells.forget();
    const isHomeward = itinerary.target.home && (itinerary.returning || !isTooSmall);
    const tolerable = Math.max(context.task.vehicle.trackingSigma, FORGOTTEN_SCALES * context.scale);
    if (isHomeward && this.failures >= 2 && map.forgetBeyond(tolerable) > 0) {
      if (!this.hasForgotten)
        ports.decide('contingency', 'Forgot the submaps that have grown too uncertain, to find a way back');
      [this.hasForgotten, this.retreats] = [true, 0];
    }
    const allowed = context.task.failedCycles * (isHomeward || cause === NOT_FOUND_YET ? PATIENCE : 1);
    const isHopeless = itinerary.isOnTask
      ? this.failures >= Math.min(allowed, TASK_FAILURES)
      : this.isCircling() || this.failures >= allowed;
    if (!isHopeless) return false;
    if (!itinerary.isOnTask) this.deadEnds = undefined;
    itinerary.giveUp(cause);
    return true;
  }

  private isCircling(): boolean {
    const { goal, returning, isDiverted } = this.itinerary;
    const of = [goal.id, returning, isDiverted].join();
    if (this.deadEnds?.of !== of) this.deadEnds = { of, places: new DeadEnds(PLACE_REACHES * this.context.sightReach) };
    return this.deadEnds.places.failAt(this.here) >= MAX_VISITS;
  }
}
