import { halfSizeOf, type Placement } from '../geometry/hull.ts';
import { clamp, distance, gap, norm, toVec3, wrapAngle, type Point, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { BACK_DEPTH } from '../mapping/hidden-backs.ts';
import type { MotionState } from '../motion/model.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { SafetyRules } from '../planning/propagator.ts';
import { BlindCells } from './blind-cells.ts';
import { BodyToCells } from './body-to-cells.ts';
import { LaunchTrust } from './launch-trust.ts';
import { CLIMB_SIGMAS, isShaftSeen, type Sounding } from './shaft-sight.ts';

/** Along a path, sight is checked this many times a cell. */
const LOOKS_A_CELL = 4;
/** The cells that share a face with a cell: four at its level, then two more. */
const NEIGHBOURS: Vec3[] = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];
/** Of the sensor's vertical field, the share that a climb or dive may use. */
const CLIMB_FIELD = 0.4;
const STEEPEST_CLIMB = 1.4;
/** Metres by which a level scanner's path may rise or fall beyond its field, as it settles on a slope. */
const SLOPE_SLACK = 0.02;
/** Free space at the sensor's level must be seen again once drift has moved it by this many cells, one sigma. */
const STALE_CELLS = 0.5;
/** The body keeps this many sigmas of tracking error from a lone echo of a sensor that often gives false ones. */
const DOUBT_SIGMAS = 2;
/** Radians to each side of a drift at which the space ahead of it is looked up. */
const DRIFT_FRONT = [-0.8, -0.4, 0, 0.4, 0.8];
/** A hull may swing, or ease ahead at launch, while unseen cells stay this many sigmas of tracking error from it. */
const SWING_SIGMAS = 2;
/** Metres. A hull that slides along a cell or an echo comes no nearer to it, but for rounding. */
const SLIDING = 1e-9;
/** The newest submaps are never stale: the sensor could not renew them any sooner. */
const FRESH_SUBMAPS = 2;
/** One is kept from each cycle. */
const MAX_SOUNDINGS = 100;

/**
 * Keeps the vehicle to space that it has seen. A beam frees a cell by crossing any part of it,
 * so a free cell beside an unseen one may still hold the edge of something.
 */
export class Visibility {
  /** The steepest climb or dive along which the sensor sees the way ahead, as rise over run. */
  readonly maxSlope: number;
  readonly trust: LaunchTrust;
  readonly body: BodyToCells;
  readonly blindCells: BlindCells;
  private readonly map: CumulativeMap;
  private readonly context: PlanningContext;
  private readonly edgeSlope: number;
  private readonly levelOnly: boolean;
  private readonly neighbours: Vec3[];
  private readonly hasHull: boolean;
  /** The body's radius and the error that the mission must allow for, m. */
  private reach = 0;
  private firstFresh = 0;
  /** Each with the submap of its time. */
  private soundings: (Sounding & { submap: number })[] = [];

  constructor(map: CumulativeMap, context: PlanningContext) {
    this.map = map;
    this.context = context;
    this.trust = new LaunchTrust(context);
    this.levelOnly = this.trust.spot.levelOnly;
    this.neighbours = NEIGHBOURS.slice(0, this.levelOnly ? 4 : 6);
    this.hasHull = context.task.vehicle.hull !== undefined;
    this.body = new BodyToCells(context.task.vehicle, map.tree.resolution, this.levelOnly);
    this.blindCells = new BlindCells(map, context, this.neighbours, (cell) => this.isSettled(cell));
    this.heedPSafe();
    const { verticalField, mount } = context.task.vehicle.sensor;
    const slopeWithin = (share: number): number =>
      Math.tan(clamp(share * verticalField - Math.abs(mount?.pitch ?? 0), 0, STEEPEST_CLIMB));
    [this.maxSlope, this.edgeSlope] = [slopeWithin(CLIMB_FIELD), slopeWithin(0.5)];
  }

  /** What a plan must keep to, if it is to stay in sight. Nothing but its slope protects a level scanner's climb. */
  get rules(): Pick<SafetyRules, 'levelRun' | 'maxSlope'> {
    const isBound = this.levelOnly && !this.context.dynamics.model.holdsZ;
    return {
      levelRun: Math.max(this.trust.levelRun, this.trust.levellingRun),
      maxSlope: isBound ? this.maxSlope : undefined,
    };
  }

  /** The lone echoes that have yet to be looked at again, and those of them that the last scan brought. */
  get loneEchoes(): Vec3[] {
    return this.map.loneEchoes;
  }

  get newLoneEchoes(): Vec3[] {
    return this.map.newLoneEchoes;
  }

  /** Call this when p_safe has changed. */
  heedPSafe(): void {
    this.reach = this.context.sightReach;
  }

