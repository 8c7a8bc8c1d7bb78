import { distance, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import { InputError } from '../mission/input-error.ts';
import { hullSizeOf } from '../mission/profiles.ts';
import type { RunDigest } from './run-digest.ts';

export const [UNSEEN, FREE, KNOWN, SENSED] = [0, 1, 2, 3];

/** The level is looked up in this many squares along the plan's longer side, among this many points of the track. */
const [LEVEL_SQUARES, LEVEL_POINTS] = [64, 500];
const MAX_CELLS = 100_000_000;
/** In cells: a box that ends this near a cell's side does not reach into the next. */
const SLACK = 1e-6;

/**
 * A run's map from above. Each place is cut at the height of the nearest part of the track, by a slab as thick as the
 * vehicle. So floors and roofs are left out, also where a tunnel slopes.
 */
export class FloorPlan {
  /** The south-west corner, and the side of a cell, m. */
  readonly corner: number[];
  readonly size: number;
  readonly columns: number;
  readonly rows: number;
  /** Row by row, from the south. */
  readonly cells: Uint8Array;
  private readonly places: Vec3[];
  private readonly levels = new Map<number, number>();
  private readonly half: number;

  /** `known` is the prior. */
  constructor(digest: RunDigest, known: Box[], region: Box, size: number) {
    const { track, mission } = digest;
    const { vehicle, map, start } = mission;
    this.size = size;
    this.corner = [0, 1].map((axis) => size * Math.floor(region.min[axis] / size));
    [this.columns, this.rows] = this.corner.map((low, axis) => Math.ceil((region.max[axis] - low) / size));
    if (this.columns * this.rows > MAX_CELLS)
      throw new InputError(`the map is ${this.columns} by ${this.rows} cells, and a flat one may have 100 million`);
    this.cells = new Uint8Array(this.columns * this.rows);
    const stride = Math.ceil(track.length / LEVEL_POINTS);
    this.places = (track.length > 0 ? track.filter((_, i) => i % stride === 0) : [start]).map((each) => each.position);
    this.half = Math.max(map.resolution, hullSizeOf(vehicle)?.[2] ?? 2 * vehicle.radius) / 2;
    const isFree = digest.freeTest();
    for (const box of digest.freeRegions)
      this.mark(box, FREE, (x, y, level) => {
        for (let z = level - this.half + map.resolution / 2; z < level + this.half; z += map.resolution / 2)
          if (isFree([x, y, z])) return true;
        return false;
      });
    for (const box of known) this.mark(box, KNOWN);
    for (const box of digest.boxes) this.mark(box, SENSED);
  }

  private mark({ min, max }: Box, value: number, holds?: (x: number, y: number, level: number) => boolean): void {
    const { corner, size, columns, rows, cells, half } = this;
    const [west, south] = corner.map((low, axis) => Math.max(0, Math.floor((min[axis] - low) / size + SLACK)));
    const [east, north] = [columns, rows].map((most, axis) =>
      Math.min(most, (max[axis] - corner[axis]) / size - SLACK),
    );
    for (let row = south; row < north; row++)
      for (let column = west; column < east; column++) {
        const [at, level] = [column + row * columns, this.levelAt(column, row)];
        if (cells[at] >= value || max[2] <= level - half || min[2] >= level + half) continue;
        if (holds?.(corner[0] + (column + 0.5) * size, corner[1] + (row + 0.5) * size, level) ?? true)
          cells[at] = value;
      }
  }

  private levelAt(column: number, row: number): number {
    const { corner, size, columns, rows, levels, places } = this;
    const side = Math.ceil(Math.max(columns, rows) / LEVEL_SQUARES);
    const [i, j] = [Math.floor(column / side), Math.floor(row / side)];
    const square = i + j * LEVEL_SQUARES;
    if (!levels.has(square)) {
      const [x, y] = [i, j].map((index, axis) => corner[axis] + (index + 0.5) * side * size);
      const aways = places.map((place) => distance(place, [x, y, place[2]]));
      levels.set(square, places[aways.indexOf(Math.min(...aways))][2]);
    }
    return levels.get(square)!;
  }
}
