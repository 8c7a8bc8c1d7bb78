import {
  cellsOf,
  COVERED,
  DOUBTFUL,
  LEFT,
  MISSED,
  UNASKED,
  type CoveragePicture,
} from '../autonomy/coverage/coverage.ts';
import { add, lerp, scaled, type Vec3 } from '../autonomy/geometry/vector.ts';

/** What each state of a cell is called, in the order of a key. */
export const COVERAGE_STATES = [
  { state: COVERED, name: 'covered', label: 'Covered' },
  { state: DOUBTFUL, name: 'doubtful', label: 'Perhaps covered' },
  { state: MISSED, name: 'missed', label: 'Missed' },
  { state: LEFT, name: 'left', label: 'Left to do' },
] as const;

/** A rectangle of cells in one state. It ends before column `to` and row `top`. */
export type Patch = Record<'state' | 'from' | 'to' | 'bottom' | 'top', number>;

/** Seen from above, a face is covered where this share of its height is. */
const MOST = 0.9;

export function rowsOf({ runs, columns }: CoveragePicture): number {
  return Math.ceil(cellsOf(runs).length / columns);
}

/** The cells that were asked for, as few rectangles. */
export function patchesOf({ runs, columns }: Pick<CoveragePicture, 'runs' | 'columns'>): Patch[] {
  return patchesOfCells(cellsOf(runs), columns);
}

/** The same, for any grid in which 0 stands for nothing. */
export function patchesOfCells(cells: Uint8Array, columns: number): Patch[] {
  const [patches, below] = [[] as Patch[], new Map<number, Patch>()];
  for (let first = 0, row = 0; first < cells.length; first += columns, row++)
    for (let from = 0, to = 0; from < columns; from = to) {
      const state = cells[first + from];
      while (to < columns && cells[first + to] === state) to++;
      const under = below.get(from);
      if (under?.top === row && under.to === to && under.state === state) under.top++;
      else if (state) below.set(from, patches[patches.push({ state, from, to, bottom: row, top: row + 1 }) - 1]);
    }
  return patches;
}

/** An SVG path over the patches in one state, in cells, with the first row at the top. */
export function pathOf(patches: Patch[], state: number): string {
  return patches
    .filter((patch) => patch.state === state)
    .map(({ from, to, bottom, top }) => `M${from} ${bottom}H${to}V${top}H${from}`)
    .join('');
}

/** The places along one side of a row, from a column to another, with each bend of the picture between them. */
export function placesAlong({ edge, across, columns }: CoveragePicture, from: number, to: number, row: number): Vec3[] {
  const pieces = edge.length - 1;
  const [first, last] = [from, to].map((column) => (column * pieces) / columns);
  const at = (index: number): Vec3 => {
    const piece = Math.min(pieces - 1, Math.floor(index));
    return lerp(edge[piece], edge[piece + 1], index - piece);
  };
  if (pieces < 1) return [];
  const shift = scaled(across, row);
  return [at(first), ...edge.slice(Math.floor(first) + 1, Math.ceil(last)), at(last)].map((place) => add(place, shift));
}

/** A face as it is seen from above: one row, in which each column has the state that most of its height has come to. */
export function stretchesOf({ runs, columns }: CoveragePicture): Patch[] {
  const cells = cellsOf(runs);
  const states = Uint8Array.from({ length: columns }, (_, column) => {
    const counts = [0, 0, 0, 0, 0];
    for (let at = column; at < cells.length; at += columns) counts[cells[at]]++;
    const most = MOST * (cells.length / columns - counts[UNASKED]);
    if (counts[COVERED] + counts[DOUBTFUL] < most) return counts[LEFT] > 0 ? LEFT : MISSED;
    return counts[COVERED] >= counts[DOUBTFUL] ? COVERED : DOUBTFUL;
  });
  return patchesOfCells(states, columns);
}
