import type { Bias, DriftRates } from '../geometry/drift.ts';
import type { Body } from '../geometry/hull.ts';
import type { Pose } from '../geometry/pose.ts';
import { clamp, norm, type Vec3 } from '../geometry/vector.ts';
import type { SensorView } from '../mapping/scan.ts';
import { fixedWing } from './fixed-wing.ts';
import { MotionState, type MotionLimits, type MotionModel } from './model.ts';
import type { MotionNoise } from './motion-noise.ts';
import { multirotor } from './multirotor.ts';
import { torpedo } from './torpedo.ts';
import { TrackingLoop } from './tracking.ts';
import { unicycle } from './unicycle.ts';

const MODELS = { unicycle, 'fixed-wing': fixedWing, multirotor };

/** A vehicle as plain data, in metres, seconds and radians. */
export interface VehicleSpec extends Body {
  model: keyof typeof MODELS;
  limits: MotionLimits;
  /** On each axis. With `motionNoise`, it is the worst that any motion gives. */
  trackingSigma: number;
  /** In shares of `trackingSigma`. */
  motionNoise?: MotionNoise;
  /** Per square root of a metre travelled. */
  drift: number;
  headingDrift: number;
  /** In z, if that differs from `drift`. */
  verticalDrift?: number;
  bias?: Bias;
  sensor: SensorView;
}

/** How a vehicle moves, and how uncertain that makes it. */
export interface Dynamics {
  model: MotionModel;
  tracking: TrackingLoop;
  motionNoise?: MotionNoise;
  rates: DriftRates;
}

export function dynamicsOf(spec: VehicleSpec): Dynamics {
  const model = spec.limits.turningRadius ? torpedo(spec.limits) : MODELS[spec.model](spec.limits);
  const shift = spec.drift ** 2;
  return {
    model,
    tracking: new TrackingLoop(spec.trackingSigma, spec.limits.maxAcceleration),
    ...(spec.motionNoise && { motionNoise: spec.motionNoise }),
    // A vehicle that holds its z does so by a depth gauge or by floating, and neither drifts.
    rates: {
      horizontal: shift,
      vertical: model.holdsZ ? 0 : (spec.verticalDrift ?? spec.drift) ** 2,
      heading: spec.headingDrift ** 2,
      ...(spec.bias && { bias: spec.bias }),
    },
  };
}

/** The state nearest to a measured pose and velocity that the model can start from. */
export function measuredState(measured: Pose & { velocity: Vec3 }, { model, limits }: VehicleSpec): MotionState {
  const state = new MotionState();
  [state.x, state.y, state.z] = measured.position;
  state.yaw = measured.yaw;
  // One that cannot pitch at rest must be planned for at the pitch that it has.
  if (limits.turningRadius) state.pitch = clamp(measured.pitch, -limits.maxPitch, limits.maxPitch);
  const level = Math.cos(state.pitch);
  const nose: Vec3 = [level * Math.cos(state.yaw), level * Math.sin(state.yaw), Math.sin(state.pitch)];
  const [vx, vy, vz] = measured.velocity;
  const course = model === 'multirotor' ? measured.velocity : nose;
  const length = norm(...course);
  state.speed = clamp(
    model === 'multirotor' ? length : vx * nose[0] + vy * nose[1] + vz * nose[2],
    limits.minSpeed,
    limits.maxSpeed,
  );
  [state.vx, state.vy, state.vz] = course.map((value) => (value * state.speed) / (length || 1));
  return state;
}

/** The state in which a vehicle waits at `pose`: at rest, or about to be released at its minimum speed. */
export function waitingState({ position, yaw }: Pick<Pose, 'position' | 'yaw'>, model: MotionModel): MotionState {
  const state = new MotionState();
  [state.x, state.y, state.z] = position;
  state.yaw = yaw;
  state.speed = model.limits.minSpeed;
  state.vx = state.speed * Math.cos(yaw);
  state.vy = state.speed * Math.sin(yaw);
  return state;
}
