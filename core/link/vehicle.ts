import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/manager/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';

/** The link could not be made, or the vehicle did not answer. */
export class LinkError extends Error {
  override name = 'LinkError';
}

/** What a vehicle tells the station. Times count from its first report. */
export interface VehicleListener {
  /** `truth` comes from a simulator only, and is for the record only. */
  navigation(navigation: Navigation, truth: Vec3 | undefined): void;
  scan(scan: Scan): void;
  /** A simulator has judged a collision. */
  collided(): void;
  /** Something was received that could not be used. */
  warn(text: string): void;
  closed(): void;
}

/** A connected vehicle, whatever its protocol. The promises settle with the vehicle's acknowledgement. */
export interface Vehicle {
  listen(listener: VehicleListener): void;
  /** Replaces the trajectory being flown. */
  follow(trajectory: Trajectory): void;
  /** Stops along the present trajectory, and stays until the next one. */
  hold(): Promise<void>;
  /** The vehicle's own emergency action: stop, surface or land. */
  emergency(): Promise<void>;
  close(): void;
}
