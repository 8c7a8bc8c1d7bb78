import type { Navigation } from '../estimation/navigation.ts';
import type { Vec2 } from '../geometry/polygon.ts';
import { describeVelocity } from '../geometry/pose.ts';
import { transform, turned, type Transform } from '../geometry/transform.ts';
import { add, clamp, scaled, toVec3, type Vec3 } from '../geometry/vector.ts';
import { STEP } from '../motion/model.ts';
import { statesBetween, type Trajectory } from '../motion/trajectory.ts';
import { measuredState, type VehicleSpec } from '../motion/vehicle.ts';
import { TrafficRisk } from '../safety/traffic-risk.ts';
import type { MovingTrack } from '../traffic/moving-track.ts';
import { canTrack, trackingPeriodOf } from '../traffic/tracker.ts';

/** A track, and how near the vehicle will pass it, in the world frame. */
export interface Encounter {
  id: number;
  /** Its corners now, at the vehicle's level. */
  outline: Vec3[];
  velocity: Vec2;
  /** Seconds for which it is predicted, and the widest sigma of its place now and then, m. */
  horizon: number;
  sigmas: Vec2;
  /** Seconds until the closest approach, the gap then, and where the vehicle will be. */
  closest: { seconds: number; gap: number; own: Vec3 };
  /** Set if the way ahead does not meet p_safe against it. */
  isThreat?: true;
}

/** Tracks are predicted for as long as the vehicle takes to go this many times its sensor's range, within these seconds. */
const [HORIZON_RANGES, MIN_HORIZON, MAX_HORIZON] = [1.5, 10, 60];
/** A track may lag its prediction by this many sweeps: as long as it takes to notice that it has slowed. */
const LAG_SWEEPS = 2;
/** Sweeps from coming into range until a craft is tracked. */
const FINDING_SWEEPS = 2;
/** The guarantee for what has not been seen is stated for a craft of this beam, m. */
const STATED_BEAM = 2;

export function horizonOf({ sensor, limits }: VehicleSpec): number {
  return clamp((HORIZON_RANGES * sensor.range) / limits.maxSpeed, MIN_HORIZON, MAX_HORIZON);
}

export function trafficRiskOf(tracks: MovingTrack[], now: number, vehicle: VehicleSpec): TrafficRisk | undefined {
  const { radius, trackingSigma, drift, bias, limits, sensor } = vehicle;
  if (tracks.length === 0) return undefined;
  const lag = LAG_SWEEPS * trackingPeriodOf(sensor, limits.maxSpeed);
  // A bias turns and stretches the vehicle's own way, but not the track's. It is covered up to the horizon.
  const biasRate = (Math.max(bias?.scale ?? 0, bias?.heading ?? 0) * limits.maxSpeed) ** 2 * horizonOf(vehicle);
  const driftRate = drift ** 2 * limits.maxSpeed + biasRate;
  return new TrafficRisk(tracks, now, { radius, variance: trackingSigma ** 2, driftRate, lag });
}

/**
 * The fastest craft, m/s, that the vehicle can step aside from in open water, if it comes into range dead ahead. The two
 * close until it is tracked and a cycle has passed. The vehicle then turns a quarter circle, and runs clear.
 */
function coveredSpeed({ radius, trackingSigma, sensor, limits, model }: VehicleSpec, period: number): number {
  const { maxSpeed, maxTurnRate, maxAcceleration, turningRadius = 0 } = limits;
  const finding = FINDING_SWEEPS * trackingPeriodOf(sensor, maxSpeed) + period;
  const circle =
    model === 'multirotor' ? maxSpeed ** 2 / maxAcceleration : Math.max(turningRadius, maxSpeed / maxTurnRate);
  const aside = STATED_BEAM / 2 + radius + 3 * trackingSigma;
  const clearing = ((Math.PI / 2) * circle + Math.max(0, aside - circle)) / maxSpeed;
  return Math.max(0, (sensor.range - radius - maxSpeed * finding - circle) / (finding + clearing));
}

/** What the operator is promised about craft that have not been seen yet. */
export function describeTrafficCover(vehicle: VehicleSpec, period: number, isBinned = false): string {
  if (isBinned)
    return 'Its ranges come in bins, which may show a moving craft too late, so no speed of craft is covered.';
  const speed = canTrack(vehicle.sensor)
    ? Math.floor(100 * Math.min(vehicle.limits.maxSpeed, coveredSpeed(vehicle, period))) / 100
    : 0;
  return speed > 0
    ? `It can step aside from a craft of up to ${speed} m/s and ${STATED_BEAM} m in beam that comes into view, given open water. No figure of risk covers one that it has not seen.`
    : 'This sensor cannot find a moving craft in time to avoid it.';
}

/** Where a vehicle that someone else drives will go, if it keeps its velocity. */
export function coursePlotted(navigation: Navigation, vehicle: VehicleSpec): Trajectory {
  const state = measuredState(navigation, vehicle);
  const states = Array.from({ length: Math.round(horizonOf(vehicle) / STEP) + 1 }, (_, i) => {
    const [x, y, z] = add(navigation.position, scaled(navigation.velocity, i * STEP));
    return Object.assign(state.clone(), { x, y, z });
  });
  return { start: navigation.t, states };
}

/** `ahead` is the vehicle's own way from now. `limit` is the risk that p_safe allows. */
export function encountersOf(
  traffic: TrafficRisk,
  ahead: Trajectory,
  frame: Transform,
  horizon: number,
  limit: number,
): Encounter[] {
  const states = statesBetween(ahead, 0, Math.round(horizon / STEP));
  const { now, own } = traffic;
  return traffic.tracks.map((track) => {
    const alone = new TrafficRisk([track], now, own);
    const gaps = states.map(({ x, y }, i) => track.gapTo(x, y, now + i * STEP) - own.radius);
    const at = gaps.indexOf(Math.min(...gaps));
    const [east, north] = turned([track.velocity.x, track.velocity.y, 0], frame.turn);
    return {
      id: track.id,
      outline: track.cornersAt(now).map(([x, y]) => transform([x, y, states[0].z], frame)),
      velocity: [east, north],
      horizon,
      sigmas: [track.sigmaAt(now), track.sigmaAt(now + horizon)],
      closest: {
        seconds: at * STEP,
        gap: Math.max(0, gaps[at]),
        own: transform(toVec3(states[at]), frame),
      },
      ...(states.some(({ x, y }, i) => alone.risk(x, y, i * STEP) > limit) && { isThreat: true }),
    };
  });
}

/** Such as "Track 1, at 0.20 m/s toward 270°, comes within 1.2 m in 14 s". */
export function describeEncounter({ id, velocity: [east, north], closest }: Encounter): string {
  const meeting = closest.gap > 0 ? `comes within ${closest.gap.toFixed(1)} m` : 'would meet the vehicle';
  return `Track ${id}, at ${describeVelocity([east, north, 0])}, ${meeting} in ${Math.round(closest.seconds)} s`;
}
