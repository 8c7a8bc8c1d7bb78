import { halfSizeOf, type Placement } from '../geometry/hull.ts';
import { clamp, distance, gap, norm, RADIANS_PER_DEGREE, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { knownObstacles } from '../mapping/obstacles.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import { describeTrafficCover } from '../reporting/encounters.ts';
import { seesAllRound } from '../motion/look-round.ts';
import { PlanningContext } from '../planning/planning-context.ts';
import type { Task } from '../tasks/task.ts';

/** Of the sensor's vertical field, the share on each side of its axis that is counted on. Its edges are sampled thinly. */
const HALF_FIELD = 0.45;
/** Radians. Keeps the tangent of a half field finite. */
const STEEPEST = 1.35;
/** A sensor that cannot show the body's whole height within this share of its range is a level scanner. */
const USEFUL_RANGE = 0.5;
/** So is one tall beam, which cannot tell heights apart, if it shows that height only from this many times as far off. */
const USEFUL_RUN = 4;
/** A vehicle that cannot stop must be able to circle, on either side: two turning radii, and a quarter to spare. */
const CIRCLE_RADII = 2.5;
/** Cells beyond its reach in which the space beside a vehicle that cannot turn to look is trusted. */
const BESIDE_CELLS = 2;
/** A level run that bends ends nearer its start than its length: at this share of it, or more. */
const CHORD_SHARE = 0.9;
/** Metres that a state may be above or below the start of its path, and still count as level with it. */
const LEVEL = 1e-6;
/** Sigmas of tracking error by which a hull has drifted when a current shows. */
const CARRIED_SIGMAS = 3;
/** A hull is short if it turns right round within its own width of its sides, or this many sigmas of tracking error. */
const SHORT_SIGMAS = 7;
/** Any other may swing its stern unseen by this share of its width. */
const LONG_SWING = 0.75;
/** A hull eases ahead by this many times the reach that must have been seen. That puts its stern in water that was in view. */
export const EASE_REACHES = 1.6;

/** The space that no turn can show a sensor at launch, in metres. Searoom takes it on trust. */
export interface BlindSpot {
  /** Only the sensor's own level need be seen, throughout the run. */
  levelOnly: boolean;
  /** How far it reaches above and below the launch point. */
  height: number;
  /** How far it reaches to each side, and how far the vehicle flies level. */
  radius: number;
  run: number;
  /** A vehicle that can neither turn on the spot nor see all round must trust all sides, out to this far. Else 0. */
  circle: number;
  /** Rise over run of the edges of the sensor's field. */
  up: number;
  down: number;
}

export function blindSpotOf({ task, dynamics, sightReach, sightMargin }: PlanningContext): BlindSpot {
  const { sensor, limits } = task.vehicle;
  const sightHeight = halfSizeOf(task.vehicle)[2] + sightMargin;
  const [up, down] = [1, -1].map((side) =>
    Math.tan(clamp(HALF_FIELD * sensor.verticalField + side * (sensor.mount?.pitch ?? 0), 0, STEEPEST)),
  );
  const height = sightHeight + task.map.resolution + Math.abs(sensor.mount?.position[2] ?? 0);
  const run = height / Math.min(up, down);
  const levelOnly =
    dynamics.model.holdsZ || run > USEFUL_RANGE * sensor.range || (sensor.beamHeight > 0 && run > USEFUL_RUN * height);
  const cannotLook = (limits.minSpeed > 0 || !!limits.turningRadius) && !seesAllRound(task.vehicle);
  const beside = sightReach + BESIDE_CELLS * task.map.resolution + Math.max(0, sensor.mount?.position[0] ?? 0);
  const loiter = (CIRCLE_RADII * limits.minSpeed) / dynamics.model.limits.maxTurnRate;
  const circle = !cannotLook ? 0 : limits.minSpeed > 0 ? loiter + sightReach - sightHeight + height : beside;
  const radius = Math.min(sensor.range, levelOnly ? sightHeight / Math.min(up, down) : run);
  return {
    levelOnly,
    height,
    radius,
    // A hull's stern dips as it begins to climb, so that too must have left what is trusted.
    run: Math.max(radius, limits.minSpeed > 0 ? 0 : circle) + (task.vehicle.hull && !levelOnly ? sightReach : 0),
    circle,
    up,
    down,
  };
}

/** Why the sensor cannot show the way ahead at the vehicle's own level, if it cannot. */
export function whyBlindAhead(vehicle: VehicleSpec): string | undefined {
  const [{ sensor }, [, , height]] = [vehicle, halfSizeOf(vehicle)];
  const pitch = sensor.mount?.pitch ?? 0;
  const miss = Math.abs(pitch) - sensor.verticalField / 2;
  // A beam that is still within a quarter of the body's height of level, at half its range, will do.
  if (miss <= Math.atan(height / sensor.range)) return undefined;
  const degrees = (angle: number): string => `${Math.round(Math.abs(angle) / RADIANS_PER_DEGREE)}°`;
  const field = `${degrees(pitch)} ${pitch > 0 ? 'up' : 'down'} and its field is ${degrees(sensor.verticalField)} tall`;
  return `the sensor points ${field}, so it cannot see what lies straight ahead`;
}

/** What the operator must check by eye before a launch. `isBinned` is for a link that gives one range per bin of bearing. */
export function describeBlindSpot(task: Task, isBinned = false): string {
  const context = new PlanningContext(task, knownObstacles([]));
  const { levelOnly, height, radius, circle } = blindSpotOf(context);
  const metres = (length: number): string => `${(Math.ceil(10 * length) / 10).toFixed(1)} m`;
  const body = levelOnly ? halfSizeOf(task.vehicle)[2] + context.sightMargin : height;
  const room = `Check that nothing lies within ${metres(body)} above or below its centre, out to ${metres(radius)}.`;
  return [
    `The sensor cannot see just above and below the vehicle, so that space is taken on trust. ${room}`,
    levelOnly
      ? 'It stays blind there for the whole run, so a sill or overhang outside its beam can be hit anywhere.'
      : 'It flies level until it has left.',
    ...(task.vehicle.model === 'unicycle' ? [describeCarry(task.vehicle, metres)] : []),
    ...(task.vehicle.hull && circle === 0 && !seesAllRound(task.vehicle) ? [describeSwing(context, metres)] : []),
    ...(circle > 0 ? [`It cannot turn to look round, so check all sides too, out to ${metres(circle)}.`] : []),
    describeTrafficCover(task.vehicle, task.planner.period, isBinned),
  ].join(' ');
}

/** How far from its sides a hull may swing its stern unseen at launch: all the way, if it is short. */
function trustedSwingOf(vehicle: VehicleSpec): number {
  const [, width] = halfSizeOf(vehicle);
  const whole = vehicle.radius - width;
  return whole <= Math.max(2 * width, SHORT_SIGMAS * vehicle.trackingSigma) ? whole : 2 * width * LONG_SWING;
}

function describeSwing({ task, sightMargin }: PlanningContext, metres: (length: number) => string): string {
  const beside = metres(trustedSwingOf(task.vehicle) + sightMargin);
  return `It cannot see beside its hull, so check ${beside} to each side too. It eases ahead before it turns, so point it at open water.`;
}

function describeCarry(vehicle: VehicleSpec, metres: (length: number) => string): string {
  const { limits, trackingSigma, radius, hull } = vehicle;
  // It drifts until the current shows, and then through a quarter turn in which its thrust counts for half.
  const carried = CARRIED_SIGMAS * trackingSigma + ((limits.maxSpeed / 3) * Math.PI) / 4 / limits.maxTurnRate;
  const swing = hull ? `, and the turn swings its stern out by ${metres(radius - hull.half[1])}` : '';
  return `A current of a third of its speed carries it about ${metres(carried)} before it can stem that${swing}, so leave that much more room downstream.`;
}

/** The one exemption from seeing before entering. It holds for level flight alone, and ends for good once it is left. */
export class LaunchTrust {
  readonly spot: BlindSpot;
  private readonly context: PlanningContext;
  private launch: Vec3 | undefined;
  private launchYaw = 0;
  private last: Vec3 | undefined;
  private travelled = 0;
  private levelUntil = 0;
  private hasLeft = false;

  constructor(context: PlanningContext) {
    this.context = context;
    this.spot = blindSpotOf(context);
  }

  /** Metres that the vehicle has still to fly before it may climb or dive. */
  get levelRun(): number {
    return this.context.dynamics.model.holdsZ ? 0 : Math.max(0, this.spot.run - this.travelled);
  }

  /** Where it was launched, until it has left there. */
  get launchPlace(): Vec3 | undefined {
    return this.hasLeft ? undefined : this.launch;
  }

  /** Metres for which plans are to stay level after `levelOff`. */
  get levellingRun(): number {
    return Math.max(0, this.levelUntil - this.travelled);
  }

  /** Has the vehicle fly level again, as after launch, so that its sensor shows what lies above and below the way. */
  levelOff(): void {
    if (this.levellingRun === 0) this.levelUntil = this.travelled + this.spot.radius;
  }

  /** Call this with each point from which a path starts. */
  moveTo({ x, y, z, yaw = 0 }: Placement): void {
    const here: Vec3 = [x, y, z];
    if (!this.launch) [this.launch, this.launchYaw] = [here, yaw];
    // Shorter moves are only the vehicle keeping its place.
    const step = distance((this.last ??= here), here);
    if (step > this.context.scale / 2) [this.travelled, this.last] = [this.travelled + step, here];
    const extent = Math.max(this.spot.radius, this.spot.circle) + this.context.sightReach + this.context.scale;
    this.hasLeft ||= norm(x - this.launch[0], y - this.launch[1], 0) > extent;
  }

  /** Whether a path from `from` may be at `point`, for a sensor that could not show what it would climb or dive into. */
  allowsHeight(point: Point, from: Point): boolean {
    return isLevel(point, from) || norm(point.x - from.x, point.y - from.y, 0) >= CHORD_SHARE * this.levelRun;
  }

  /** Whether a hull's stern is still on the line that it lay on at launch, or if it `maySwing`, close beside that. */
  coversStern({ x, y, yaw }: Required<Placement>, maySwing: boolean): boolean {
    const [{ launchPlace, launchYaw }, { vehicle }] = [this, this.context.task];
    const [length, width] = halfSizeOf(vehicle);
    if (!launchPlace) return false;
    const aside = (y - launchPlace[1]) * Math.cos(launchYaw) - (x - launchPlace[0]) * Math.sin(launchYaw);
    const [sin, cos] = [Math.sin(yaw - launchYaw), Math.cos(yaw - launchYaw)];
    return (
      Math.abs(aside - length * sin) + width * Math.abs(cos) <= width + LEVEL + (maySwing ? trustedSwingOf(vehicle) : 0)
    );
  }

  /** Whether the unseen cell counts as clear for a path from `from` that is at `point`. */
  covers(i: number, j: number, k: number, point: Point, from: Point): boolean {
    if (this.hasLeft) return false;
    const { map, vehicle } = this.context.task;
    const [x, y, z] = this.launch ?? toVec3(from);
    const size = map.resolution;
    const run = norm((i + 0.5) * size - x, (j + 0.5) * size - y, 0);
    const eye = z + (vehicle.sensor.mount?.position[2] ?? 0);
    const rise = gap(eye, k * size, (k + 1) * size);
    // The vehicle wanders a little before its first trajectory, so the spot gets a cell to spare.
    if (rise > this.spot.height + size) return false;
    const isAbove = (k + 0.5) * size > z;
    if (run < this.spot.circle) return isLevel(point, from);
    const draws = (isAbove ? 1 : -1) * (point.z - from.z) > LEVEL;
    return !draws && run < this.spot.radius + size && rise > run * (k * size > eye ? this.spot.up : this.spot.down);
  }
}

function isLevel(point: Point, from: Point): boolean {
  return Math.abs(point.z - from.z) <= LEVEL;
}