  /** Call this each cycle, with the place from which the next path starts. */
  moveTo(from: Placement, sounding?: Sounding): void {
    const { map, context } = this;
    this.trust.moveTo(from);
    this.firstFresh = Math.min(map.chain.firstWithin(STALE_CELLS * context.scale), map.submaps.length - FRESH_SUBMAPS);
    this.soundings = this.soundings.filter(({ submap }) => submap >= this.firstFresh).slice(-MAX_SOUNDINGS);
    if (sounding?.altitude)
      this.soundings.push({ position: sounding.position, altitude: sounding.altitude, submap: map.submaps.length - 1 });
  }

  /** The unseen cells that matter to the body at `point`, and that it has come nearer to since `from`. */
  unseenAt(point: Placement, from: Placement): Vec3[] {
    const size = this.map.tree.resolution;
    const [low, high] = [-1, 1].map((side) =>
      toVec3(point).map((value) => Math.floor((value + side * this.reach) / size) + side),
    );
    const level = Math.floor(point.z / size);
    const slack = this.hasHull ? SLIDING : 0;
    if (this.levelOnly) low[2] = high[2] = level;
    const unseen = this.loneEchoCellsAt(point, from);
    for (let k = low[2]; k <= high[2]; k++)
      for (let j = low[1]; j <= high[1]; j++)
        for (let i = low[0]; i <= high[0]; i++) {
          if (this.isSeen(i, j, k, k === level) || !this.matters(point, i, j, k)) continue;
          if (
            this.body.toCentre(point, i, j, k) >= this.body.toCentre(from, i, j, k) - slack ||
            this.body.fills(from, i, j, k)
          )
            continue;
          if (!this.trust.covers(i, j, k, point, from)) unseen.push([i, j, k]);
        }
    return unseen;
  }

  /** Whether a hull at `point` comes close to `cell`, and not only to the margin that it would like to have seen. */
  isInSwing(cell: Vec3, point: Placement): boolean {
    const { radius, trackingSigma } = this.context.task.vehicle;
    return this.body.toSides(point, ...cell) < radius + SWING_SIGMAS * trackingSigma;
  }

  /** Whether `cell` lies in the ball round the launch, and outside the sector of a hull at `point`, so that waiting would not show it. */
  isAbaftAtLaunch(cell: Vec3, point: MotionState): boolean {
    const { sector, mount } = this.context.task.vehicle.sensor;
    const [size, launch] = [this.map.tree.resolution, this.trust.launchPlace];
    if (!launch || norm((cell[0] + 0.5) * size - launch[0], (cell[1] + 0.5) * size - launch[1], 0) > this.reach + size)
      return false;
    const ahead = mount?.position[0] ?? 0;
    const eye = { x: point.x + ahead * Math.cos(point.yaw), y: point.y + ahead * Math.sin(point.yaw), z: point.z };
    return Math.abs(wrapAngle(this.body.bearingOf(cell, eye) - point.yaw - (mount?.yaw ?? 0))) > sector / 2;
  }

  /** The cells of the lone echoes that the body at `point` could touch, and has come nearer to since `from`. */
  loneEchoCellsAt(point: Placement, from: Placement, loneEchoes: Vec3[] = this.map.loneEchoes): Vec3[] {
    const { radius, trackingSigma, sensor } = this.context.task.vehicle;
    const reach = this.map.isSensorLying ? radius + DOUBT_SIGMAS * trackingSigma : this.reach;
    // To a level scanner, an echo near its own height may be a post. One of a tall beam may lie at any height.
    const level = !this.levelOnly ? 0 : sensor.beamHeight > 0 ? Infinity : this.trust.spot.height;
    const away = ([x, y, z]: Vec3, to: Placement): number =>
      this.body.rangeOf(to, x, y, Math.abs(z - to.z) <= level ? to.z : z);
    // One from within the body was false, or the vehicle would have touched it.
    return loneEchoes
      .filter((echo) => away(echo, point) < Math.min(reach, away(echo, from) - SLIDING) && away(echo, from) > radius)
      .map((echo) => this.body.cellOf(echo));
  }

  /** A test for the successive states of a path from `from`. It looks again each quarter of a cell. */
  watch(from: Placement): (state: MotionState) => boolean {
    let [x, y, z] = toVec3(from);
    let yaw = from.yaw ?? 0;
    const lever = this.hasHull ? this.context.task.vehicle.radius : 0;
    return (state) => {
      if (this.levelOnly && !this.showsHeight(state, from)) return false;
      const moved = norm(state.x - x, state.y - y, state.z - z) + lever * Math.abs(wrapAngle(state.yaw - yaw));
      if (moved === 0 || (state.speed > 0 && moved < this.map.tree.resolution / LOOKS_A_CELL)) return true;
      [x, y, z] = toVec3(state);
      yaw = state.yaw;
      return this.unseenAt(state, from).length === 0;
    };
  }

