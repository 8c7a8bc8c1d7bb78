import { norm, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { crab } from '../motion/crabbing.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';
import { statesBetween, uncheckedEnding } from '../motion/trajectory.ts';
import { seesAllRound } from '../motion/look-round.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Visibility } from '../safety/visibility.ts';

type Hull = MotionModel & { current: Vec3 };

/** Of the sector, the share on each side of its axis that is counted on. */
const HALF_SECTOR = 0.45;
/** Sweeps within which a head that goes to and fro has visited every bearing. */
const SWEEPS = 2;
/** While it turns, the hull thrusts back toward its place at this many times its rate of turn. */
const RETURN_GAIN = 2;
/** The runs upstream that are tried, in units of the reach that must have been seen, or of this share of a half turn's drift. */
const DRIFT_SHARE = 0.8;
const RUNS = [2.4, 1.6, 1, 0.6, 0.3];
/** Seconds after which a run against a strong current is cut short. */
const MAX_RUN = 150;
/** Into space that is taken on trust, a look may be carried downstream by this many sigmas of tracking error. */
const TRUSTED_SIGMAS = 0.5;
/** Metres. A shorter way back is not worth going. */
const MIN_BACKING = 0.1;
const CIRCLES = [[2 * Math.PI], [-2 * Math.PI]];

/** A whole look, and the part of it before it turns. */
type Candidate = Record<'lead' | 'states', MotionState[]>;

/** The states of a look. `isLeadIn` marks a run that only gains the ground for one. */
export interface Look {
  /** The turn was cut short for want of room. */
  isCramped?: boolean;
  states: MotionState[];
  isLeadIn?: boolean;
}

/**
 * Has a hull that is stemming a current look round. It is carried off whenever it lies across the current, so it never
 * dwells there. It swings out and back, or else gains ground and turns right round.
 */
export class LookInCurrent {
  private readonly context: PlanningContext;
  private readonly visibility: Visibility;
  /** Where it first had to look. At launch it may pass unseen water on trust, but only upstream of there, or with seen water ahead of its drift. */
  private first: MotionState | undefined;

  constructor(context: PlanningContext, visibility: Visibility) {
    this.context = context;
    this.visibility = visibility;
  }

  /** A way to show the sensor each of `bearings`, if there is one. */
  find(from: MotionState, bearings: number[], isSafe: (states: MotionState[]) => boolean): Look | undefined {
    const { context, visibility } = this;
    const { vehicle } = context.task;
    const { sensor, limits } = vehicle;
    const hull = context.dynamics.model as Hull;
    const aside = bearings.map((bearing) => wrapAngle(bearing - (sensor.mount?.yaw ?? 0) - from.yaw));
    const swings = [1, -1].flatMap((side) => {
      const beyond = Math.max(...aside.map((angle) => side * angle)) - HALF_SECTOR * sensor.sector;
      return beyond > 0 ? side * (beyond + (SWEEPS / 2) * sensor.sweepTime * limits.maxTurnRate) : [];
    });
    if (swings.length === 0 || seesAllRound(vehicle)) {
      const stemming = { start: 0, states: uncheckedEnding(from, hull) };
      const steps = stemming.states.length - 1 + Math.ceil((SWEEPS * sensor.sweepTime) / STEP);
      return { states: statesBetween(stemming, 0, steps) };
    }

    const turns = (lead: MotionState[], headings: number[][], mayBack: boolean): Candidate[] =>
      headings.map((each) => ({
        lead,
        states: [...lead.slice(0, -1), ...turnThrough(lead.at(-1)!, each, hull, mayBack)],
      }));
    const unit = Math.max(context.sightReach, (DRIFT_SHARE * norm(...hull.current) * Math.PI) / limits.maxTurnRate);
    const runs = RUNS.map((share) => runUpstream(from, share * unit, hull));
    // Many hulls steer badly astern, so a look drifts where it would have to back, if there is room for that.
    const looks = [false, true].flatMap((mayBack) => [
      ...turns([from], [[...swings, 0], ...CIRCLES], mayBack).sort((a, b) => a.states.length - b.states.length),
      ...runs.flatMap((run) => turns(run, CIRCLES, mayBack)),
    ]);
    const isFirst = this.first === undefined;
    this.first ??= from;
    const look = looks.find(
      ({ states }) => (this.isTrusted(states, hull) || states.every(visibility.watch(from))) && isSafe(states),
    );
    // At first the current is known too poorly for a long drift. The run there shows more of it.
    return look && (isFirst && look.lead.length > 1 ? { states: look.lead, isLeadIn: true } : { states: look.states });
  }

  private isTrusted(states: MotionState[], { current }: Hull): boolean {
    const downstream = ({ x, y }: MotionState): number => (x * current[0] + y * current[1]) / norm(...current);
    const slack = TRUSTED_SIGMAS * this.context.task.vehicle.trackingSigma;
    const limit = Math.max(downstream(this.first!), downstream(states[0])) + slack;
    return (
      this.visibility.trust.launchPlace !== undefined &&
      states.every((state) => downstream(state) <= limit || this.visibility.hasLookedToward(state, current))
    );
  }
}

function runUpstream(from: MotionState, metres: number, hull: Hull): MotionState[] {
  const { limits, current } = hull;
  const [x, y] = [0, 1].map((axis) => -current[axis] / norm(...current));
  const target = { x: from.x + 2 * metres * x, y: from.y + 2 * metres * y, z: from.z, speed: limits.maxSpeed };
  const [states, state] = [[from], from.clone()];
  const gained = (): number =>
    (state.x - from.x) * x + (state.y - from.y) * y + state.speed ** 2 / (2 * limits.maxAcceleration);
  for (; gained() < metres && states.length * STEP < MAX_RUN; states.push(state.clone())) hull.steer(state, target);
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}

/** A hull that lies stern to the current backs up it, but only as far as `place`, where it has already been. */
export function backTo(place: Vec3, from: MotionState, hull: MotionModel): MotionState[] | undefined {
  const { limits, current } = hull;
  if (!current || from.speed > 0) return undefined;
  const [x, y] = [0, 1].map((axis) => -current[axis] / norm(...current));
  const [states, state] = [[from], from.clone()];
  const isBacking = x * Math.cos(from.yaw) + y * Math.sin(from.yaw) < 0;
  const left = (): number => (place[0] - state.x) * x + (place[1] - state.y) * y;
  if (!isBacking || left() < MIN_BACKING) return undefined;
  for (; left() > 0 && states.length * STEP < MAX_RUN; states.push(state.clone()))
    crab(state, 0, limits.maxSpeed * x, limits.maxSpeed * y, current, limits);
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}

/** `headings` count from the yaw of `from`. */
function turnThrough(from: MotionState, headings: number[], hull: Hull, mayBack: boolean): MotionState[] {
  const { limits, current } = hull;
  const gain = RETURN_GAIN * limits.maxTurnRate;
  const [states, state] = [[from], from.clone()];
  headings.forEach((heading, i) => {
    const angle = heading - (headings[i - 1] ?? 0);
    const steps = Math.ceil(Math.abs(angle) / (limits.maxTurnRate * STEP));
    for (let step = 0; step < steps; step++) {
      const [x, y] = [gain * (from.x - state.x), gain * (from.y - state.y)];
      const drifts = !mayBack && (x - current[0]) * Math.cos(state.yaw) + (y - current[1]) * Math.sin(state.yaw) < 0;
      crab(state, angle / steps, drifts ? current[0] : x, drifts ? current[1] : y, current, limits);
      states.push(state.clone());
    }
  });
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}
