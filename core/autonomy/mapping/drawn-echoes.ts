import type { Vec3 } from '../geometry/vector.ts';
import type { Cell, Solid } from './solid-cells.ts';

/** A submap's echoes, and the cells in which each is drawn. A long mission has millions, so they are kept as bare numbers. */
export class DrawnEchoes {
  private readonly numbers: number[] = [];

  get isEmpty(): boolean {
    return this.numbers.length === 0;
  }

  /** One that is drawn nowhere is left out. */
  add({ box, side, logOdds }: Solid, cells: Cell[]): void {
    if (cells.length === 0) return;
    this.numbers.push(...box.min, ...box.max, side, logOdds, cells.length);
    for (const [i, j, k] of cells) this.numbers.push(i, j, k);
  }

  *[Symbol.iterator](): Generator<{ solid: Solid; cells: Cell[] }> {
    const { numbers } = this;
    let at = 0;
    const triple = (): Vec3 => [numbers[at++], numbers[at++], numbers[at++]];
    while (at < numbers.length) {
      const solid = { box: { min: triple(), max: triple() }, side: numbers[at++], logOdds: numbers[at++] };
      const cells: Cell[] = [];
      for (let count = numbers[at++]; count > 0; count--) cells.push(triple());
      yield { solid, cells };
    }
  }
}