  /** Whether a level scanner's body would rise or sink into a layer that it has not seen there, such as a floor's. */
  isBlindClimb({ x, y, z }: Point, from: Point): boolean {
    const { trackingSigma } = this.context.task.vehicle;
    const height = halfSizeOf(this.context.task.vehicle)[2];
    // A vehicle that steers by its pitch rises a little more as it levels off.
    const slack = SLOPE_SLACK + (this.trust.levellingRun > 0 ? trackingSigma / 2 : 0);
    if (!this.levelOnly || Math.abs(z - from.z) <= slack) return false;
    const [i, j, k] = this.body.cellOf([x, y, z + Math.sign(z - from.z) * (height + CLIMB_SIGMAS * trackingSigma)]);
    return !['free', 'occupied'].includes(this.map.stateOf(i, j, k));
  }

  /** Whether a cell that must be seen lies too steeply above or below `from` for any turn to show it. */
  isTooSteep([i, j, k]: Vec3, from: Point): boolean {
    const size = this.map.tree.resolution;
    const run = norm((i + 0.5) * size - from.x, (j + 0.5) * size - from.y, 0);
    return !this.levelOnly && gap(from.z, k * size, (k + 1) * size) > run * this.maxSlope;
  }

  /** Whether beams have reached the edge of the body's reach from `point`, over the front of a drift along `way`. */
  hasLookedToward({ x, y, z }: Point, way: Vec3): boolean {
    return DRIFT_FRONT.every((aside) => {
      const bearing = Math.atan2(way[1], way[0]) + aside;
      const cell = this.body.cellOf([x + this.reach * Math.cos(bearing), y + this.reach * Math.sin(bearing), z]);
      // The risk check counts a shadow as solid.
      return this.isSeen(...cell, false) || this.map.stateOf(...cell) === 'shadow';
    });
  }

  hasSeen(cells: Vec3[]): boolean {
    return cells.every((cell) => this.isSettled(cell));
  }

  /** Whether a level scanner may change its height from `from` to `point`: within its field, or else straight up or down. */
  private showsHeight(point: Point, from: Point): boolean {
    if (this.trust.allowsHeight(point, from) && this.isInField(point, from)) return !this.isBlindClimb(point, from);
    const isUpright = norm(point.x - from.x, point.y - from.y, 0) <= SLOPE_SLACK;
    return isUpright && isShaftSeen(this.map, this.context.task.vehicle, point, from.z, this.soundings);
  }

  private isInField(point: Point, from: Point): boolean {
    return Math.abs(point.z - from.z) <= this.edgeSlope * norm(point.x - from.x, point.y - from.y, 0) + SLOPE_SLACK;
  }

  /** The body could reach into this unseen cell, or into a free one beside it. Behind a surface, the risk check judges. */
  private matters(point: Placement, i: number, j: number, k: number): boolean {
    const away = this.body.toSides(point, i, j, k);
    if (away >= this.reach + this.map.tree.resolution) return false;
    if (away < this.context.task.vehicle.radius) return true;
    if (this.body.toCentre(point, i, j, k) < this.reach) return !this.isSolidBehindSurface(i, j, k);
    const isBeside = this.neighbours.some(
      ([x, y, z]) => this.body.toSides(point, i + x, j + y, k + z) < this.reach && this.isFree(i + x, j + y, k + z),
    );
    return isBeside && !this.isJustBehindSurface(i, j, k);
  }

  /** No look could show such a cell, as within a slab, and the risk check takes it for solid. */
  private isSolidBehindSurface(i: number, j: number, k: number): boolean {
    if (this.levelOnly || !this.map.isSolidShadow(i, j, k)) return false;
    for (let z = k - BACK_DEPTH; z <= k + BACK_DEPTH; z++) if (this.map.stateOf(i, j, z) === 'occupied') return true;
    return this.isJustBehindSurface(i, j, k);
  }

  /** What lies beside such a cell is a hidden back, which the risk check counts. */
  private isJustBehindSurface(i: number, j: number, k: number): boolean {
    if (this.map.stateOf(i, j, k) !== 'shadow') return false;
    for (let y = j - BACK_DEPTH; y <= j + BACK_DEPTH; y++)
      for (let x = i - BACK_DEPTH; x <= i + BACK_DEPTH; x++) if (this.map.stateOf(x, y, k) === 'occupied') return true;
    return false;
  }

  private isSettled(cell: Vec3): boolean {
    return (
      this.isSeen(...cell, this.levelOnly) &&
      this.map.loneEchoes.every((echo) => distance(this.body.cellOf(echo), cell) > 0)
    );
  }

  private isFree(i: number, j: number, k: number): boolean {
    return this.map.stateOf(i, j, k) === 'free';
  }

  /** A level scanner's height wanders between layers, so for it a sighting in the layer above or below will do. */
  private isSeen(i: number, j: number, k: number, mustBeFresh: boolean): boolean {
    const since = mustBeFresh ? this.firstFresh : 0;
    const state = this.map.stateOf(i, j, k, since);
    if (state === 'free' || state === 'occupied') return true;
    if (!this.levelOnly) return false;
    return this.map.stateOf(i, j, k - 1, since) === 'free' || this.map.stateOf(i, j, k + 1, since) === 'free';
  }
}
