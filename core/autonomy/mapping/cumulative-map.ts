import { withRelativeBias, type WayAhead } from '../geometry/bias.ts';
import { Covariance } from '../geometry/covariance.ts';
import type { Bias, Drift, DriftRates } from '../geometry/drift.ts';
import { placePoints } from '../geometry/pose.ts';
import { distance, distanceToBox, growBox, scaled, type Vec3 } from '../geometry/vector.ts';
import type { MovingTrack } from '../traffic/moving-track.ts';
import { Tracker } from '../traffic/tracker.ts';
import { Wakes, withoutTracks } from '../traffic/wakes.ts';
import { EchoBearings } from './echo-bearings.ts';
import { EchoFilter } from './echo-filter.ts';
import { EchoHistory } from './echo-history.ts';
import { HeadingRecord } from './heading-record.ts';
import { HiddenBacks } from './hidden-backs.ts';
import { ScanIntegrator, SHADOWED } from './integrator.ts';
import { VoxelObstacles, type Obstacles } from './obstacles.ts';
import { OdometryChain } from './odometry-chain.ts';
import { OpenBeams } from './open-beams.ts';
import { occupancyOf, QUERY_SIGMAS, type PointOccupancy, type SubmapBox } from './point-query.ts';
import { raysOf, type WaterColumn } from './rays.ts';
import { RunOnWalls } from './run-on-walls.ts';
import { ScanPlane } from './scan-plane.ts';
import type { Scan, SensorView } from './scan.ts';
import { cellIndex, EVEN, LEAF_CELLS, LEAF_SIZE, UNKNOWN, VoxelBlockMap } from './voxel-block-map.ts';

/** The evidence of one stretch of the mission, exact in its own frame. Its cells carry its index. */
export interface Submap {
  /** Mission time at which it began, s. */
  start: number;
  /** The odometry chain at that time. The drift since is the uncertainty of its base pose. */
  base: Drift;
  /** How many scans had been inserted by then. */
  scansBefore: number;
}

export type CellState = 'unknown' | 'shadow' | 'free' | 'occupied';

export interface MapSettings {
  resolution: number;
  /** Seconds. */
  submapPeriod: number;
}

/** A cell names its submap in 16 bits. The last one runs on, which only overstates its age. */
const MAX_SUBMAPS = 0x10000;
/** Shadows count for this many submaps. An older one was cast from elsewhere, and would bar the far side of a wall. */
const SHADOW_SUBMAPS = 3;
/** Seconds for which an echo stays on the map at least, whatever passes it by. */
const ECHO_HOLD = 3;

/**
 * All submaps, fused in the odometry frame. They share one grid in which each cell belongs to the submap that last
 * settled it, so memory follows the mapped space and not the time flown. A submap's blur is applied when it is queried,
 * by adding its relative covariance to the query's.
 */
export class CumulativeMap {
  readonly tree: VoxelBlockMap;
  readonly submaps: Submap[] = [];
  /** What the sensor has hit. */
  readonly surfaces: Obstacles;
  /** The surfaces, taken to end where their echoes do. A slot that has been seen only in part is as wide as it may be. */
  readonly echoed: Obstacles;
  /** The surfaces, with their hidden backs and the shadows behind them. */
  readonly solids: Obstacles;
  private readonly settings: MapSettings;
  private readonly integrator: ScanIntegrator;
  private readonly history = new EchoHistory();
  private readonly surfaceFilter = { firstSubmap: 0, firstShadow: Infinity };
  private readonly echoFilter = { ...this.surfaceFilter, echoesOnly: true };
  private readonly solidFilter = { firstSubmap: 0, firstShadow: 0 };
  private readonly backs: HiddenBacks;
  private readonly wakes: Wakes;
  private readonly chain: OdometryChain;
  private readonly uniformSubmaps: Uint16Array[] = [];
  private bearings: EchoBearings | undefined;
  private filter: EchoFilter | undefined;
  private openBeams: OpenBeams | undefined;
  private tracker: Tracker | undefined;
  private runOns: RunOnWalls | undefined;
  private surprising: number[] = [];
  private scansBeforeSubmap = 0;
  /** For each submap, the time of its last scan. */
  private readonly lastScans: number[] = [];

  private readonly bias: Bias | undefined;
  /** Where each submap began, and the furthest that it or any later one began from the vehicle's present place. */
  private readonly origins: Vec3[] = [];
  private reaches: number[] = [];
  private readonly plane = new ScanPlane();
  private readonly headings = new HeadingRecord();

