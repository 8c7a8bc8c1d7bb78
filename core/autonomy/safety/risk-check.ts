import { Covariance } from '../geometry/covariance.ts';
import type { Drift } from '../geometry/drift.ts';
import { radialTail } from '../geometry/gaussian.ts';
import type { HullShape, Placement } from '../geometry/hull.ts';
import type { Transform } from '../geometry/transform.ts';
import { norm, type Point, type Vec3 } from '../geometry/vector.ts';
import type { ClearanceField } from './clearance-field.ts';
import { HullRisk } from './hull-risk.ts';
import type { ObstacleRisk } from './obstacle-risk.ts';
import { SensedRisk, type Sensed } from './sensed-risk.ts';
import type { TrafficRisk } from './traffic-risk.ts';
import type { Zones } from './zones.ts';

/** Beyond this many sigmas from every zone, the chance of being in one is under 1e-10 and counts as none. */
const ZONE_SIGMAS = 7;
/** A search takes what is fixed in the world to be out of reach beyond this many. */
const FAR_SIGMAS = 5;

/** All that can hurt the vehicle, as known at one moment. Positions are in the odometry frame. */
export interface Surroundings {
  /** Where the odometry frame lies in the world. */
  frame: Transform;
  /** The navigation's error in the world, now. */
  worldDrift: Drift;
  /** Of tracking error on each axis, m^2. */
  trackingVariance: number;
  /** The profile's own. A belief with a tracking error of its own has `trackingVariance` in the same proportion to this. */
  profileVariance?: number;
  zones: Zones;
  prior?: ObstacleRisk;
  /** Of the prior's own place on each axis, m^2. */
  priorVariance?: number;
  sensed?: Sensed;
  /** Walls are seen again on the way, so against the map a plan may count a bias for only this many metres ahead. */
  biasAhead?: number;
  /** Likewise, a plan may count only this much drift against the map, m^2. */
  driftAhead?: number;
  /** Cells that could not be seen even by turning to look. The nominal path keeps `reach` metres from them. */
  blind?: { cells: ClearanceField; reach: number };
  /** What moves. It counts where risk is shown. Plans keep clear of it by giving way, and not by stopping short. */
  traffic?: TrafficRisk;
  /** The body, if it is not the ball that `prior` and `sensed` allow for, but lies within that. */
  hull?: HullShape;
  /** Of a constant error in the compass, rad^2. It turns a hull against the prior. */
  compassVariance?: number;
}

/** Metres to keep from each kind of hazard, besides the body's radius. */
export interface Margins {
  prior: number;
  sensed: number;
  zones: number;
  /** How much less than `zones` will do above and below. A vehicle with a pressure sensor is surer of its depth. */
  spareHeight: number;
}

export const NO_MARGINS: Margins = { prior: 0, sensed: 0, zones: 0, spareHeight: 0 };
/** With these, the geofence and the keep-out zones take no room. */
export const ONLY_OBSTACLES: Margins = { ...NO_MARGINS, zones: -Infinity };

/**
 * Judges beliefs. A belief is a mean and the drift gathered on the way there from the vehicle's present pose; against
 * things fixed in the world it also carries the navigation's error, and against a submap the drift since that was made.
 * `assess` leaves its results in the fields below, so that it allocates nothing.
 */
export class RiskCheck {
  /** An upper bound on the chance of collision. */
  collision = 0;
  /** An upper bound on the chance of being outside the fence or inside a keep-out zone. */
  trespass = 0;
  /** How far the mean may move before the body meets a hazard, m. */
  room = 0;
  /** The gap to the nearest obstacle, and the widest sigma relative to it. */
  clearance = 0;
  sigma = 0;
  /** Of the position in the world, along the world's axes. */
  readonly covariance = new Covariance();
  /** Seconds from now at which the next belief is judged. */
  time = 0;
  /** A running count of effort, in units of roughly one distance query. */
  work = 0;
  readonly surroundings: Surroundings;
  /** The furthest that any part of the body moves as it turns by a radian, m: 0 for a ball. */
  readonly lever: number = 0;
  /** How much nearer to a wall a hull's centre can come than that of the ball round it, m. */
  readonly slack: number = 0;
  private readonly hull: HullRisk | undefined;
  private readonly mean: Vec3 = [0, 0, 0];
  private readonly inWorld: Vec3 = [0, 0, 0];
  /** Of the odometry frame's turn in the world. */
  private readonly cos: number;
  private readonly sin: number;
  private readonly againstPrior = new Covariance();
  private readonly fresh = new Covariance();
  private readonly sensedRisk: SensedRisk | undefined;

