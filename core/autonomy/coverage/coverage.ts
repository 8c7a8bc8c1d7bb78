import type { Vec3 } from '../geometry/vector.ts';

/** What has become of a cell. `DOUBTFUL` is covered by the vehicle's own estimate, but within its uncertainty of the edge. */
export const [UNASKED, LEFT, MISSED, DOUBTFUL, COVERED] = [0, 1, 2, 3, 4];

/** A grid of cells, laid on an area or a face in the world. */
export interface CoveragePicture {
  /** Where the first row begins. The columns are spread evenly over these points. */
  edge: Vec3[];
  /** From one row to the next, m. */
  across: Vec3;
  columns: number;
  /** The cells row by row, as runs: a letter from A to E for the state, and then a count. */
  runs: string;
}

/** A way on that an exploration did not take. */
export interface Opening {
  position: Vec3;
  reason: string;
}

/** How far a task has come. Areas are in square metres. */
export interface Coverage {
  /** The id of its first goal. */
  goal: number;
  kind: 'survey' | 'inspect' | 'explore';
  /** An exploration has none: nobody knows how large the place is. */
  asked?: number;
  covered: number;
  missed: number;
  /** Of a face, m. */
  length?: number;
  secondsLeft?: number;
  picture: CoveragePicture;
  openings?: Opening[];
}

/** A goal that was not done, or not wholly. */
export interface Miss {
  /** Counted from 1, as on the screen. */
  goal: number;
  reason: string;
}

const FIRST_LETTER = 'A'.charCodeAt(0);
export const RUNS = /^(?:[A-E][1-9]\d{0,6})*$/;
/** No picture has more cells. */
export const MAX_CELLS = 1_000_000;

export function runsOf(cells: Uint8Array): string {
  let runs = '';
  for (let from = 0, to = 0; from < cells.length; from = to) {
    while (cells[to] === cells[from]) to++;
    runs += String.fromCharCode(FIRST_LETTER + cells[from]) + (to - from);
  }
  return runs;
}

/** The cells of `runs`, up to the most that a picture may have. */
export function cellsOf(runs: string): Uint8Array {
  const parsed = [...runs.matchAll(/([A-E])(\d+)/g)];
  const cells = new Uint8Array(
    Math.min(
      MAX_CELLS,
      parsed.reduce((sum, [, , count]) => sum + Number(count), 0),
    ),
  );
  let at = 0;
  for (const [, letter, count] of parsed) cells.fill(letter.charCodeAt(0) - FIRST_LETTER, at, (at += Number(count)));
  return cells;
}

/** Of all that the surveys and inspections asked for, the share that is covered. Undefined if there are none. */
export function shareCovered(tasks: readonly Coverage[]): number | undefined {
  const counted = tasks.filter(({ asked }) => asked);
  const total = (key: 'asked' | 'covered'): number => counted.reduce((sum, each) => sum + each[key]!, 0);
  return counted.length > 0 ? total('covered') / total('asked') : undefined;
}

export const TASK_NAMES = { survey: 'survey', inspect: 'inspection', explore: 'exploration' } as const;

/** Misses that are told one by one. */
const MAX_TOLD = 3;

export function describeMisses(misses: readonly Miss[]): string {
  const more = misses.length > MAX_TOLD ? [`and ${misses.length - MAX_TOLD} more`] : [];
  return [...misses.slice(0, MAX_TOLD).map(({ goal, reason }) => `goal ${goal}: ${reason}`), ...more].join('; ');
}
