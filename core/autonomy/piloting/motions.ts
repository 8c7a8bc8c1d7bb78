import { turned } from '../geometry/transform.ts';
import { clamp, distance, dot, norm, scaled, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionState, type MotionModel } from '../motion/model.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { movesSideways, stepAlongNose, stepSideways, velocityOf } from './handling.ts';
import { Leeway } from './leeway.ts';
import type { PilotLimit, Sticks } from './sticks.ts';
import { WallAssist } from './wall-assist.ts';

/** Seconds of a motion that are made. What is not sent may serve as its backup. */
const SECONDS = 2;
/** A way is pursued this many seconds ahead, and by at least this many times the map's scale. */
const [PURSUIT_SECONDS, PURSUIT_SCALES] = [0.5, 3];
/** With care, it goes at this share of the speed asked, and not at all until it is within this many radians of its way. */
const [CAREFUL_PACE, LINED_UP] = [0.4, 0.2];
/** A change of this share of the speed asked is worth telling the pilot of. */
const NOTICED = 0.1;

/** The states of one way to answer the sticks, and what kept it from doing just as they ask. */
export interface PilotMotion {
  states: MotionState[];
  limit?: PilotLimit;
}

/** Makes the motions that answer a pilot's sticks from one state. Each slows in time for what lies straight ahead. */
export class Motions {
  readonly leeway: Leeway;
  private readonly snapshot: Snapshot;
  private readonly from: MotionState;
  private readonly vehicle: VehicleSpec;
  private readonly model: MotionModel;
  private readonly sentSteps: number;
  /** What has held back the step that is being made. */
  private limit: PilotLimit | undefined;

  /** A limit counts only within the first `sentSteps`. */
  constructor(snapshot: Snapshot, from: MotionState, sentSteps: number) {
    this.snapshot = snapshot;
    this.from = from;
    this.sentSteps = sentSteps;
    this.leeway = new Leeway(snapshot);
    this.vehicle = snapshot.context.task.vehicle;
    this.model = snapshot.context.dynamics.model;
  }

  /** As the sticks ask. A vehicle that moves sideways slides along what it meets, at a berth that is `wider` by some metres. */
  asAsked(sticks: Sticks, wider: number = 0): PilotMotion {
    const { vehicle, model, leeway } = this;
    const turn = sticks.turn * model.limits.maxTurnRate * STEP;
    return this.rollOut((state) => {
      const asked = velocityOf(sticks, state, vehicle);
      if (!movesSideways(vehicle)) {
        const speed = Math.sign(sticks.forward) * norm(...this.slowed(state, asked));
        return stepAlongNose(state, { speed, turn, up: sticks.up, maxSlope: this.snapshot.visibility.maxSlope }, model);
      }
      const slid = leeway.slidAlong(state, asked, wider);
      const velocity = this.slowed(state, slid);
      const change = distance(slid, asked) / norm(...asked);
      const isSliding =
        norm(...velocity) > NOTICED * norm(...asked) &&
        dot(slid, asked) < (1 - NOTICED ** 2) * norm(...slid) * norm(...asked);
      if (change > NOTICED) this.limit = leeway.isZone ? 'zone' : isSliding ? 'sliding' : 'obstacle';
      stepSideways(state, velocity, turn, model);
    });
  }

