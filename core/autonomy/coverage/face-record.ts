import type { Vec2 } from '../geometry/polygon.ts';
import { RADIANS_PER_DEGREE, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { CellGrid } from './cell-grid.ts';
import { COVERED, DOUBTFUL, LEFT, MAX_CELLS, MISSED, runsOf, type Coverage } from './coverage.ts';
import type { FacePoint } from './face.ts';
import type { GuideLine } from './guide-line.ts';

/** A point is inspected from within this many metres of the stand-off, and this angle of the nose. */
export const [RANGE_TOLERANCE, NOSE_TOLERANCE] = [0.5, 45 * RADIANS_PER_DEGREE];
/** What the errors of an echo's place and of the heading may take from those. */
const [RANGE_DOUBT, NOSE_DOUBT] = [0.1, 3 * RADIANS_PER_DEGREE];
/** Rows to a lane, and metres to a column at least. */
const [LANE_ROWS, COLUMN] = [40, 0.25];
/** Points of a face that are within this many cells have no gap between them. */
const JOINED_CELLS = 2.5;
/** The picture follows the face at up to this many points. */
const EDGE_POINTS = 160;
/** The position counts as out by up to this many sigmas. */
const SIGMAS = 2;

/** Where the vehicle looks from, and one sigma of its place along the line and of its height. */
export interface Viewpoint {
  position: Vec3;
  /** Absent for a vehicle that cannot face the wall, and so looks abeam. */
  yaw?: number;
  sigmas: { along: number; height: number };
}

/** What has been inspected of a face, unrolled by distance along its line and by height. */
export class FaceRecord {
  readonly grid: CellGrid;
  private readonly line: GuideLine;
  private readonly keys: { distance: number; z: Vec2; spacing: number };
  private readonly width: number;
  private readonly height: number;
  /** Where the face was found, by column. */
  private readonly found = new Map<number, Vec2>();

  constructor(line: GuideLine, keys: FaceRecord['keys']) {
    [this.line, this.keys] = [line, keys];
    const band = keys.z[1] - keys.z[0];
    const rows = Math.ceil(Math.min(Math.sqrt(MAX_CELLS), (LANE_ROWS * band) / keys.spacing));
    const columns = Math.min(Math.ceil(line.length / COLUMN), Math.floor(MAX_CELLS / rows));
    this.grid = new CellGrid(columns, rows);
    [this.width, this.height] = [line.length / columns, band / rows];
  }

  /**
   * Marks what `points`, which are `size` metres apart and in order along the line, show from a viewpoint. The vehicle may be further along than it
   * thinks, so near an open line's end a column counts only by the face that lies that much nearer the end, or beyond it.
   */
  note({ position: [x, y, z], yaw, sigmas }: Viewpoint, points: readonly FacePoint[], size: number): void {
    const { grid, line, keys, width } = this;
    const slip = SIGMAS * sigmas.along;
    const mark = (from: number, to: number, state: number): void => {
      for (let at = Math.round(from / width); (at + 0.5) * width <= to; at++)
        this.markColumn(line.isClosed ? (at + grid.columns) % grid.columns : at, z, sigmas.height, state);
    };
    let last: FacePoint | undefined;
    for (const point of points) {
      const off = Math.abs(Math.hypot(point.x - x, point.y - y) - keys.distance);
      const aside = yaw === undefined ? 0 : Math.abs(wrapAngle(Math.atan2(point.y - y, point.x - x) - yaw));
      if (off > RANGE_TOLERANCE || aside > NOSE_TOLERANCE) continue;
      const isSure = off < RANGE_TOLERANCE - RANGE_DOUBT && aside < NOSE_TOLERANCE - NOSE_DOUBT;
      // Inside a corner of the line, neighbours on the face lie far apart along it.
      const isJoined = last && Math.hypot(point.x - last.x, point.y - last.y) < JOINED_CELLS * size;
      const along = line.wrapped(point.along);
      const [from, to] = [along - (isJoined ? point.along - last!.along : 0) - size / 2, along + size / 2];
      const isNearEnd = !line.isClosed && (along < slip || along > line.length - slip);
      mark(from, to, isSure && !isNearEnd ? COVERED : DOUBTFUL);
      if (isSure && !line.isClosed && along < 0) mark(from + slip, to + slip, COVERED);
      if (isSure && !line.isClosed && along > line.length) mark(from - slip, to - slip, COVERED);
      this.found.set(Math.floor(along / width), [point.x, point.y]);
      last = point;
    }
  }

  /** The stretches of the lane at height `z`, each from and to so many metres along, in which nothing has been covered. */
  gapsAt(z: number): Vec2[] {
    const { grid, keys, width, height } = this;
    const row = Math.max(0, Math.min(grid.rows - 1, Math.floor((z - keys.z[0]) / height)));
    const gaps: Vec2[] = [];
    for (let column = 0; column < grid.columns; column++) {
      if (grid.at(column, row) >= DOUBTFUL) continue;
      if (gaps.at(-1)?.[1] === column * width) gaps.at(-1)![1] = (column + 1) * width;
      else gaps.push([column * width, (column + 1) * width]);
    }
    return gaps;
  }

  get coverage(): Omit<Coverage, 'goal'> {
    const { grid, line, keys, width, height, found } = this;
    const pieces = Math.min(EDGE_POINTS, grid.columns);
    const edge = Array.from({ length: pieces + 1 }, (_, i): Vec3 => {
      const column = Math.min(grid.columns - 1, Math.floor((i * grid.columns) / pieces));
      const place = found.get(column) ?? found.get(column - 1) ?? line.placeAt((i * line.length) / pieces);
      return [...place, keys.z[0]];
    });
    const area = (...states: number[]): number =>
      states.reduce((sum, state) => sum + grid.count(state) * width * height, 0);
    return {
      kind: 'inspect',
      asked: area(LEFT, MISSED, DOUBTFUL, COVERED),
      covered: area(COVERED),
      missed: area(MISSED),
      length: line.length,
      picture: { edge, across: [0, 0, height], columns: grid.columns, runs: runsOf(grid.cells) },
    };
  }

  /** A row counts as covered only if all of it lies within the lane. */
  private markColumn(column: number, z: number, sigma: number, state: number): void {
    const { grid, keys, height } = this;
    const [middle, half] = [(z - keys.z[0]) / height, keys.spacing / 2 / height];
    for (let row = Math.round(middle - half); row + 0.5 <= middle + half; row++) {
      const isInside = Math.abs(row + 0.5 - middle) <= half - 0.5 - (SIGMAS * sigma) / height;
      grid.raise(column, row, isInside ? state : DOUBTFUL);
    }
  }
}
