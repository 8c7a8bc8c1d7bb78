import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { PlacedHull } from '../autonomy/geometry/hull.ts';
import { placePoints, rotate } from '../autonomy/geometry/pose.ts';
import {
  add,
  clamp,
  distance,
  norm,
  RADIANS_PER_DEGREE,
  scaled,
  toVec3,
  wrapAngle,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import { oneRayPerBin } from '../autonomy/mapping/bins.ts';
import { toleranceOf } from '../autonomy/mapping/echo-support.ts';
import { boundMet } from '../autonomy/mapping/rays.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { MotionState } from '../autonomy/motion/model.ts';
import { MARGIN_SIGMAS, REACTION, StoppingRoom } from '../autonomy/motion/stopping-room.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import { type VehicleSpec } from '../autonomy/motion/vehicle.ts';
import { waterColumnOf } from '../autonomy/planning/map-views.ts';

/** Echoes are kept for this many sweeps, so that a scanning sonar covers its sector, and for this many seconds at least. */
const KEPT_SWEEPS = 2;
const MIN_KEPT = 0.5;
/** A vehicle that keeps its place moves at up to this many sigmas of velocity error. Braking would not change that. */
const RESTING_SIGMAS = 4;
/** The way ahead narrows with distance, so that a wall alongside does not count, but never below this share of the body. */
const MIN_WIDTH = 0.5;
/** A hull's rate of turn is measured over this many seconds, so that a noisy heading does not pass for a turn. */
const TURN_SECONDS = 0.3;
/** A swing is tried at poses between which the hull's ends move this share of its width. */
const SWING_STEP = 0.25;
/** Radians. A turn is counted on for no more than this, since it may end. */
const MAX_BEND = 0.5;
/** Echoes are kept out to the room that this multiple of the top speed needs. */
const SPEED_ALLOWANCE = 2;
/** One echo may be false. This many must agree. */
const MIN_ECHOES = 2;
/** Each needs this many, itself included, within these gaps between beams. A quick sensor has more false ones to meet by chance. */
const COMPANY = { slow: { count: 3, gaps: 2 }, quick: { count: 4, gaps: 1 } };

/**
 * The layer under the planner. From raw echoes and the measured motion alone, it finds when the room to stop is running
 * out. A vehicle that cannot stop has no guard: a hold would only keep the planner from steering it clear.
 */
export class Guard {
  private readonly vehicle: VehicleSpec;
  private readonly stopping: StoppingRoom;
  /** In the odometry frame, which does not drift far in so short a time. */
  private readonly echoes: { t: number; points: Vec3[] }[] = [];
  private readonly hull: PlacedHull | undefined;
  private lag = 0;
  private last: Navigation | undefined;
  /** The reports of the last `TURN_SECONDS`, and the one before them. */
  private readonly headings: { t: number; yaw: number }[] = [];

  constructor(vehicle: VehicleSpec) {
    this.vehicle = vehicle;
    this.hull = vehicle.hull && new PlacedHull(vehicle.hull.half);
    this.stopping = new StoppingRoom(vehicle);
  }

  scan(scan: Scan): void {
    const { t, pose, points } = oneRayPerBin(scan);
    const { sensor, limits, radius } = this.vehicle;
    const kept = Math.max(MIN_KEPT, KEPT_SWEEPS * sensor.sweepTime);
    const fastest = SPEED_ALLOWANCE * limits.maxSpeed;
    const body = radius + norm(...(sensor.mount?.position ?? [0, 0, 0]));
    const reach = Math.min(sensor.range, body + this.stopping.at(fastest, this.lag) + fastest * kept);
    const near: number[] = [];
    for (let at = 0; at < points.length; at += 3)
      if (norm(points[at], points[at + 1], points[at + 2]) < reach)
        near.push(points[at], points[at + 1], points[at + 2]);
    const placed = placePoints(near, pose);
    const ends = Array.from({ length: near.length / 3 }, (_, i): Vec3 => [
      placed[3 * i],
      placed[3 * i + 1],
      placed[3 * i + 2],
    ]);
    this.echoes.push({ t, points: sensor.beamHeight > 0 ? this.withoutBounds(ends, pose.position) : ends });
    while (this.echoes[0].t < t - kept) this.echoes.shift();
  }

  /** Call this with each report. Says why the vehicle must brake now, if it must. `lag` is the link's round trip, s. */
  whyBrake(navigation: Navigation, lag: number): string | undefined {
    const { t, position, velocity, yaw } = navigation;
    const { limits, model } = this.vehicle;
    const speed = norm(...velocity);
    const turnRate = this.last && t > this.last.t ? wrapAngle(yaw - this.last.yaw) / (t - this.last.t) : 0;
    [this.lag, this.last] = [lag, navigation];
    this.headings.push({ t, yaw });
    while (this.headings[1]?.t <= t - TURN_SECONDS) this.headings.shift();
    if (limits.minSpeed > 0) return undefined;
    const isResting = speed <= RESTING_SIGMAS * this.stopping.velocityNoise;
    const swing = this.whyStopTurn(navigation, isResting ? [0, 0, 0] : velocity);
    if (swing || isResting) return swing;
    const needed = this.stopping.at(speed, lag);
    const room = this.roomAlong(position, velocity, needed);
    if (room >= needed) return undefined;
    // A vehicle brakes along its curve, so one that is turning clear has the room of that curve's chord.
    const bend = model === 'multirotor' ? 0 : clamp((turnRate * needed) / speed / 2, -MAX_BEND, MAX_BEND);
    const chord = [...rotate(velocity, { yaw: bend, pitch: 0, roll: 0 })] as Vec3;
    if (this.roomAlong(position, chord, needed) >= needed) return undefined;
    return `echoes leave ${room.toFixed(2)} m ahead, and a stop from ${speed.toFixed(2)} m/s needs ${needed.toFixed(2)} m`;
  }

  /** Whether `trajectory` runs or swings the body into echoes. After a stop, that shows that the planner still cannot see them. */
  bars({ states }: Trajectory): boolean {
    const { hull, vehicle } = this;
    const [start, sigma] = [toVec3(states[0]), this.stopping.margin / MARGIN_SIGMAS];
    const path = states.filter(({ speed, yaw }, i) => speed > 0 || (hull && i > 0 && yaw !== states[i - 1].yaw));
    const gapAt = (state: MotionState, point: Vec3): number =>
      hull?.place(state.x, state.y, state.z, state.yaw, state.pitch).distanceTo(...point) ??
      distance(toVec3(state), point) - vehicle.radius;
    const isMet = (point: Vec3): boolean => {
      const gap = gapAt(states[0], point);
      const kept = Math.min(sigma, gap - sigma);
      return gap > 0 && path.some((state) => gapAt(state, point) <= (hull ? Math.max(0, kept) : kept));
    };
    const met = this.echoes.flatMap(({ points }) => points.filter(isMet).map((point) => ({ point })));
    return this.firstBorneOut(met, start) !== undefined;
  }

  /** Says why a hull must stop turning, if it must. One that goes faster than its ends swing is judged by its way ahead. */
  private whyStopTurn(navigation: Navigation, velocity: Vec3): string | undefined {
    const { hull, radius, trackingSigma } = this.vehicle;
    const [{ t, yaw }, [before]] = [navigation, this.headings];
    if (!hull || t <= before.t) return undefined;
    const rate = wrapAngle(yaw - before.yaw) / Math.max(TURN_SECONDS, t - before.t);
    // A heading is shaken and corrected as a position is, so its rate's noise is in the same proportion.
    const noise = trackingSigma > 0 ? (hull.yawing * this.stopping.velocityNoise) / trackingSigma : 0;
    if (Math.abs(rate) <= Math.max(RESTING_SIGMAS * noise, norm(...velocity) / radius)) return undefined;
    const needed = Math.min(Math.PI, Math.abs(rate) * (REACTION + this.lag) + this.stopping.margin / radius);
    const room = this.roomToSwing(navigation, velocity, rate, needed);
    if (room === Infinity) return undefined;
    const degrees = (angle: number): string => (Math.abs(angle) / RADIANS_PER_DEGREE).toFixed(0);
    return `echoes leave ${degrees(room)}° to swing, and a stop from ${degrees(rate)}°/s needs ${degrees(needed)}°`;
  }

  /** The angle through which the hull can turn at `rate` before it has met enough echoes, if that is within `most`. */
  private roomToSwing({ position, yaw, pitch }: Navigation, velocity: Vec3, rate: number, most: number): number {
    const { radius, sensor } = this.vehicle;
    const hull = this.hull!;
    const steps = Math.ceil((most * radius) / (SWING_STEP * 2 * hull.half[1]));
    const gapAt = (angle: number, point: Vec3): number => {
      const centre = add(position, scaled(velocity, angle / Math.abs(rate)));
      return hull.place(...centre, yaw + Math.sign(rate) * angle, pitch).distanceTo(...point);
    };
    const met: { point: Vec3; room: number }[] = [];
    for (const { points } of this.echoes)
      for (const point of points) {
        if (distance(point, position) > radius * (1 + most) + sensor.noise) continue;
        // An echo from within the body is the vehicle's own frame, and one that is all but touching may be left behind.
        const kept = Math.min(sensor.noise, gapAt(0, point) / 2);
        let step = 1;
        while (step <= steps && gapAt((most * step) / steps, point) > kept) step++;
        if (step <= steps && gapAt(0, point) > 0) met.push({ point, room: (most * (step - 1)) / steps });
      }
    met.sort((a, b) => a.room - b.room);
    return this.firstBorneOut(met, position)?.room ?? Infinity;
  }

  /** A tall beam's echo from the bottom or the surface would seem to lie level ahead. */
  private withoutBounds(echoes: Vec3[], origin: Vec3): Vec3[] {
    const water = waterColumnOf(this.vehicle, this.last);
    return echoes.filter((echo) => {
      const length = distance(echo, origin);
      const half = length * Math.sin(this.vehicle.sensor.beamHeight / 2);
      return !boundMet(length, origin[2], echo[2] - half, echo[2] + half, water);
    });
  }

  /** How far the body can go along `velocity` before it has met enough echoes, if that is within `most`. */
  private roomAlong([x, y, z]: Vec3, velocity: Vec3, most: number): number {
    const [{ radius }, speed] = [this.vehicle, norm(...velocity)];
    const hull = this.hull?.place(x, y, z, this.last!.yaw, this.last!.pitch);
    const beamGap = this.vehicle.sensor.spacing ?? 0;
    const met: { point: Vec3; room: number }[] = [];
    for (const { points } of this.echoes)
      for (const point of points) {
        const dx = point[0] - x;
        const dy = point[1] - y;
        const dz = point[2] - z;
        const ahead = (dx * velocity[0] + dy * velocity[1] + dz * velocity[2]) / speed;
        if (ahead <= 0 || ahead > most + radius) continue;
        const range = norm(dx, dy, dz);
        const aside = Math.sqrt(Math.max(0, range * range - ahead * ahead));
        if (aside > radius + 2 * ahead * beamGap) continue;
        // An echo from within the body is the vehicle's own frame.
        if (hull ? hull.distanceTo(...point) === 0 : range < radius) continue;
        if (hull) {
          const sizing = { narrowing: (ahead * this.stopping.velocityNoise) / speed, least: ahead * beamGap };
          const room = runToMeet(hull, [dx, dy, dz], scaled(velocity, 1 / speed), sizing);
          if (room < Infinity) met.push({ point, room });
          continue;
        }
        const width = Math.max(MIN_WIDTH * radius, radius - (ahead * this.stopping.velocityNoise) / speed);
        if (aside <= width) met.push({ point, room: ahead - Math.sqrt(radius * radius - aside * aside) });
      }
    met.sort((a, b) => a.room - b.room);
    return this.firstBorneOut(met, [x, y, z])?.room ?? Infinity;
  }

  /** The first of `met` by which enough have been passed that are not alone, as seen from `position`. */
  private firstBorneOut<Met extends { point: Vec3 }>(met: Met[], position: Vec3): Met | undefined {
    const { sensor } = this.vehicle;
    const { count: needed, gaps } = sensor.sweepTime < MIN_KEPT ? COMPANY.quick : COMPANY.slow;
    const hasCompany = (point: Vec3): boolean => {
      const reach = toleranceOf(sensor) + gaps * (sensor.spacing ?? Infinity) * distance(point, position);
      let count = 0;
      return this.echoes.some(({ points }) =>
        points.some((other) => distance(other, point) < reach && ++count >= needed),
      );
    };
    let passed = 0;
    return met.length < MIN_ECHOES ? undefined : met.find(({ point }) => hasCompany(point) && ++passed >= MIN_ECHOES);
  }
}

/**
 * How far a hull goes along the unit vector `way` before it meets what lies at `offset`, if it is narrower by `narrowing`.
 * A thin one would slip between the echoes of a wall, so it reaches at least `least` metres to each side.
 */
function runToMeet(
  hull: PlacedHull,
  offset: Vec3,
  way: Vec3,
  { narrowing, least }: Record<'narrowing' | 'least', number>,
): number {
  let [enter, leave] = [0, Infinity];
  hull.half.forEach((whole, axis) => {
    const [at, rate] = [hull.along(axis, ...offset), hull.along(axis, ...way)];
    const across = Math.sqrt(Math.max(0, 1 - rate * rate));
    const half = Math.max(MIN_WIDTH * whole, whole - narrowing * across, least * across);
    const [a, b] = [(at - half) / rate, (at + half) / rate];
    [enter, leave] = [Math.max(enter, Math.min(a, b)), Math.min(leave, Math.max(a, b))];
  });
  return enter <= leave ? enter : Infinity;
}
