import { halfSizeOf, type Placement } from '../geometry/hull.ts';
import { transform } from '../geometry/transform.ts';
import { add, clamp, dot, norm, scaled, subtract, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { REACTION, StoppingRoom } from '../motion/stopping-room.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { ONLY_OBSTACLES, type RiskCheck } from '../safety/risk-check.ts';

/** Seconds that are allowed for a link's lag, and sigmas for the error of a measured speed, so that the guard need not act. */
const [LAG, SPEED_SIGMAS] = [0.3, 3];
/** Below this share of the top speed, the vehicle is not worth moving. */
const CRAWL = 0.02;

/** The steepest that a vehicle eases away from what it slides along. */
const MAX_EASING = 0.7;

/** Quick measures of the room round the vehicle, for shaping what is proposed. Nothing depends on their being right. */
export class Leeway {
  /** Whether the last thing found to be in the way was the geofence or a zone. */
  isZone = false;
  private readonly context: PlanningContext;
  private readonly check: RiskCheck;
  private readonly stopping: StoppingRoom;

  constructor({ context, obstacles }: Snapshot) {
    this.context = context;
    this.check = obstacles.check;
    this.stopping = new StoppingRoom(context.task.vehicle);
  }

  /** Metres between the sides of a vehicle at that place, lined up with its way, and the nearest hazard. */
  gapAt(x: number, y: number, z: number): number {
    const { vehicle } = this.context.task;
    const slack = vehicle.radius - halfSizeOf(vehicle)[1];
    const zones = this.context.zones.clearance(...transform([x, y, z], this.check.surroundings.frame));
    return Math.min(zones, this.check.roomAt(x, y, z, ONLY_OBSTACLES) - this.check.slack + slack);
  }

  /** How far the body can go along the unit vector `way` before it comes within `margin` of a hazard. It looks `most` metres. */
  runAlong(from: Required<Placement>, way: Vec3, most: number, margin: number = 0): number {
    const place = { x: from.x, y: from.y, z: from.z, yaw: from.yaw, pitch: from.pitch };
    let gap = this.check.roomOf(place) - margin;
    for (let run = 0; run + gap < most;) {
      const [before, stride] = [gap, Math.max(gap, this.context.scale / 2)];
      [place.x, place.y, place.z] = add(toVec3(from), scaled(way, run + stride));
      gap = this.check.roomOf(place) - margin;
      if (gap < Math.min(0, before) - 1e-9) {
        this.noteKind(place, gap + margin);
        return run + (stride * Math.max(0, before)) / (before - gap);
      }
      run += stride;
    }
    return Infinity;
  }

  /** `speed`, or less if the vehicle could not otherwise stop well short of what lies along the unit vector `way`. */
  speedAlong(from: MotionState, way: Vec3, speed: number): number {
    const needed = this.roomToStop(speed);
    const run = this.runAlong(from, way, needed);
    return run >= needed ? speed : this.speedWithin(run);
  }

  /**
   * `velocity`, without as much of its part toward the nearest hazard as could not be stopped in time. As it goes along that
   * hazard, it eases out to a berth that is `wider` by some metres.
   */
  slidAlong(from: MotionState, velocity: Vec3, wider: number): Vec3 {
    const { x, y, z } = from;
    const [gap, speed] = [this.check.roomOf(from), norm(...velocity)];
    if (speed === 0 || gap >= this.roomToStop(speed) + wider) return velocity;
    const step = this.context.scale;
    const nearing = (dx: number, dy: number, dz: number): number =>
      this.gapAt(x - dx, y - dy, z - dz) - this.gapAt(x + dx, y + dy, z + dz);
    // A pilot who keeps one level is not taken off it.
    const slope: Vec3 = [nearing(step, 0, 0), nearing(0, step, 0), velocity[2] === 0 ? 0 : nearing(0, 0, step)];
    const toward = scaled(slope, 1 / (norm(...slope) || 1));
    const along = Math.sqrt(Math.max(0, speed ** 2 - dot(velocity, toward) ** 2));
    const spare = gap - (wider * along) / speed;
    const easing = along * clamp((this.berth - spare) / step, 0, MAX_EASING);
    const excess = dot(velocity, toward) - this.speedWithin(spare) + easing;
    if (excess <= 0) return velocity;
    this.noteKind(from, gap);
    return subtract(velocity, scaled(toward, excess));
  }

  /** The run that a stop from `speed` takes, and the berth that is to be left after it. */
  roomToStop(speed: number): number {
    const { stopping, doubt, lag } = this;
    return this.berth + stopping.at(speed + doubt, lag) - stopping.at(doubt, lag);
  }

  /** Walls prove thicker from close by, so a head-on stop leaves a cell more than the risk needs. */
  private get berth(): number {
    return Math.max(this.context.sightMargin + this.context.scale, this.stopping.at(this.doubt, LAG));
  }

  /** On streamed setpoints, the vehicle may go on for as long as it keeps to the last. */
  private get lag(): number {
    const { seconds = 0, overrun = 1 } = this.context.task.coast ?? {};
    return Math.max(LAG, seconds * overrun);
  }

  private get doubt(): number {
    return SPEED_SIGMAS * this.stopping.velocityNoise;
  }

  /** The inverse of `roomToStop`. */
  private speedWithin(run: number): number {
    const { maxAcceleration: braking, maxSpeed } = this.context.task.vehicle.limits;
    const lead = braking * (REACTION + this.lag) + this.doubt + this.stopping.velocityNoise;
    const speed = Math.sqrt(lead ** 2 + 2 * braking * Math.max(0, run - this.berth)) - lead;
    return speed < CRAWL * maxSpeed ? 0 : speed;
  }

  private noteKind(place: Point, gap: number): void {
    this.isZone =
      this.context.zones.clearance(...transform(toVec3(place), this.check.surroundings.frame)) <= gap + 1e-9;
  }
}
