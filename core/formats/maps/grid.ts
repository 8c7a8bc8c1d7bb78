import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { clamp } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { counted } from '../account.ts';
import type { Crs } from '../crs.ts';
import { option } from '../option-words.ts';
import { extentOf, placementOf, type Placement } from './placement.ts';
import { MAX_TRIANGLES, type MapOptions, type Shape } from './source.ts';

/** The two rows that take (column, row, 1) to a file's own x and y. Cells count from the outer corner of the first. */
export type Affine = [number, number, number, number, number, number];

/** The left, top, right and bottom of some of a grid's cells. The last two lie just beyond them. */
export type CellWindow = [number, number, number, number];

/** As GDAL names a band's unit. */
export const FEET = /^(ft|f[eo]{2}t|us survey foot)/i;
/** Two triangles each. */
const MAX_CELLS = MAX_TRIANGLES / 2;
/** Values that mean "no data" even where a file does not say so. */
const USUAL_BLANKS = [-9999, -32767, -32768];
/** No ground lies further than this from sea level, in metres or in feet. */
const HIGHEST = 40_000;

/** A grid of heights, of which only the part within the bounds is read. */
export class Grid {
  readonly window: CellWindow;
  private readonly file: string;
  private readonly size: Vec2;
  private readonly affine: Affine;
  private readonly placement: Placement;
  private readonly options: MapOptions;

  constructor(file: string, size: Vec2, affine: Affine, crs: Crs | undefined, options: MapOptions) {
    [this.file, this.size, this.affine, this.options] = [file, size, affine, options];
    const [a, b, east, c, d, north] = affine;
    const determinant = a * d - b * c;
    if (!Number.isFinite(1 / determinant + determinant + east + north))
      throw new InputError(`${file}: header: its cells have no size, or no place`);
    const corners = [0, 1].flatMap((u) => [0, 1].flatMap((v) => this.inFile(u * size[0], v * size[1])));
    this.placement = placementOf(file, crs, extentOf(corners, 2), options);
    const { window } = this.placement;
    const cells = window.flatMap(([x]) =>
      window.flatMap(([, y]) => [d * (x - east) - b * (y - north), a * (y - north) - c * (x - east)]),
    );
    const [min, max] = options.bounds
      ? extentOf(
          cells.map((value) => value / determinant),
          2,
        )
      : [[0, 0], size];
    if (![0, 1].every((axis) => max[axis] > 0 && min[axis] < size[axis])) throw this.placement.missesBounds();
    if (min.some((at) => at < 0) || max.some((at, axis) => at > size[axis]))
      options.warn?.(`${file}: it covers only a part of the bounds, and says nothing of the rest`);
    // One more cell on each side carries the slope out to the bounds.
    const edge = (at: number, axis: number): number => clamp(at, 0, size[axis]);
    this.window = [
      ...min.map((at, axis) => edge(Math.floor(at) - 1, axis)),
      ...max.map((at, axis) => edge(Math.ceil(at) + 1, axis)),
    ] as CellWindow;
    const count = (this.window[2] - this.window[0]) * (this.window[3] - this.window[1]);
    if (count > MAX_CELLS)
      throw new InputError(
        `${file}: it has ${counted(count, 'cell')} within the bounds, and the limit is ${MAX_CELLS}; narrow the bounds, or coarsen it with "gdalwarp -r max -tr"`,
      );
  }

  /** From the window's values, by rows. Cells' middles are joined, and a cell at an edge or a hole is also laid flat. */
  ground(values: ArrayLike<number>, blank: number | undefined, scale: Vec2 = [1, 0]): Shape {
    const { file, placement, options, size } = this;
    const [left, top, right, bottom] = this.window;
    const [width, height] = [right - left, bottom - top];
    const isBlank = (value: number): boolean =>
      !(Math.abs(value * scale[0]) < HIGHEST) ||
      USUAL_BLANKS.includes(value) ||
      Math.fround(value) === Math.fround(blank ?? NaN);
    const [points, triangles]: number[][] = [[], []];
    const add = (column: number, row: number, z: number): number =>
      points.push(...placement.toLocal(...this.inFile(left + column, top + row)), z) / 3 - 1;
    const indices = Int32Array.from(values, (value, at) =>
      isBlank(value)
        ? -1
        : add((at % width) + 0.5, Math.floor(at / width) + 0.5, placement.height * (value * scale[0] + scale[1])),
    );
    const known = points.length / 3;
    if (known === 0) throw new InputError(`${file}: it has no data${options.bounds ? ' within the bounds' : ''}`);
    const indexAt = (column: number, row: number): number =>
      column < 0 || row < 0 || column >= width || row >= height ? -1 : indices[row * width + column];
    const join = ([a, b, c, d]: number[]): void => {
      // The higher diagonal is the ridge, so that the ground is never lower than either way of joining them.
      const rise = points[3 * a + 2] + points[3 * d + 2] - points[3 * b + 2] - points[3 * c + 2];
      triangles.push(...(rise > 0 ? [a, b, d, a, d, c] : [a, b, c, b, d, c]));
    };
    const square = <Corner>(at: (u: number, v: number) => Corner): Corner[] => [at(0, 0), at(1, 0), at(0, 1), at(1, 1)];
    indices.forEach((index, at) => {
      if (index < 0) return;
      const [column, row] = [at % width, Math.floor(at / width)];
      const ahead = square((u, v) => indexAt(column + u, row + v));
      if (!ahead.includes(-1)) join(ahead);
      for (const [u, v] of square((u, v) => [u, v])) {
        const round = square((i, j) => indexAt(column + u + i - 1, row + v + j - 1));
        if (!round.includes(-1)) continue;
        // This quarter of the cell is joined to nothing. It rises to its highest neighbour, so as to leave no gap.
        const highest = Math.max(...round.map((each) => (each < 0 ? -Infinity : points[3 * each + 2])));
        join(square((i, j) => add(column + (u + i) / 2, row + (v + j) / 2, highest)));
      }
    });
    options.onUsed?.(`${file}: used ${counted(known, 'cell')} of its ${size[0]} x ${size[1]}`);
    if (known < indices.length)
      options.warn?.(`${file}: the map has no ground at ${counted(indices.length - known, 'cell')} with no data`);
    if (placement.height > 0 && !options.columns && !points.some((z, at) => at % 3 === 2 && z < 0))
      options.warn?.(
        `${file}: its values are all taken for heights above z = 0; if they are depths, set ${option('columns')} to depth`,
      );
    return { points, triangles, isGround: true, isPlaced: true, isCounted: true };
  }

  private inFile(column: number, row: number): Vec2 {
    const [a, b, east, c, d, north] = this.affine;
    return [a * column + b * row + east, c * column + d * row + north];
  }
}
