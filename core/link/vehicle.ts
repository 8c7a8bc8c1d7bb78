import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import type { Coast, Task } from '../autonomy/tasks/task.ts';
import type { Geographic } from '../mission/local-frame.ts';
import type { SonarPicture } from './sonar-picture.ts';

/** The link could not be made, or the vehicle did not answer. */
export class LinkError extends Error {
  override name = 'LinkError';
}

/** What a link needs to know of the mission. */
export type LinkedTask = Pick<Task, 'vehicle' | 'start'> &
  Partial<Pick<Task, 'regularFixes' | 'coast'>> & {
    /** Where on Earth the mission's frame begins, and whether the vehicle is a boat. */
    origin?: Geographic;
    floats?: boolean;
    /** The link is opened to watch, for good or until a launch, so it need not be fit to command the vehicle. */
    watch?: 'only' | 'first';
  };

/** The methods of a `Vehicle` that it answers. */
export type Order = 'engage' | 'hold' | 'emergency' | 'release';
export const ACCESSORIES = ['lights-up', 'lights-down', 'tilt-up', 'tilt-down'] as const;
export type Accessory = (typeof ACCESSORIES)[number];
/** Told that an order was confirmed, or why it was not. */
export type Answer = (error?: Error) => void;

export interface VehicleStatus {
  /** In the autopilot's own words. */
  mode?: string;
  armed?: boolean;
  /** Percent left. */
  battery?: number;
  /** Its lights and camera can be worked from here. */
  hasAccessories?: boolean;
  /** Degrees up, once it has been tilted from here. */
  cameraTilt?: number;
}

/** What a vehicle tells the station. Times count from its first report. */
export interface VehicleListener {
  /** `truth` comes from a simulator only, and is for the record only. */
  navigation(navigation: Navigation, truth: Vec3 | undefined): void;
  /** `single` marks one fixed beam, such as an altimeter's, which does not show that a sweeping sensor is alive. */
  scan(scan: Scan, single?: boolean): void;
  /** What an imaging sonar has heard, for display only. */
  sonar?(picture: SonarPicture): void;
  /** A simulator has judged a collision. */
  collided(): void;
  /** Something was received that could not be used, or, with `isQuoted`, the vehicle has warned of something. */
  warn(text: string, isQuoted?: boolean): void;
  /** The connection has dropped. The link keeps trying to make it again. */
  closed(): void;
  /** News that needs no action. */
  inform?(text: string, isQuoted?: boolean): void;
  /** The parts that are known, whenever one changes. */
  status?(status: VehicleStatus): void;
  /** The position or the clock has jumped, so the next navigation does not carry on from the last. */
  reset?(cause: string): void;
  /** Why the navigation cannot be trusted, such as the estimator's own verdict; undefined once it can be again. */
  distrust?(cause: string | undefined): void;
  /** Why commands do not reach a vehicle that is still heard; undefined once they do again. */
  unreached?(cause: string | undefined): void;
  /** A pilot or the autopilot has taken control. Nothing is commanded until `engage`. */
  takenOver?(cause: string): void;
}

/** A connected vehicle, whatever its protocol. The promises settle with the vehicle's acknowledgement. */
export interface Vehicle {
  /** Present if the vehicle is steered by streamed setpoints. */
  readonly coast?: Coast;
  /** Seconds on the vehicle's clock from a report's stamp until an answer to it can arrive. */
  readonly lag?: number;
  /** Seconds by which its setpoints run ahead of its trajectory, since it is slow to follow them. */
  readonly lead?: number;
  /** Why this vehicle can be watched over the link, but not commanded, as far as is known by now. */
  readonly unfit?: string;
  /** What it is set up to do by itself, or could not be asked, that the operator must know before a launch. */
  readonly cautions?: string[];
  /** One sigma of its frame's place in the mission's, m, if GPS has given that. */
  readonly earthSigma?: number;
  /** Why no usable ranges come, and what to do about it, if the link can tell. */
  readonly whyNoRanges?: string;
  /** What is wrong with ranges that do come, if anything. */
  readonly rangesFault?: string;
  /** What may keep the vehicle from moving as it is told, and what to do about it. */
  readonly whyStill?: string;
  /** Whether `turnSector` has any effect. */
  readonly turnsSector?: boolean;
  /** Turns the middle of a scanning sonar's sector this many radians to the left of where it is mounted. */
  turnSector?(angle: number): void;
  /** Settles within seconds of `listen`, once the link has found out what it can about `unfit`. It moves nothing. */
  examined?(): Promise<void>;
  /** Only listens: nothing that could move the vehicle is sent before `engage` or `follow`. */
  listen(listener: VehicleListener): void;
  /** Takes control, holding where the vehicle is. Call it once there is navigation. */
  engage?(): Promise<void>;
  /** Replaces the trajectory being flown. */
  follow(trajectory: Trajectory): void;
  /** Stops along the present trajectory, and stays until the next one. */
  hold(): Promise<void>;
  /** The vehicle's own emergency action: stop, surface or land. */
  emergency(): Promise<void>;
  /** Gives up control of a vehicle that is at rest, and goes on listening. Nothing is commanded until `engage`. */
  release?(): Promise<void>;
  /** Changes its lights or its camera's tilt by one step. Absent if it has none that can be worked from here. */
  readonly operate?: (accessory: Accessory) => Promise<void>;
  /** If present, this takes the orders. A vehicle in lockstep has it, since no promise settles while it runs. */
  order?(order: Order, answer: Answer): void;
  close(): void;
}
