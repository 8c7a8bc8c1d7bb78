import { cellsOf, DOUBTFUL, LEFT, MISSED, UNASKED } from './coverage.ts';

/** The cells of an area or a face that is to be covered. A cell's state only ever rises. */
export class CellGrid {
  readonly columns: number;
  readonly rows: number;
  readonly cells: Uint8Array;

  constructor(columns: number, rows: number, isAsked: (column: number, row: number) => boolean = () => true) {
    [this.columns, this.rows] = [columns, rows];
    this.cells = Uint8Array.from({ length: columns * rows }, (_, at) =>
      isAsked(at % columns, Math.floor(at / columns)) ? LEFT : UNASKED,
    );
  }

  at(column: number, row: number): number {
    const isInside = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
    return isInside ? this.cells[column + row * this.columns] : UNASKED;
  }

  raise(column: number, row: number, state: number): void {
    const before = this.at(column, row);
    if (before !== UNASKED && before < state) this.cells[column + row * this.columns] = state;
  }

  count(state: number): number {
    let count = 0;
    for (const cell of this.cells) if (cell === state) count++;
    return count;
  }

  /** Takes over what an earlier run covered. Runs that were made for another grid are passed over. */
  resume(runs: string | undefined): void {
    const earlier = cellsOf(runs ?? '');
    const { cells } = this;
    if (earlier.length !== cells.length || earlier.some((state, at) => (state === UNASKED) !== (cells[at] === UNASKED)))
      return;
    earlier.forEach((state, at) => state >= DOUBTFUL && (cells[at] = Math.max(cells[at], state)));
  }

  /** What is left will not be covered. */
  close(): void {
    this.cells.forEach((state, at) => state === LEFT && (this.cells[at] = MISSED));
  }
}