  constructor(settings: MapSettings, rates: DriftRates, maxLeaves: number = Infinity) {
    this.settings = settings;
    this.bias = rates.bias;
    this.chain = new OdometryChain(rates);
    this.tree = new VoxelBlockMap(settings.resolution, maxLeaves);
    this.integrator = new ScanIntegrator(this.tree, {
      shadows: true,
      keepPartlyFilled: true,
      history: this.history,
    });
    this.surfaces = new VoxelObstacles(this.tree, this.surfaceFilter);
    this.echoed = new VoxelObstacles(this.tree, this.echoFilter);
    this.wakes = new Wakes(this.tree);
    this.backs = new HiddenBacks(this.tree);
    this.solids = this.backs.addedTo(new VoxelObstacles(this.tree, this.solidFilter), this.surfaces);
  }

  /** Submaps before this one are forgotten: their cells count as unknown. */
  get firstSubmap(): number {
    return this.surfaceFilter.firstSubmap;
  }

  get isBiased(): boolean {
    return this.bias !== undefined;
  }

  /** The last scan's echoes in space that had been seen free: x, y and z in turn. */
  get surprises(): readonly number[] {
    return this.surprising;
  }

  /** Where lone echoes came from that have yet to be looked at again. They are not on the map. */
  get doubts(): Vec3[] {
    return this.filter?.doubts ?? [];
  }

  /** What has been found to move. */
  get tracks(): MovingTrack[] {
    return this.tracker?.tracks ?? [];
  }

  get isSensorLying(): boolean {
    return this.filter?.record.isLying ?? false;
  }

  /** Those that the last scan brought. */
  get freshDoubts(): Vec3[] {
    return this.filter?.fresh ?? [];
  }

  /** Chains the odometry increment that led to `position`; see `OdometryChain.moveTo`. */
  moveTo(position: Vec3, covariance?: readonly number[]): void {
    this.chain.moveTo(position, covariance);
    this.reaches = [];
  }

  add(given: Scan, sensor: SensorView, water?: WaterColumn): void {
    const scan = water?.band ? this.plane.flatten(given, sensor, water.band) : given;
    this.surprising = [];
    const bearings = (this.bearings ??= new EchoBearings(sensor));
    const filter = (this.filter ??= new EchoFilter(sensor, (point) => this.isOpenWater(point)));
    const openBeams = (this.openBeams ??= new OpenBeams(sensor));
    filter.fresh = [];
    const sift = (): Scan[] =>
      (scan.isExtra ? [scan] : bearings.place(scan)).flatMap((each) => filter.sift(each, water?.near));
    if (scan.isExtra) {
      for (const { pose, points } of sift()) this.cast(scan.t, pose.position, placePoints(points, pose), sensor.range);
      return;
    }
    // The tracker tells a false echo by the rows above and below it, and bins have none.
    const bins = scan.beamWidth ? sift() : undefined;
    if (water?.own) {
      this.tracker ??= new Tracker(sensor, water.own, (...way) => this.wakes.clear(...way));
      this.tracker.add(bins?.at(-1) ?? scan, water);
      const { noise, period, still } = this.tracker;
      this.runOns ??= new RunOnWalls(this.tree, {
        noise,
        period,
        spacing: sensor.columnSpacing ?? sensor.spacing ?? 0,
      });
      this.runOns.add(scan.t, still, water.near);
    }
    const moving = this.tracker?.confirmed ?? [];
    this.history.isTall = sensor.beamHeight > 0;
    if (sensor.beamHeight === 0 && !water?.band)
      this.backs.spacing = { rows: sensor.spacing ?? 0, columns: sensor.columnSpacing ?? 0 };
    this.integrator.heldWithin = (water?.thinBeam ?? 0) / this.tree.resolution;
    this.integrator.levels = water?.levels ?? [-Infinity, Infinity];
    for (const believed of bins ?? sift()) {
      const rays = raysOf(believed, sensor, water);
      const { ends, vague, open } =
        moving.length > 0 ? withoutTracks(rays, moving, believed.t, believed.pose.position, sensor.range) : rays;
      const sure = water?.hearsGrazedWalls ? ends : openBeams.hold(scan.t, believed, ends);
      const { whole, cut } = this.runOns?.cut(believed.pose.position, sure, sensor.range) ?? { whole: sure };
      this.cast(scan.t, believed.pose.position, whole, sensor.range, vague, open, cut);
    }
    for (const { origin, ends } of openBeams.release(scan.t)) {
      const { whole, cut } = this.runOns?.cut(origin, ends, 0) ?? { whole: ends, cut: [] };
      this.cast(scan.t, origin, [], sensor.range, [], [], [...Array.from(whole), ...Array.from(cut)]);
    }
    this.headings.note(
      this.integrator.submap,
      scan.pose.yaw - (sensor.mount?.yaw ?? 0),
      this.chain.position ?? scan.pose.position,
    );
  }

