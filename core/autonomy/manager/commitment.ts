import { clamp, norm, subtract, toVec3, distance, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import type { Pose } from '../geometry/pose.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import {
  indexAt,
  stateAt,
  stateBetween,
  statesBetween,
  uncheckedEnding,
  type Trajectory,
} from '../motion/trajectory.ts';
import { measuredState, waitingState } from '../motion/vehicle.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { Dispatch } from '../reporting/reports.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** Gaussian tracking error exceeds this many sigmas, in three dimensions, once in 65,000 samples. */
const STRAY_SIGMAS = 5;
/** A vehicle with no trajectory that is within this many of the path that it had has stopped on that. */
const ON_PATH_SIGMAS = 4;
/** Seconds by which a report's stamp and a trajectory's clock may disagree. */
const TIMING_ERROR = STEP / 2;
/** Metres. Keeps a profile with no tracking error from restarting at every rounding. */
const MIN_STRAY = 0.02;

/** The trajectory that the vehicle is flying, as far as the manager knows. */
export class Commitment {
  private current: Dispatch | undefined;
  /** Sent, but perhaps dropped on the way for being late. */
  private recent: Dispatch[] = [];
  private nextId = 1;
  /** The current for which the last trajectory was made. */
  private plannedFor: Vec3 = [0, 0, 0];
  private readonly context: PlanningContext;
  /** The one that it had before it was held. It has stopped somewhere along that. */
  private left: Dispatch | undefined;
  private t = -Infinity;
  private readonly strays: MotionState[] = [];

  constructor(context: PlanningContext) {
    this.context = context;
  }

  /** Whether the vehicle has no trajectory. */
  get isWaiting(): boolean {
    return this.current === undefined;
  }

  /** Call this with each report. `isFlying` is unset while the vehicle is held or piloted. */
  measure(navigation: Navigation, isFlying: boolean): void {
    const { expectedError, dynamics, task } = this.context;
    const isAstray = isFlying && this.strayOf(navigation) > 0;
    this.t = navigation.t;
    expectedError.follow(navigation.t, isFlying && !isAstray && dynamics.motionNoise ? this.current : undefined);
    if (isAstray) this.strays.push(measuredState(navigation, task.vehicle));
  }

  /** The measured states, since the last call, that were further off than the profile explains. */
  takeStrays(): MotionState[] {
    return this.strays.splice(0);
  }

  /** The time from which the trajectory neither moves nor turns. */
  get stillFrom(): number {
    const { start = -Infinity, states = [] } = this.current ?? {};
    return Math.max(
      this.t,
      start + STEP * (1 + states.findLastIndex(({ speed, yaw }) => speed > 0 || yaw !== states.at(-1)!.yaw)),
    );
  }

  /** The time at which the trajectory ends. */
  get end(): number {
    return this.current ? this.current.start + (this.current.states.length - 1) * STEP : -Infinity;
  }

  get hasEnded(): boolean {
    return this.t >= this.end;
  }

  /** Takes note of which dispatch the vehicle really has (0 for none), and returns whether that is the last one sent. */
  confirm(id: number, navigation: Navigation): boolean {
    const expected = this.current;
    this.left = expected ?? this.left;
    this.current = this.recent.find((dispatch) => dispatch.id === id);
    // A vehicle at rest away from its trajectory's end sets off again from where it is.
    const isResting = navigation.t >= this.end && this.context.task.vehicle.limits.minSpeed === 0;
    if (isResting && this.strayOf(navigation) > 0) this.current = undefined;
    // A stop that was sent between cycles may still be on its way.
    this.recent = this.recent.filter(
      (dispatch) => dispatch === this.current || (dispatch.id > id && dispatch === expected),
    );
    return this.current === expected;
  }

  /** How far the vehicle is from where it should be, m, if that is more than the profile explains. Otherwise 0. */
  strayOf(navigation: Navigation): number {
    const error = this.errorOf(navigation) ?? 0;
    return error > STRAY_SIGMAS * this.context.task.vehicle.trackingSigma + MIN_STRAY ? error : 0;
  }

  /** Metres from the nearest place where the vehicle should be at about that time. Undefined with no trajectory then. */
  errorOf({ t, position }: Navigation): number | undefined {
    if (!this.current || t < this.current.start - TIMING_ERROR) return undefined;
    const index = Math.max(0, (t - this.current.start) / STEP);
    const [before, after] = statesBetween(this.current, Math.floor(index), Math.floor(index) + 1);
    const { x, y, z, vx, vy, vz, speed } = stateBetween(before, after, index % 1, 1);
    const [dx, dy, dz] = subtract(position, [x, y, z]);
    const early = clamp((dx * vx + dy * vy + dz * vz) / (speed * speed || 1), -TIMING_ERROR, TIMING_ERROR);
    return norm(dx - vx * early, dy - vy * early, dz - vz * early);
  }

