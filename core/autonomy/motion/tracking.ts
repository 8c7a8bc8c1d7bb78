import { clamp } from '../geometry/vector.ts';
import { STEP } from './model.ts';

/** The loop is as quick as it can be while an error of this many sigmas asks no more than the top acceleration. */
const SATURATING_SIGMAS = 6;
/** Radians a second. No vehicle is taken to correct more slowly, or more quickly than `STEP` can follow. */
const [MIN_BANDWIDTH, MAX_BANDWIDTH] = [0.1, 2];
/** Time constants after which the error has settled. */
const SETTLING = 20;

/** The covariance of tracking error on one axis: position, position with velocity, velocity. */
export type ErrorCovariance = [number, number, number];

/**
 * The closed loop that holds a vehicle on its trajectory. Feedback linearisation leaves each axis a double integrator
 * under critically damped PD control, shaken by white acceleration whose size is set to give the profile's steady error.
 */
export class TrackingLoop {
  /** Natural frequency, rad/s: as quick as the vehicle's acceleration allows for errors of this size. */
  readonly bandwidth: number;
  /** The disturbing acceleration in each step, one sigma, m/s^2. */
  readonly disturbance: number;
  /** The fixed point of `propagate`. Beliefs start here, so they stay here. */
  readonly steady: ErrorCovariance;

  constructor(sigma: number, maxAcceleration: number) {
    this.bandwidth = clamp(Math.sqrt(maxAcceleration / (SATURATING_SIGMAS * sigma)), MIN_BANDWIDTH, MAX_BANDWIDTH);
    let unit: ErrorCovariance = [0, 0, 0];
    for (let t = 0; t < SETTLING / this.bandwidth; t += STEP) unit = this.propagate(unit, 1);
    this.disturbance = sigma / Math.sqrt(unit[0]);
    this.steady = unit.map((value) => value * this.disturbance ** 2) as ErrorCovariance;
  }

  /** The corrective acceleration. */
  feedback(error: number, errorRate: number): number {
    return -this.bandwidth * (this.bandwidth * error + 2 * errorRate);
  }

  /** One step of S' = A S A^T + W. */
  propagate([pp, pv, vv]: ErrorCovariance, disturbance: number = this.disturbance): ErrorCovariance {
    const [onPosition, onVelocity] = [(STEP * STEP) / 2, STEP];
    const [a, b] = [1 + onPosition * this.feedback(1, 0), STEP + onPosition * this.feedback(0, 1)];
    const [c, d] = [onVelocity * this.feedback(1, 0), 1 + onVelocity * this.feedback(0, 1)];
    const noise = disturbance * disturbance;
    return [
      a * a * pp + 2 * a * b * pv + b * b * vv + noise * onPosition * onPosition,
      a * c * pp + (a * d + b * c) * pv + b * d * vv + noise * onPosition * onVelocity,
      c * c * pp + 2 * c * d * pv + d * d * vv + noise * onVelocity * onVelocity,
    ];
  }
}
