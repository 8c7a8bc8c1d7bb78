import { dynamicsOf, type VehicleSpec } from './vehicle.ts';

/** Seconds from a report until braking can begin, besides the link's lag. */
export const REACTION = 0.2;
/** The room that is to be left after a stop, in sigmas of tracking error and of range noise together. */
export const MARGIN_SIGMAS = 3;

/** The room straight ahead below which the guard brakes. Plans keep to a speed that has it, so the guard stays out of their way. */
export class StoppingRoom {
  /** Metres. */
  readonly margin: number;
  /** One sigma of the velocity's tracking error, m/s. */
  readonly velocityNoise: number;
  private readonly braking: number;

  constructor(vehicle: VehicleSpec) {
    this.margin = MARGIN_SIGMAS * Math.hypot(vehicle.trackingSigma, vehicle.sensor.noise);
    this.velocityNoise = Math.sqrt(dynamicsOf(vehicle).tracking.steady[2]);
    this.braking = vehicle.limits.maxAcceleration;
  }

  /** For a measured `speed`, over a link whose round trip is `lag` seconds. */
  at(speed: number, lag: number = 0): number {
    const fastest = speed + this.velocityNoise;
    return fastest * (REACTION + lag) + fastest ** 2 / (2 * this.braking) + this.margin;
  }
}