  /** Metres by which the current, as it is now estimated, would have carried a drifting hull off its trajectory. */
  carriedOff({ t, current = [0, 0, 0] }: Navigation): number {
    return this.current ? distance(current, this.plannedFor) * (t - this.current.start) : 0;
  }

  /** Whether the vehicle, if it keeps to its trajectory, has yet to pass within `reach` of any of `points` (x, y, z in turn). */
  passesNear(navigation: Navigation, points: ArrayLike<number>, reach: number): boolean {
    if (points.length === 0 || !this.current || this.strayOf(navigation) > 0) return false;
    const { states } = this.ahead(navigation, 0);
    const swings = this.context.task.vehicle.hull !== undefined;
    for (const { x, y, z, speed, yaw } of states)
      for (let i = 0; (speed > 0 || (swings && yaw !== states[0].yaw)) && i < points.length; i += 3)
        if (norm(points[i] - x, points[i + 1] - y, points[i + 2] - z) < reach) return true;
    return false;
  }

  /** The states from now to the trajectory's end, and for `seconds` at least. `withLap` makes that a whole loiter circle. */
  ahead(navigation: Navigation, seconds: number, withLap: boolean = false): { start: number; states: MotionState[] } {
    const { model } = this.context.dynamics;
    const lap = withLap && model.limits.minSpeed > 0 ? (2 * Math.PI) / model.limits.maxTurnRate : 0;
    const steps = Math.round(Math.max(seconds, lap) / STEP);
    if (!this.current) {
      const waiting = waitingState(this.placeKept(navigation), model);
      // A hull cannot wait across a current. It is carried off until it has turned to stem that.
      if (model.current) {
        const turn = { start: navigation.t, states: uncheckedEnding(waiting, model) };
        return { ...turn, states: statesBetween(turn, 0, Math.max(steps, turn.states.length - 1)) };
      }
      // Until its first trajectory begins, a vehicle stays where it is, even one that cannot stop once released.
      return { start: navigation.t, states: new Array<MotionState>(steps + 1).fill(waiting) };
    }
    const now = Math.max(0, indexAt(this.current, navigation.t));
    const states = statesBetween(this.current, now, Math.max(now + steps, this.current.states.length - 1));
    return { start: this.current.start + now * STEP, states };
  }

  /** The next `seconds`, if the vehicle's measured errors of position and velocity go uncorrected. */
  ifUncorrected(navigation: Navigation, seconds: number): MotionState[] {
    const states = this.ahead(navigation, seconds).states.slice(0, 1 + Math.round(seconds / STEP));
    const due = (this.current && stateAt(this.current, navigation.t)) ?? states[0];
    const [error, rate] = [
      subtract(navigation.position, toVec3(due)),
      subtract(navigation.velocity, [due.vx, due.vy, due.vz]),
    ];
    return states.map((state, i) => {
      const moved = state.clone();
      [moved.x, moved.y, moved.z] = toVec3(state).map((value, axis) => value + error[axis] + rate[axis] * i * STEP);
      return moved;
    });
  }

  /** Takes note of a trajectory that is about to be sent. */
  record({ start, states }: Trajectory, validUntil: number): Dispatch {
    this.current = { id: this.nextId++, start, states, validUntil };
    this.plannedFor = this.context.dynamics.model.current ?? [0, 0, 0];
    this.recent.push(this.current);
    return this.current;
  }

  /** A held vehicle keeps a place on the path that it had. Taking its measured one would count its tracking error twice. */
  private placeKept(navigation: Navigation): Pick<Pose, 'position' | 'yaw'> {
    const { task, dynamics } = this.context;
    const { radius, trackingSigma } = task.vehicle;
    const offOf = (state: MotionState): number =>
      distance(toVec3(state), navigation.position) + radius * Math.abs(wrapAngle(state.yaw - navigation.yaw));
    const nearest = this.left?.states.reduce((best, state) => (offOf(state) < offOf(best) ? state : best));
    const isOnPath = nearest && !dynamics.model.current && offOf(nearest) < ON_PATH_SIGMAS * trackingSigma;
    return isOnPath ? { position: toVec3(nearest), yaw: nearest.yaw } : navigation;
  }
}
