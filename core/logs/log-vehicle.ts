import { Drift, type DriftRates } from '../autonomy/geometry/drift.ts';
import { distance, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { SimulatedClock } from '../link/clock.ts';
import type { SonarPicture } from '../link/sonar-picture.ts';
import { LinkError, type Vehicle, type VehicleListener, type VehicleStatus } from '../link/vehicle.ts';
import type { LogListener } from './log.ts';

/** Poses closer together than this many seconds give too noisy a velocity. */
const MIN_POSE_INTERVAL = 0.02;

/** A log, played as a vehicle that takes no commands. Its stamps set the station's clock. */
export class LogVehicle implements Vehicle, LogListener {
  readonly clock = new SimulatedClock();
  private readonly rates: DriftRates;
  private readonly drift = new Drift();
  private listener: VehicleListener | undefined;
  private last: Navigation | undefined;

  /** `rates` are the profile's, and stand in where the log has no covariance. */
  constructor(rates: DriftRates) {
    this.rates = rates;
  }

  listen(listener: VehicleListener): void {
    this.listener = listener;
  }

  navigation(given: Navigation): void {
    const { clock, drift, last = given } = this;
    const { t, position } = given;
    // The last pose is judged now, when its scans have come.
    clock.runDue();
    clock.t = t;
    drift.advance(position[0], position[1], distance(last.position, position), this.rates);
    const seconds = t - last.t > MIN_POSE_INTERVAL ? t - last.t : Infinity;
    const moving = subtract(position, last.position).map((move) => move / seconds) as Vec3;
    this.last = {
      ...given,
      velocity: given.velocity.some(Boolean) ? given.velocity : moving,
      covariance: given.modelled ? drift.toPose(position) : given.covariance,
    };
    this.listener?.navigation(this.last, undefined);
  }

  scan(scan: Scan): void {
    this.listener?.scan(scan);
  }

  sonar(picture: SonarPicture): void {
    this.listener?.sonar?.(picture);
  }

  status(status: VehicleStatus): void {
    this.listener?.status?.(status);
  }

  remark(text: string): void {
    this.listener?.inform?.(text);
  }

  follow(): never {
    throw new LinkError('a log takes no commands');
  }

  async hold(): Promise<void> {
    this.follow();
  }

  async emergency(): Promise<void> {
    this.follow();
  }

  close(): void {
    this.listener = undefined;
  }
}