  /**
   * Along `path` at `speed`. A vehicle that moves sideways still turns as the sticks ask. Any other, if it `isCareful`, goes
   * only as its nose comes round to the way.
   */
  along(path: Vec3[], speed: number, sticks: Sticks, isCareful: boolean): MotionState[] {
    const { scale } = this.snapshot.context;
    const { turningRadius = 0, maxTurnRate } = this.model.limits;
    const mayPivot = !movesSideways(this.vehicle) && !turningRadius && !this.model.current;
    let at = 0;
    return this.rollOut((state) => {
      const turning = movesSideways(this.vehicle) ? 0 : Math.max(turningRadius, state.speed / maxTurnRate);
      const reach = Math.max(PURSUIT_SCALES * scale, PURSUIT_SECONDS * state.speed, turning);
      while (at < path.length - 1 && distance(path[at], toVec3(state)) < reach) at++;
      const course = Math.atan2(path[at][1] - state.y, path[at][0] - state.x);
      const facing = mayPivot ? clamp(1 - Math.abs(wrapAngle(course - state.yaw)) / LINED_UP, 0, 1) : 1;
      const pace = distance(path[at], toVec3(state)) < scale ? 0 : isCareful ? CAREFUL_PACE * facing : 1;
      this.steer(state, course, pace * speed, sticks.up, sticks.turn * maxTurnRate * STEP);
    }).states;
  }

  /** Along the wall, at the part of the sticks' speed that lies that way. Undefined with no wall in reach. */
  alongWall(sticks: Sticks): MotionState[] | undefined {
    const { from, vehicle } = this;
    const { maxSpeed, maxTurnRate } = this.model.limits;
    const wall = new WallAssist(this.snapshot, from, sticks.wall!, SECONDS * maxSpeed);
    const bearing = wall.bearingFrom(from);
    if (bearing === undefined) return undefined;
    // The wall is on the left of a vehicle that moves to the right as it faces it.
    const rightward = -turned(velocityOf(sticks, from, vehicle), -bearing)[1];
    const [hand, mostTurn] = [rightward < 0 ? -1 : 1, maxTurnRate * STEP];
    const speed = movesSideways(vehicle) ? Math.abs(rightward) : sticks.forward * maxSpeed;
    // The nose keeps to the wall, or to the way along it, so that the same sticks go on meaning the same round a bend.
    const aside =
      Math.abs(sticks.left) > Math.abs(sticks.forward) ? 0 : (-Math.sign(sticks.forward) * hand * Math.PI) / 2;
    return this.rollOut((state) => {
      const error = wrapAngle((wall.bearingFrom(state) ?? state.yaw - aside) + aside - state.yaw);
      const turn = sticks.turn * mostTurn || clamp(error * STEP, -mostTurn, mostTurn);
      this.steer(state, wall.courseFrom(state, hand), speed, sticks.up, turn);
    }).states;
  }

  /** One step on `course`. `up` and `turn` are for a vehicle that moves sideways: any other keeps its level, and faces its way. */
  private steer(state: MotionState, course: number, speed: number, up: number, turn: number): void {
    const { model } = this;
    const [x, y] = [Math.cos(course), Math.sin(course)];
    if (movesSideways(this.vehicle))
      return stepSideways(state, this.slowed(state, [speed * x, speed * y, up * model.limits.maxSpeed]), turn, model);
    const ahead = model.current ? course : state.yaw;
    const allowed = norm(...this.slowed(state, [speed * Math.cos(ahead), speed * Math.sin(ahead), 0]));
    const reach = Math.max(2 * (model.limits.turningRadius ?? 0), model.limits.maxSpeed / model.limits.maxTurnRate);
    model.steer(state, { x: state.x + reach * x, y: state.y + reach * y, z: state.z, speed: allowed });
  }

  private slowed(state: MotionState, velocity: Vec3): Vec3 {
    const speed = norm(...velocity);
    if (speed === 0 || this.model.limits.minSpeed > 0) return velocity;
    const share = Math.min(1, this.leeway.speedAlong(state, scaled(velocity, 1 / speed), speed) / speed);
    if (share < 1 - NOTICED) this.limit = this.leeway.isZone ? 'zone' : 'obstacle';
    return scaled(velocity, share);
  }

  private rollOut(step: (state: MotionState) => void): PilotMotion {
    const [states, state] = [[this.from], this.from.clone()];
    let limit: PilotLimit | undefined;
    for (this.limit = undefined; states.length <= this.sentSteps + SECONDS / STEP; states.push(state.clone())) {
      step(state);
      if (states.length <= this.sentSteps) limit = this.limit;
    }
    return { states, limit };
  }
}
