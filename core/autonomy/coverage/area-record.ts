import { signedDistanceToPolygon, type Vec2 } from '../geometry/polygon.ts';
import { turned } from '../geometry/transform.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { CellGrid } from './cell-grid.ts';
import { COVERED, DOUBTFUL, LEFT, MAX_CELLS, MISSED, runsOf, type Coverage } from './coverage.ts';

/** Cells to a lane's spacing, along the lanes and across them. */
const [CELLS_ALONG, CELLS_ACROSS] = [8, 32];
/** The edge of a swath is drawn in by this many sigmas of the position. */
const SIGMAS = 1.5;
/** What lies within this many half swaths of the track is a sliver between two lanes, and no gap. */
const SLIVER = 1.45;

/** What has been covered of a survey's area. A swath is as wide as the lanes' spacing. */
export class AreaRecord {
  readonly grid: CellGrid;
  private readonly keys: { polygon: Vec2[]; spacing: number; yaw: number; z: number };
  /** The first cell's corner and a cell's size, along the lanes and across them. */
  private readonly corner: number[];
  private readonly size: number[];
  private readonly isNearTrack: Uint8Array;

  constructor(keys: AreaRecord['keys']) {
    const { polygon, spacing, yaw } = (this.keys = keys);
    const aligned = polygon.map(([x, y]) => turned([x, y, 0], -yaw).slice(0, 2) as Vec2);
    const edgeOf = (pick: typeof Math.min): number[] =>
      [0, 1].map((axis) => pick(...aligned.map((each) => each[axis])));
    const corner = (this.corner = edgeOf(Math.min));
    const spans = edgeOf(Math.max).map((high, axis) => high - corner[axis]);
    const wanted = [CELLS_ALONG, CELLS_ACROSS].map((cells, axis) => Math.ceil((cells * spans[axis]) / spacing));
    const coarsening = Math.max(1, Math.sqrt((2 * wanted[0] * wanted[1]) / MAX_CELLS));
    const [columns, rows] = wanted.map((count) => Math.ceil(count / coarsening));
    const size = (this.size = [spans[0] / columns, spans[1] / rows]);
    this.grid = new CellGrid(
      columns,
      rows,
      (column, row) =>
        signedDistanceToPolygon(corner[0] + (column + 0.5) * size[0], corner[1] + (row + 0.5) * size[1], aligned) <= 0,
    );
    this.isNearTrack = new Uint8Array(columns * rows);
  }

  get cellArea(): number {
    return this.size[0] * this.size[1];
  }

  /** The area that is not covered, slivers aside. */
  get gapArea(): number {
    const isGap = (state: number, at: number): boolean => (state === LEFT || state === MISSED) && !this.isNearTrack[at];
    return this.grid.cells.filter(isGap).length * this.cellArea;
  }

  /** The vehicle is at `place`, give or take `sigma` metres. */
  note(place: Vec3, sigma: number): void {
    const half = this.keys.spacing / 2;
    const sure = half - SIGMAS * sigma - this.size[1] / 2;
    this.visit(place, SLIVER * half, (column, row, away) => {
      this.isNearTrack[column + row * this.grid.columns] = 1;
      if (away <= half) this.grid.raise(column, row, away <= sure ? COVERED : DOUBTFUL);
    });
  }

  /** Takes over what an earlier run covered. */
  resume(runs: string | undefined): void {
    this.grid.resume(runs);
    const { cells, columns } = this.grid;
    const rows = Math.floor(((SLIVER - 1) * this.keys.spacing) / 2 / this.size[1]);
    cells.forEach((state, at) => {
      for (let row = -rows; state >= DOUBTFUL && row <= rows; row++) this.isNearTrack[at + row * columns] = 1;
    });
  }

  /** The swath round `place` is not to be covered. */
  skip(place: Vec3): void {
    this.visit(place, this.keys.spacing / 2, (column, row) => this.grid.raise(column, row, MISSED));
  }

  /** The area of the swath round `place` that is left, counting only the cells whose middles are `wanted`. */
  leftAround(place: Vec3, isWanted: (place: Vec3) => boolean = () => true): number {
    let cells = 0;
    this.visit(place, this.keys.spacing / 2, (column, row) => {
      if (this.grid.at(column, row) === LEFT && isWanted(this.placeOf(column + 0.5, row + 0.5))) cells++;
    });
    return cells * this.cellArea;
  }

  get coverage(): Omit<Coverage, 'goal'> {
    const { grid, keys, size } = this;
    const area = (...states: number[]): number =>
      states.reduce((sum, state) => sum + grid.count(state), 0) * this.cellArea;
    return {
      kind: 'survey',
      asked: area(LEFT, MISSED, DOUBTFUL, COVERED),
      covered: area(COVERED),
      missed: area(MISSED),
      picture: {
        edge: [this.placeOf(0, 0), this.placeOf(grid.columns, 0)],
        across: turned([0, size[1], 0], keys.yaw),
        columns: grid.columns,
        runs: runsOf(grid.cells),
      },
    };
  }

  private placeOf(column: number, row: number): Vec3 {
    const { corner, size, keys } = this;
    return turned([corner[0] + column * size[0], corner[1] + row * size[1], keys.z], keys.yaw);
  }

  private visit(place: Vec3, radius: number, visitor: (column: number, row: number, away: number) => void): void {
    const { corner, size, grid, keys } = this;
    const [along, across] = turned(place, -keys.yaw).map((value, axis) => value - corner[axis]);
    const first = (middle: number, axis: number): number => Math.max(0, Math.floor((middle - radius) / size[axis]));
    for (let row = first(across, 1); row < grid.rows && row * size[1] < across + radius; row++)
      for (let column = first(along, 0); column < grid.columns && column * size[0] < along + radius; column++) {
        const away = Math.sqrt(((column + 0.5) * size[0] - along) ** 2 + ((row + 0.5) * size[1] - across) ** 2);
        if (away <= radius) visitor(column, row, away);
      }
  }
}
