import { tailQuantile } from '../geometry/gaussian.ts';
import { clamp, gap, norm, toVec3, wrapAngle, type Point, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { knownObstacles } from '../mapping/obstacles.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { ClearanceField } from '../safety/clearance-field.ts';
import type { Surroundings } from '../safety/risk-check.ts';
import type { Situation } from './situation.ts';

/** Keeps the vehicle to space that it has seen or already fills, and remembers the cells that it could not get to see. */
export class Lookout {
  /** The steepest climb or dive along which the sensor sees the way ahead, as rise over run. */
  readonly maxSlope: number;
  private readonly map: CumulativeMap;
  private readonly situation: Situation;
  /** The body's radius and the tracking error that p_safe must allow for, m. */
  private reach = 0;
  private launch: Vec3 | undefined;
  private blindCells: Vec3[] = [];

  constructor(map: CumulativeMap, situation: Situation) {
    const { vehicle } = situation.task;
    this.map = map;
    this.situation = situation;
    this.heedPSafe();
    this.maxSlope = Math.tan(0.4 * Math.min(vehicle.sensor.verticalField, 3.5));
  }

  /** Call this when p_safe has changed. */
  heedPSafe(): void {
    const { vehicle, pSafe } = this.situation.task;
    this.reach = vehicle.radius + clamp(tailQuantile(1 - pSafe), 0, 3) * vehicle.trackingSigma;
  }

  /** The unseen cells that the body would need at `point`, apart from those that it fills at `from`. */
  unseenAt(point: Point, from: Point): Vec3[] {
    const { reach } = this;
    this.launch ??= toVec3(from);
    const size = this.map.tree.resolution;
    const flat = this.situation.dynamics.model.holdsZ;
    const [low, high] = [-reach, reach].map((side) => toVec3(point).map((value) => Math.floor((value + side) / size)));
    if (flat) low[2] = high[2] = Math.floor(point.z / size);
    const unseen: Vec3[] = [];
    for (let k = low[2]; k <= high[2]; k++)
      for (let j = low[1]; j <= high[1]; j++)
        for (let i = low[0]; i <= high[0]; i++) {
          if (!this.needs(point, i, j, k) || this.isSeen(i, j, k)) continue;
          if (!this.needs(from, i, j, k) && !this.isLaunchBlindSpot(i, j, k)) unseen.push([i, j, k]);
        }
    return unseen;
  }

  /** A test for the successive states of a path from `from`. It looks again each quarter of a cell. */
  watch(from: Point): (state: MotionState) => boolean {
    let [x, y, z] = toVec3(from);
    return (state) => {
      if (state.speed > 0 && norm(state.x - x, state.y - y, state.z - z) < this.map.tree.resolution / 4) return true;
      [x, y, z] = toVec3(state);
      return this.unseenAt(state, from).length === 0;
    };
  }

  /** A turn on the spot that brings `cell` well inside the sensor's sector. */
  turnToward(from: MotionState, cell: Vec3): MotionState[] {
    const { limits, sensor } = this.situation.task.vehicle;
    const size = this.map.tree.resolution;
    const bearing = wrapAngle(Math.atan2((cell[1] + 0.5) * size - from.y, (cell[0] + 0.5) * size - from.x) - from.yaw);
    const turn = sensor.sector > 6 ? 0 : bearing - clamp(bearing, -sensor.sector / 6, sensor.sector / 6);
    const steps = Math.ceil(Math.abs(turn) / (limits.maxTurnRate * STEP));
    return Array.from({ length: steps + 1 }, (_, i) => {
      const state = from.clone();
      state.yaw = wrapAngle(from.yaw + (turn * i) / (steps || 1));
      return state;
    });
  }

  /** Has later plans keep away from those of `cells` that are still unseen, and returns how many those are. */
  avoid(cells: Vec3[]): number {
    const unseen = cells.filter((cell) => !this.isSeen(...cell));
    this.blindCells.push(...unseen);
    return unseen.length;
  }

  forgetBlindCells(): void {
    this.blindCells = [];
  }

  blind(): Surroundings['blind'] {
    this.blindCells = this.blindCells.filter((cell) => !this.isSeen(...cell));
    if (this.blindCells.length === 0) return undefined;
    const size = this.map.tree.resolution;
    const corner = (cell: Vec3, offset: number): Vec3 => cell.map((index) => (index + offset) * size) as Vec3;
    const boxes = knownObstacles(this.blindCells.map((cell) => ({ min: corner(cell, 0), max: corner(cell, 1) })));
    return { cells: new ClearanceField(boxes, size, this.reach + 12 * this.situation.scale), reach: this.reach };
  }

  /** The body overlaps the cell, or tracking error could take it to the cell's centre. */
  private needs({ x, y, z }: Point, i: number, j: number, k: number): boolean {
    const size = this.map.tree.resolution;
    const flat = this.situation.dynamics.model.holdsZ;
    if (norm(x - (i + 0.5) * size, y - (j + 0.5) * size, flat ? 0 : z - (k + 0.5) * size) < this.reach) return true;
    const height = flat ? 0 : gap(z, k * size, (k + 1) * size);
    const away = norm(gap(x, i * size, (i + 1) * size), gap(y, j * size, (j + 1) * size), height);
    return away < this.situation.task.vehicle.radius;
  }

  /** For a vehicle that holds its z, a sighting in the layer above or below will do: its beam spans them. */
  private isSeen(i: number, j: number, k: number): boolean {
    const state = this.map.stateOf(i, j, k);
    if (state === 'free' || state === 'occupied') return true;
    if (!this.situation.dynamics.model.holdsZ) return false;
    return this.map.stateOf(i, j, k - 1) === 'free' || this.map.stateOf(i, j, k + 1) === 'free';
  }

  /** No turn shows a sensor what lies just above and below the body, so at launch that space is taken to be clear. */
  private isLaunchBlindSpot(i: number, j: number, k: number): boolean {
    const size = this.map.tree.resolution;
    const { sensor, limits } = this.situation.task.vehicle;
    const [x, y, z] = this.launch!;
    const run = norm((i + 0.5) * size - x, (j + 0.5) * size - y, 0);
    const rise = Math.abs((k + 0.5) * size - z);
    // A vehicle that cannot stop cannot turn to look either, so its first circle must be clear too.
    if (limits.minSpeed > 0 && sensor.sector < 6 && run < (2.5 * limits.minSpeed) / limits.maxTurnRate + this.reach)
      return rise < this.reach + size;
    if (this.situation.dynamics.model.holdsZ) return false;
    return rise < this.reach + size && rise > (run - size) * Math.tan(0.45 * Math.min(sensor.verticalField, 3));
  }
}