  /** Adds rays cast at `time`; see `ScanIntegrator.insert`. */
  insert(time: number, origin: Vec3, ends: ArrayLike<number>, maxRange: number, vague?: ArrayLike<number>): void {
    this.surprising = [];
    this.cast(time, origin, ends, maxRange, vague);
  }

  private cast(time: number, ...rays: Parameters<ScanIntegrator['insert']>): void {
    const [origin, ends, maxRange] = rays;
    const due = time >= (this.submaps.at(-1)?.start ?? -Infinity) + this.settings.submapPeriod;
    if (due && this.submaps.length < MAX_SUBMAPS) this.startSubmap(time, origin, maxRange);
    this.lastScans[this.integrator.submap] = time;
    this.integrator.firstHeld = this.lastScans.findLastIndex((then) => then < time - ECHO_HOLD) + 1;
    this.integrator.insert(...rays);
    this.surprising = this.surprising.concat(this.integrator.surprises);
    if (this.tracker) this.wakes.noteSurprises(time, this.integrator.surprises);
    this.tracker?.claim(time, this.integrator.surprises);
    this.backs.insert(origin, ends, maxRange);
  }

  /** The uncertainty of a submap as seen from the vehicle's present pose. A bias counts for the way `ahead` too. */
  driftSince(submap: number, ahead: WayAhead = { metres: Infinity }): Drift {
    const { bias, chain, origins, reaches, headings } = this;
    const drift = this.randomDriftSince(submap);
    if (!bias || !chain.position) return drift;
    // They are kept newest first, and worked out only as far back as is asked.
    while (reaches.length < origins.length - submap)
      reaches.push(Math.max(reaches.at(-1) ?? 0, distance(origins.at(-1 - reaches.length)!, chain.position)));
    const behind = reaches[origins.length - 1 - submap] ?? 0;
    const [turned, turnedWay] = [headings.turnSince(submap), headings.turnedWaySince(submap, chain.position, behind)];
    const way = { here: chain.position, behind, yaw: headings.yaw ?? 0, turned, turnedWay };
    return withRelativeBias(drift, bias, way, ahead);
  }

  /** As `driftSince`, without the bias. */
  randomDriftSince(submap: number): Drift {
    return this.chain.total.since(this.submaps[submap]?.base ?? this.chain.total);
  }

  /** The widest sigma of a submap at (x, y), m. */
  sigmaOf(submap: number, x: number, y: number): number {
    return this.driftSince(submap).addAt(x, y, new Covariance()).widestSigma();
  }

  /** The widest sigma at `point` of the drift that a submap, which is not the newest, has within itself. */
  sigmaWithin(submap: number, [x, y]: Vec3): number {
    const drift = this.submaps[submap + 1].base.since(this.submaps[submap].base);
    return drift.addAt(x, y, new Covariance()).widestSigma() / 2;
  }

  /** The first submap that is no more uncertain than `sigma` metres at the vehicle, or else the newest. */
  firstWithin(sigma: number): number {
    const [x, y] = this.chain.position ?? [0, 0];
    let first = this.firstSubmap;
    while (first < this.submaps.length - 1 && this.sigmaOf(first, x, y) > sigma) first++;
    return first;
  }

  /** Forgets the submaps that are more uncertain than `sigma` metres at the vehicle, and returns how many. */
  forgetBeyond(sigma: number): number {
    return this.forgetBefore(this.firstWithin(sigma));
  }

  /** As `forgetBeyond`, by random drift alone. */
  forgetDriftedBeyond(sigma: number): number {
    const { submaps, chain } = this;
    const [x, y] = chain.position ?? [0, 0];
    const driftOf = (submap: number): number =>
      this.randomDriftSince(submap).addAt(x, y, new Covariance()).widestSigma();
    let first = this.firstSubmap;
    while (first < submaps.length - 1 && driftOf(first) > sigma) first++;
    return this.forgetBefore(first);
  }

  private forgetBefore(first: number): number {
    const before = this.firstSubmap;
    this.surfaceFilter.firstSubmap = this.echoFilter.firstSubmap = this.solidFilter.firstSubmap = first;
    this.integrator.firstKept = first;
    return first - before;
  }