  constructor(surroundings: Surroundings) {
    const { sensed, biasAhead, hull, frame } = surroundings;
    [this.cos, this.sin] = [Math.cos(frame.turn ?? 0), Math.sin(frame.turn ?? 0)];
    if (hull) {
      this.hull = new HullRisk(hull);
      this.lever = norm(...hull.half);
      this.slack = this.lever - Math.min(hull.half[1], hull.half[2]);
    }
    this.surroundings = surroundings;
    this.sensedRisk = sensed && new SensedRisk(sensed, biasAhead);
  }

  /** The same check, which leaves out the dear bounds against the sensed map, and so may overstate the risk more. */
  rough(): RiskCheck {
    const check = new RiskCheck(this.surroundings);
    if (check.sensedRisk) check.sensedRisk.isRough = true;
    return check;
  }

  /** As `room`, less the margins. A hull is taken to lie as suits it best, so this only guides a search. */
  roomAt(x: number, y: number, z: number, margins: Margins): number {
    const { zones, prior, sensed, blind } = this.surroundings;
    const at = this.toWorld(x, y, z);
    this.work++;
    let room = prior ? prior.clearance(at[0], at[1], at[2]) - margins.prior : Infinity;
    if (sensed) room = Math.min(room, sensed.obstacles.clearance(x, y, z) - margins.sensed);
    if (blind) room = Math.min(room, blind.cells.distance(x, y, z) - blind.reach);
    return Math.min(room + this.slack, zones.clearance(at[0], at[1], at[2], margins.spareHeight) - margins.zones);
  }

  /** As `room`, for the body as it lies at `place`. It leaves the results of `assess` as they are. */
  roomOf(place: Required<Placement>): number {
    const { x, y, z, yaw, pitch } = place;
    const { hull } = this;
    if (!hull) return this.roomAt(x, y, z, NO_MARGINS);
    const { frame, zones, prior, sensed, blind } = this.surroundings;
    const gapTo = (obstacles: ObstacleRisk | undefined, mean: Vec3, turn: number = 0): number => {
      hull.placed.place(...mean, yaw + turn, pitch);
      return obstacles ? hull.clearance(obstacles, mean, obstacles.clearance(...mean)) : Infinity;
    };
    const inWorld = this.toWorld(x, y, z);
    const room = Math.min(
      zones.clearance(...inWorld),
      gapTo(prior, inWorld, frame.turn),
      gapTo(sensed?.obstacles, [x, y, z]),
    );
    return blind ? Math.min(room, this.blindRoom(place, blind)) : room;
  }

  /** Of the position in the world, along the odometry frame's axes. It is returned in `covariance`. */
  worldCovariance({ x, y }: Point, drift: Drift): Covariance {
    const { worldDrift } = this.surroundings;
    return worldDrift.addAt(x, y, drift.addAt(x, y, this.covariance.setIsotropic(this.trackingVariance(drift))));
  }

  /** The sigma that counts for a move of up to `reach` from `point`: the world's, unless the prior and the zones are far off. */
  sigmaWithin(reach: number, { x, y, z }: Point, lever: Point, drift: Drift): number {
    const { zones, prior } = this.surroundings;
    const at = this.toWorld(x, y, z);
    const world = this.worldCovariance(lever, drift).widestSigma();
    const gap = Math.min(zones.clearance(at[0], at[1], at[2]), prior?.clearance(at[0], at[1], at[2]) ?? Infinity);
    return gap - reach > FAR_SIGMAS * world ? this.sensedSigma(lever, drift) : world;
  }

  /** The widest sigma relative to a submap made just now. */
  sensedSigma({ x, y }: Point, drift: Drift): number {
    const { sensed, driftAhead = Infinity } = this.surroundings;
    const own = this.trackingVariance(drift) + (sensed?.noiseVariance ?? 0);
    const sigma = drift.addAt(x, y, this.fresh.setIsotropic(own)).widestSigma();
    if (sigma * sigma <= own + driftAhead) return sigma;
    const { zz } = this.fresh;
    this.fresh.setIsotropic(own + driftAhead).zz = Math.min(zz, own + driftAhead);
    return Math.sqrt(own + driftAhead);
  }

