import { tailQuantile } from '../geometry/gaussian.ts';
import { pathLength, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { statesBetween } from '../motion/trajectory.ts';
import { resample } from '../planning/band.ts';
import { naturalLookAhead } from '../planning/pursuit.ts';
import type { TrafficRisk } from '../safety/traffic-risk.ts';
import { horizonOf } from '../reporting/encounters.ts';
import type { PlanStart } from '../planning/plan-start.ts';
import { manoeuvresOver, rollOut, type Manoeuvre, type Route } from './manoeuvres.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { startOf, type Behaviour, type Proposal, type Situation } from './behaviour.ts';
import type { Propagator } from '../planning/propagator.ts';

/** A way is judged at this many instants. */
const SAMPLES = 60;
/** The sigmas that are wanted fall from those of clear water to those of p_safe over this share of the horizon. */
const NEAR_SHARE = 0.25;
/** Being one sigma short throughout costs as much as this many horizons of delay. */
const SHORTFALL_COST = 20;
/** Keeping to the last manoeuvre is worth this share of the horizon, and turning to starboard this much. */
const [STEADY_BONUS, STARBOARD_BONUS] = [0.04, 0.01];
/** Radians within which a course is the same as the last. */
const SAME_COURSE = 0.3;
/** Any place may become a stop. One that a track will reach within these shares of the horizon costs this much more. */
const [AHEAD_SHARES, AHEAD_COST] = [[0.2, 0.4], 1];
/** At most this many ways are proposed. */
const MAX_TRIED = 120;

interface Option {
  manoeuvre: Manoeuvre;
  states: MotionState[];
  score: number;
}

/**
 * Keeps the vehicle clear of what moves. The search knows only what stands still, so its plan is set against each track's
 * prediction here. If that is too close, the vehicle slows, waits or holds another course. A stop is judged like any other
 * way, for the whole horizon, so the vehicle stops in a track's way only if all else is worse.
 */
export class GiveWay implements Behaviour {
  private readonly context: PlanningContext;
  private last: Manoeuvre | undefined;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  *propose({ snapshot, planStart, search, target, route: plan, path }: Situation): Generator<Proposal> {
    const { context, last } = this;
    const { traffic } = snapshot;
    this.last = undefined;
    if (!traffic) return;
    const horizon = horizonOf(context.task.vehicle);
    const intended = statesBetween({ start: 0, states: plan ?? planStart.beyond }, 0, Math.round(horizon / STEP));
    const shortfall = this.shortfallOf(intended, planStart, traffic);
    if (shortfall === 0) return;
    const [from, { model }] = [planStart.state, context.dynamics];
    const route = this.routeOf([toVec3(from), ...path], search, target.speed);
    const unhindered = rollOut(from, { pace: 1, seconds: 0 }, route, model, horizon).toGo;
    const toBeat = unhindered + SHORTFALL_COST * horizon * shortfall;
    const options = manoeuvresOver(horizon).map((manoeuvre): Option => {
      const { states, toGo } = rollOut(from, manoeuvre, route, model, horizon);
      const cost = SHORTFALL_COST * this.shortfallOf(states, planStart, traffic) - bonusOf(manoeuvre, last, from);
      return { manoeuvre, states, score: Math.max(toGo, unhindered) + horizon * cost };
    });
    const better = options.filter(({ score }) => score < toBeat).sort((a, b) => a.score - b.score);
    const refused: Proposal[] = [];
    for (const { manoeuvre, states } of better.slice(0, MAX_TRIED)) {
      // All of it must be as clear of what stands still as a plan, though only its start is sent.
      const belief = search.begin(from, planStart.drift);
      if (!states.slice(1, manoeuvre.seconds / STEP).every((state) => search.moveTo(belief, state))) continue;
      const side =
        manoeuvre.course === undefined ? '' : wrapAngle(manoeuvre.course - from.yaw) < 0 ? ' to starboard' : ' to port';
      const isNews = !last || nameOf(last) !== nameOf(manoeuvre);
      const says: Proposal['says'] = isNews ? ['giving-way', `Giving way: ${nameOf(manoeuvre)}${side}`] : undefined;
      refused.push({ ...startOf(states, snapshot), least: 'all', says, onSent: () => (this.last = manoeuvre) });
      yield refused.at(-1)!;
    }
    for (const proposal of refused) yield { ...proposal, waiver: 'no-worse-than-staying' };
  }

  private routeOf(points: Vec3[], planning: Propagator, topSpeed: number = Infinity): Route {
    const { scale, dynamics } = this.context;
    const path = pathLength(points) > 0 ? resample(points, scale, Infinity) : points.slice(0, 1);
    return {
      path,
      spacing: pathLength(path) / (path.length - 1) || scale,
      lookAhead: naturalLookAhead({ propagator: planning, scale }),
      topSpeed: Math.min(topSpeed, dynamics.model.limits.maxSpeed),
    };
  }

  /** The mean square of the sigmas by which `states` come too near the tracks, and the cost of crossing just ahead of one. */
  private shortfallOf(states: MotionState[], { time }: PlanStart, traffic: TrafficRisk): number {
    const { task, clearRisk, berth } = this.context;
    const [near, far] = [clearRisk, 1 - task.pSafe].map((risk) => Math.max(0, tailQuantile(risk)));
    const stride = Math.ceil(states.length / SAMPLES);
    let sum = 0;
    for (let i = 0; i < states.length; i += stride) {
      const wanted = far + (near - far) * Math.max(0, 1 - i / (NEAR_SHARE * states.length));
      const seconds = time - traffic.now + i * STEP;
      for (const track of traffic.tracks) {
        const sigmas = traffic.sigmasFrom(track, states[i].x, states[i].y, seconds, berth / 2);
        // A likely contact is far worse than a margin that is a little short.
        sum += Math.max(0, wanted - sigmas) ** 2 + (sigmas < far ? (far - sigmas) ** 3 : 0);
        const isInTheWay = (share: number): boolean =>
          track.gapTo(states[i].x, states[i].y, traffic.now + seconds + share * states.length * STEP) <
          traffic.own.radius;
        if (AHEAD_SHARES.some(isInTheWay)) sum += AHEAD_COST;
      }
    }
    return (sum * stride) / states.length;
  }
}

function bonusOf({ course, pace }: Manoeuvre, last: Manoeuvre | undefined, { yaw }: MotionState): number {
  const isSame =
    last &&
    (course === undefined || last.course === undefined
      ? course === last.course && pace === last.pace
      : Math.abs(wrapAngle(course - last.course)) < SAME_COURSE);
  return (isSame ? STEADY_BONUS : 0) + (course !== undefined && wrapAngle(course - yaw) < 0 ? STARBOARD_BONUS : 0);
}

function nameOf({ course, pace }: Manoeuvre): string {
  return course !== undefined ? 'turning' : pace === 0 ? 'waiting' : 'slowing';
}