  /** Space that was last seen free before submap `freeSince` counts as unknown. */
  stateOf(i: number, j: number, k: number, freeSince: number = 0): CellState {
    const leaf = this.tree.findLeaf(i >> 4, j >> 4, k >> 4);
    const cell = cellIndex(i, j, k);
    if (!leaf || leaf.submap[cell] < this.firstSubmap) return 'unknown';
    if (leaf.logOdds[cell] === UNKNOWN) return leaf.shadow[cell] >= SHADOWED ? 'shadow' : 'unknown';
    return leaf.logOdds[cell] >= EVEN ? 'occupied' : leaf.submap[cell] < freeSince ? 'unknown' : 'free';
  }

  /** Whether a cell is in a shadow that `solids` holds. */
  isSolidShadow(i: number, j: number, k: number): boolean {
    if (this.stateOf(i, j, k) !== 'shadow') return false;
    return this.tree.findLeaf(i >> 4, j >> 4, k >> 4)!.submap[cellIndex(i, j, k)] >= this.solidFilter.firstShadow;
  }

  /** The submap in which a free cell was last seen. Undefined if it is not free. */
  freedIn(i: number, j: number, k: number): number | undefined {
    const [leaf, cell] = [this.tree.findLeaf(i >> 4, j >> 4, k >> 4), cellIndex(i, j, k)];
    return leaf && leaf.logOdds[cell] !== UNKNOWN && leaf.logOdds[cell] < EVEN ? leaf.submap[cell] : undefined;
  }

  /** The chance that one point lies in a sensed surface, each submap blurred by its own uncertainty. */
  occupancyAt(point: Vec3): number {
    return this.queryAt(point).occupancy;
  }

  /** As `occupancyAt`, with the submaps behind it. */
  queryAt(point: Vec3): PointOccupancy {
    const { tree, firstSubmap } = this;
    const region = growBox({ min: point, max: point }, QUERY_SIGMAS * this.sigmaOf(firstSubmap, point[0], point[1]));
    const boxes: SubmapBox[] = [];
    for (const { key, logOdds, submap } of tree.leavesIn(region))
      logOdds.forEach((value, cell) => {
        if (value < EVEN || submap[cell] < firstSubmap) return;
        const corner = (more: number): Vec3 =>
          key.map((leaf, axis) => (LEAF_SIZE * leaf + ((cell >> (4 * axis)) & 15) + more) * tree.resolution) as Vec3;
        boxes.push({ min: corner(0), max: corner(1), submap: submap[cell] });
      });
    return occupancyOf(point, boxes, (submap) => {
      const sigmas: Vec3 = [0, 0, 0];
      return {
        sigmas,
        cover: this.driftSince(submap).addAt(point[0], point[1], new Covariance()).diagonalCover(sigmas),
      };
    });
  }

  /** Whether the cell at `point` and the eight round it have been seen free. */
  private isOpenWater(point: Vec3): boolean {
    const [i, j, k] = point.map((value) => Math.floor(value / this.tree.resolution));
    return [-1, 0, 1].every((y) => [-1, 0, 1].every((x) => this.stateOf(i + x, j + y, k) === 'free'));
  }

  /**
   * Shrinks the leaves that no scan has entered during the submap that is ending. That ages their cells, so those within
   * `range` of the sensor are spared: it may only have turned away, and would find stale what it has just seen.
   */
  private restIdleLeaves([x, y, z]: Vec3, range: number): void {
    const size = LEAF_SIZE * this.tree.resolution;
    const isInRange = (key: Vec3): boolean => {
      const min = scaled(key, size);
      return distanceToBox(x, y, z, { min, max: min.map((value) => value + size) as Vec3 }) <= range;
    };
    const uniform = (submap: number): Uint16Array =>
      (this.uniformSubmaps[submap] ??= new Uint16Array(LEAF_CELLS).fill(submap));
    for (const leaf of this.tree.leaves)
      if (leaf.lastScan <= this.scansBeforeSubmap && !isInRange(leaf.key)) leaf.rest(uniform);
    this.scansBeforeSubmap = this.integrator.scans;
  }

  private startSubmap(time: number, [x, y, z]: Vec3, range: number): void {
    this.origins.push(this.chain.position ?? [x, y, z]);
    this.reaches = [];
    this.restIdleLeaves([x, y, z], range);
    this.integrator.submap =
      this.submaps.push({ start: time, base: this.chain.total.clone(), scansBefore: this.integrator.scans }) - 1;
    this.solidFilter.firstShadow = Math.max(0, this.submaps.length - SHADOW_SUBMAPS);
    const slipOf = (submap: number): number => (3 * this.sigmaOf(submap, x, y)) / this.tree.resolution;
    const forgotten = slipOf(this.firstSubmap);
    this.integrator.slip = this.submaps.map((_, submap) => (submap > this.firstSubmap ? slipOf(submap) : forgotten));
  }
}
