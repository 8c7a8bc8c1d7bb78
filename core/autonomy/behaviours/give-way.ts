import { tailQuantile } from '../geometry/gaussian.ts';
import { pathLength, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { statesBetween } from '../motion/trajectory.ts';
import { resample } from '../planning/band.ts';
import { naturalLookAhead } from '../planning/pursuit.ts';
import type { TrafficRisk } from '../safety/traffic-risk.ts';
import type { Dispatcher } from '../manager/dispatcher.ts';
import { horizonOf } from '../reporting/encounters.ts';
import type { Frame } from '../planning/frame.ts';
import { manoeuvresOver, rollOut, type Manoeuvre, type Route } from './manoeuvres.ts';
import type { Views } from '../planning/map-views.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';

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
/** At most this many ways are checked against what stands still. */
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
export class GiveWay {
  private readonly context: PlanningContext;
  private readonly dispatcher: Dispatcher;
  private readonly ports: Pick<ManagerPorts, 'decide'>;
  private last: Manoeuvre | undefined;
  private told = '';

  constructor(context: PlanningContext, dispatcher: Dispatcher, ports: Pick<ManagerPorts, 'decide'>) {
    this.context = context;
    this.dispatcher = dispatcher;
    this.ports = ports;
  }

  /** The states from the frame that are to be flown in place of `intended`, if any. `plan` leads to the goal. */
  choose(
    frame: Frame,
    intended: MotionState[],
    plan: Vec3[],
    views: Views,
    topSpeed: number,
  ): MotionState[] | undefined {
    const { context } = this;
    const { traffic } = views;
    const horizon = horizonOf(context.task.vehicle);
    const own = traffic && statesBetween({ start: 0, states: intended }, 0, Math.round(horizon / STEP));
    const shortfall = own ? this.shortfallOf(own, frame, traffic) : 0;
    const route = shortfall > 0 ? this.routeOf(plan, views, topSpeed) : undefined;
    if (!route) return this.settle(undefined);
    const [from, { model }] = [frame.belief.state, context.dynamics];
    const unhindered = rollOut(from, { pace: 1, seconds: 0 }, route, model, horizon).toGo;
    const toBeat = unhindered + SHORTFALL_COST * horizon * shortfall;
    const options = manoeuvresOver(horizon).map((manoeuvre): Option => {
      const { states, toGo } = rollOut(from, manoeuvre, route, model, horizon);
      const cost = SHORTFALL_COST * this.shortfallOf(states, frame, traffic!) - this.bonusOf(manoeuvre, from);
      return { manoeuvre, states, score: Math.max(toGo, unhindered) + horizon * cost };
    });
    const chosen = options
      .filter(({ score }) => score < toBeat)
      .sort((a, b) => a.score - b.score)
      .slice(0, MAX_TRIED)
      .find((option) => this.isOpen(option, frame, views));
    this.settle(chosen?.manoeuvre, from);
    return chosen?.states;
  }

  private routeOf(points: Vec3[], { planning }: Views, topSpeed: number): Route {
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
  private shortfallOf(states: MotionState[], { time }: Frame, traffic: TrafficRisk): number {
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

  private bonusOf({ course, pace }: Manoeuvre, { yaw }: MotionState): number {
    const { last } = this;
    const isSame =
      last &&
      (course === undefined || last.course === undefined
        ? course === last.course && pace === last.pace
        : Math.abs(wrapAngle(course - last.course)) < SAME_COURSE);
    return (isSame ? STEADY_BONUS : 0) + (course !== undefined && wrapAngle(course - yaw) < 0 ? STARBOARD_BONUS : 0);
  }

  /** It must be as safe from what stands still as any plan, and what would be sent of it must lie in seen space. */
  private isOpen({ manoeuvre, states }: Option, frame: Frame, { planning, guarding }: Views): boolean {
    const belief = frame.belief.clone();
    const steps = Math.min(states.length, manoeuvre.seconds / STEP);
    for (let i = 1; i < steps; i++) if (!planning.moveTo(belief, states[i])) return false;
    return this.dispatcher.canSend(frame, states, guarding);
  }

  private settle(manoeuvre: Manoeuvre | undefined, from?: MotionState): undefined {
    this.last = manoeuvre;
    if (!manoeuvre) return void (this.told = '');
    const { course, pace } = manoeuvre;
    const side = course !== undefined && wrapAngle(course - from!.yaw) < 0 ? 'starboard' : 'port';
    const what = course !== undefined ? 'turning' : pace === 0 ? 'waiting' : 'slowing';
    if (what !== this.told)
      this.ports.decide('giving-way', `Giving way: ${what}${course === undefined ? '' : ` to ${side}`}`);
    this.told = what;
  }
}
