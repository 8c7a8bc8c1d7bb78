import type { DriftRates } from '../geometry/drift.ts';
import { type Vec3 } from '../geometry/vector.ts';
import type { MovingTrack } from '../traffic/moving-track.ts';
import { EchoHistory } from './echo-history.ts';
import { HiddenBacks } from './hidden-backs.ts';
import { ScanIntegrator, SHADOWED } from './integrator.ts';
import { VoxelObstacles, type Obstacles } from './obstacles.ts';
import { type WaterColumn } from './rays.ts';
import { IdleLeaves } from './idle-leaves.ts';
import { ScanSifter } from './scan-sifter.ts';
import { SubmapChain, type Submap } from './submap-chain.ts';
import type { Scan, SensorView } from './scan.ts';
import { cellIndex, EVEN, UNKNOWN, VoxelBlockMap } from './voxel-block-map.ts';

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
  readonly chain: SubmapChain;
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
  private readonly idle: IdleLeaves;
  private sifter: ScanSifter | undefined;
  private surprising: number[] = [];
  /** For each submap, the time of its last scan. */
  private readonly lastScans: number[] = [];

  constructor(settings: MapSettings, rates: DriftRates, maxLeaves: number = Infinity) {
    this.settings = settings;
    this.chain = new SubmapChain(rates);
    this.tree = new VoxelBlockMap(settings.resolution, maxLeaves);
    this.integrator = new ScanIntegrator(this.tree, {
      shadows: true,
      keepPartlyFilled: true,
      history: this.history,
    });
    this.surfaces = new VoxelObstacles(this.tree, this.surfaceFilter);
    this.echoed = new VoxelObstacles(this.tree, this.echoFilter);
    this.idle = new IdleLeaves(this.tree);
    this.backs = new HiddenBacks(this.tree);
    this.solids = this.backs.addedTo(new VoxelObstacles(this.tree, this.solidFilter), this.surfaces);
  }

  get submaps(): readonly Submap[] {
    return this.chain.submaps;
  }

  /** Submaps before this one are forgotten: their cells count as unknown. */
  get firstSubmap(): number {
    return this.chain.firstKept;
  }

  /** The last scan's echoes in space that had been seen free: x, y and z in turn. */
  get surprises(): readonly number[] {
    return this.surprising;
  }

  /** Where lone echoes came from that have yet to be looked at again. They are not on the map. */
  get loneEchoes(): Vec3[] {
    return this.sifter?.filter.loneEchoes ?? [];
  }

  /** Those that the last scan brought. */
  get newLoneEchoes(): Vec3[] {
    return this.sifter?.filter.fresh ?? [];
  }

  /** What has been found to move. */
  get tracks(): MovingTrack[] {
    return this.sifter?.tracker?.tracks ?? [];
  }

  get isSensorLying(): boolean {
    return this.sifter?.filter.record.isLying ?? false;
  }

  /** The vehicle has come to `position`. */
  moveTo(position: Vec3, covariance?: readonly number[]): void {
    this.chain.moveTo(position, covariance);
  }

  /** Every scan must be of the same `sensor`. */
  add(scan: Scan, sensor: SensorView, water?: WaterColumn): void {
    const { tree, integrator } = this;
    this.surprising = [];
    this.sifter ??= new ScanSifter(sensor, {
      tree,
      isOpenWater: (point) => this.isOpenWater(point),
      cast: (...rays) => this.cast(...rays),
    });
    if (scan.isExtra) return this.sifter.add(scan, water);
    this.history.isTall = sensor.beamHeight > 0;
    if (sensor.beamHeight === 0 && !water?.band)
      this.backs.spacing = { rows: sensor.spacing ?? 0, columns: sensor.columnSpacing ?? 0 };
    integrator.heldWithin = (water?.thinBeam ?? 0) / tree.resolution;
    integrator.levels = water?.levels ?? [-Infinity, Infinity];
    this.sifter.add(scan, water);
    this.chain.noteHeading(scan.pose.yaw - (sensor.mount?.yaw ?? 0), scan.pose.position);
  }

  /** Adds rays cast at `time`; see `ScanIntegrator.insert`. */
  insert(time: number, origin: Vec3, ends: ArrayLike<number>, maxRange: number, vague?: ArrayLike<number>): void {
    this.surprising = [];
    this.cast(time, origin, ends, maxRange, vague);
  }

  private cast(time: number, ...rays: Parameters<ScanIntegrator['insert']>): readonly number[] {
    const [origin, ends, maxRange] = rays;
    const due = time >= (this.submaps.at(-1)?.start ?? -Infinity) + this.settings.submapPeriod;
    if (due && this.submaps.length < MAX_SUBMAPS) this.startSubmap(time, origin, maxRange);
    this.lastScans[this.integrator.submap] = time;
    this.integrator.firstHeld = this.lastScans.findLastIndex((then) => then < time - ECHO_HOLD) + 1;
    this.integrator.insert(...rays);
    this.surprising = this.surprising.concat(this.integrator.surprises);
    this.backs.insert(origin, ends, maxRange);
    return this.integrator.surprises;
  }

  /** Forgets the submaps that are more uncertain than `sigma` metres at the vehicle, and returns how many. */
  forgetBeyond(sigma: number): number {
    return this.forgetBefore(this.chain.firstWithin(sigma));
  }

  /** As `forgetBeyond`, by random drift alone. */
  forgetDriftedBeyond(sigma: number): number {
    return this.forgetBefore(this.chain.firstDriftedWithin(sigma));
  }

  private forgetBefore(first: number): number {
    const before = this.firstSubmap;
    this.surfaceFilter.firstSubmap = this.echoFilter.firstSubmap = this.solidFilter.firstSubmap = first;
    this.chain.firstKept = this.integrator.firstKept = first;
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

  /** Whether the cell at `point` and the eight round it have been seen free. */
  private isOpenWater(point: Vec3): boolean {
    const [i, j, k] = point.map((value) => Math.floor(value / this.tree.resolution));
    return [-1, 0, 1].every((y) => [-1, 0, 1].every((x) => this.stateOf(i + x, j + y, k) === 'free'));
  }

  private startSubmap(time: number, sensor: Vec3, range: number): void {
    const { chain, integrator, firstSubmap, submaps } = this;
    this.idle.shrink(sensor, range, submaps.at(-1)?.scansBefore ?? 0, submaps[firstSubmap]?.scansBefore ?? 0);
    integrator.submap = chain.begin(time, integrator.scans, sensor);
    this.solidFilter.firstShadow = Math.max(0, submaps.length - SHADOW_SUBMAPS);
    const slipOf = (submap: number): number => (3 * chain.sigmaOf(submap, sensor[0], sensor[1])) / this.tree.resolution;
    const forgotten = slipOf(firstSubmap);
    integrator.slip = submaps.map((_, submap) => (submap > firstSubmap ? slipOf(submap) : forgotten));
  }
}