  /** Bounds are not refined once they are down to `enough`. The drift is taken as it acts at `lever`. */
  assess(point: Placement, drift: Drift, enough: number, lever: Point = point): void {
    const { zones, prior, priorVariance, sensed, blind, traffic } = this.surroundings;
    this.work += 3;
    const worldSigma = this.worldCovariance(lever, drift).turn(this.cos, this.sin).widestSigma();
    const mean = this.toWorld(point.x, point.y, point.z);
    const x = mean[0];
    const y = mean[1];
    const z = mean[2];
    this.room = zones.clearance(x, y, z);
    this.trespass = this.room > ZONE_SIGMAS * worldSigma ? 0 : zones.risk(mean, this.covariance);
    this.clearance = prior ? prior.clearance(x, y, z) : Infinity;
    const spread = priorVariance ? this.againstPrior.copy(this.covariance).widen(priorVariance) : this.covariance;
    this.sigma = priorVariance ? spread.widestSigma() : worldSigma;
    this.collision = radialTail(this.clearance, this.sigma);
    const hull = point.yaw === undefined ? undefined : this.hull;
    if (prior && hull) this.assessHull(point, drift, spread, sensed ? enough / 2 : enough);
    else if (prior && this.collision > enough / 2) {
      this.work += 8;
      this.collision = prior.bound(mean, spread, this.clearance, sensed ? enough / 2 : enough);
    }
    if (sensed) this.collision = Math.min(1, this.collision + this.assessSensed(point, drift, enough / 2, lever));
    if (traffic) this.collision = Math.min(1, this.collision + traffic.risk(point.x, point.y, this.time));
    this.room = Math.min(this.room, this.clearance);
    if (blind) this.room = Math.min(this.room, this.blindRoom(point, blind));
    if (hull) [this.work, hull.work] = [this.work + hull.work, 0];
  }

  /** The result holds until the next call. */
  private toWorld(x: number, y: number, z: number): Vec3 {
    const { cos, sin, inWorld } = this;
    const { offset } = this.surroundings.frame;
    inWorld[0] = cos * x - sin * y + offset[0];
    inWorld[1] = sin * x + cos * y + offset[1];
    inWorld[2] = z + offset[2];
    return inWorld;
  }

  private trackingVariance({ tracking }: Drift): number {
    const { trackingVariance, profileVariance } = this.surroundings;
    return tracking && profileVariance ? (trackingVariance * tracking[0]) / profileVariance : trackingVariance;
  }

  /** Lowers `collision` and widens `clearance`, which are those of the ball round the hull against the prior. */
  private assessHull({ yaw, pitch }: Placement, drift: Drift, spread: Covariance, enough: number): void {
    const { frame, worldDrift, compassVariance = 0 } = this.surroundings;
    const [{ inWorld: mean, sigma, clearance: ball }, hull, prior] = [this, this.hull!, this.surroundings.prior!];
    if (ball === Infinity) return;
    hull.placed.place(mean[0], mean[1], mean[2], yaw! + (frame.turn ?? 0), pitch);
    this.clearance = hull.clearance(prior, mean, ball);
    if (this.collision <= enough) return;
    const turnVariance = worldDrift.turnVariance + drift.turnVariance + compassVariance;
    const own = hull.bound(prior, mean, { relativeTo: () => spread, sigma, turnVariance }, this.clearance, enough);
    this.collision = Math.min(this.collision, own);
    if (own > enough && ball > 0) this.collision = Math.min(own, prior.bound(mean, spread, ball, enough));
  }

  private blindRoom({ x, y, z, yaw }: Placement, { cells, reach }: NonNullable<Surroundings['blind']>): number {
    const middle = cells.distance(x, y, z) - reach;
    if (!this.hull || yaw === undefined) return middle;
    const [dx, dy] = [this.slack * Math.cos(yaw), this.slack * Math.sin(yaw)];
    const ends = Math.min(cells.distance(x + dx, y + dy, z), cells.distance(x - dx, y - dy, z)) - reach;
    return Math.min(middle, ends) + this.slack;
  }

  private assessSensed(point: Placement, drift: Drift, enough: number, lever: Point): number {
    const { mean } = this;
    const sensed = this.sensedRisk!;
    const { obstacles } = this.surroundings.sensed!;
    mean[0] = point.x;
    mean[1] = point.y;
    mean[2] = point.z;
    const ball = obstacles.clearance(point.x, point.y, point.z);
    const hull = point.yaw === undefined || ball === Infinity ? undefined : this.hull;
    hull?.placed.place(point.x, point.y, point.z, point.yaw!, point.pitch);
    const clearance = hull ? hull.clearance(obstacles, mean, ball) : ball;
    const sigma = this.sensedSigma(lever, drift);
    if (clearance < this.clearance) {
      this.clearance = clearance;
      this.sigma = sigma;
    }
    [sensed.work, sensed.ahead.yaw] = [0, point.yaw];
    let risk = hull ? sensed.hullBound(hull, mean, this.fresh, drift.turnVariance, clearance, enough) : Infinity;
    if (!hull || (risk > enough && ball > 0)) risk = Math.min(risk, sensed.bound(mean, this.fresh, ball, enough));
    this.work += sensed.work;
    return risk;
  }
}
