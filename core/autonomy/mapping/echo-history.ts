import type { Leaf } from './voxel-block-map.ts';

/** A record's bytes: the least and the most of each component of the beams' directions, then these three counts. */
const [SILENCES, LONGEST, ECHOES, RECORD_BYTES] = [6, 7, 8, 9];
/** A direction's components are stored in these units. */
const UNIT = 127;
/** However narrow the directions from which a cell was heard, a beam this near their middle counts as one of them: 3 degrees. */
const SAME_DIRECTION = 0.05 * UNIT;
/** A cell is taken to be silent by chance for as many looks as a surface would be this seldom. */
const CHANCE_SILENCE = 1e-3;
/** It is also excused this many times the longest silence after which it has itself echoed. */
const OWN_SILENCES = 2;
/** Either way, it is excused no fewer looks than the first and no more than the second. */
const [MIN_EXCUSED, MAX_EXCUSED] = [1, 60];
/** The share of dropouts is judged over about this many looks. It starts from one dropout in two. */
const REMEMBERED_LOOKS = 20_000;

/**
 * How each cell has echoed, which says what a silent beam through it is worth. A smooth surface is silent to a beam that
 * glances off it, and any surface is silent now and then. A look is a scan that echoes in the cell, or crosses it in silence.
 */
export class EchoHistory {
  /** A tall beam's rays are one beam, so their slopes say nothing of how it met a surface. */
  isTall = false;
  private readonly places = new Map<Leaf, Map<number, number>>();
  private records = new Int8Array(1024 * RECORD_BYTES);
  private used = 0;
  /** Looks at cells that went on to echo, and how many of those were silent. */
  private looks = 2;
  private dropouts = 1;

  /** Notes a scan's echo along the unit vector (x, y, z). `wasOccupied` is false if it may come from something new. */
  echoed(leaf: Leaf, cell: number, x: number, y: number, z: number, wasOccupied: boolean): void {
    const known = this.find(leaf, cell);
    const at = known ?? this.add(leaf, cell);
    const { records } = this;
    const isNew = known === undefined || !wasOccupied;
    for (let axis = 0; axis < 3; axis++) {
      const value = Math.round(UNIT * (axis === 0 ? x : axis === 1 ? y : z));
      if (isNew || value < records[at + 2 * axis]) records[at + 2 * axis] = value;
      if (isNew || value > records[at + 2 * axis + 1]) records[at + 2 * axis + 1] = value;
    }
    records[at + ECHOES] = known === undefined ? 1 : 2;
    if (known === undefined) return;
    const silences = records[at + SILENCES];
    records[at + LONGEST] = Math.max(records[at + LONGEST], silences);
    records[at + SILENCES] = 0;
    const kept = this.looks < REMEMBERED_LOOKS ? 1 : 0.5;
    this.looks = kept * this.looks + silences + 1;
    this.dropouts = kept * this.dropouts + silences;
  }

  /** Whether the cell has echoed in more than one scan. */
  hasRepeated(leaf: Leaf, cell: number): boolean {
    const at = this.find(leaf, cell);
    return at !== undefined && this.records[at + ECHOES] > 1;
  }

  /** Whether the cell has echoed to beams like one along the unit vector (x, y, z), which so cannot have glanced off it. */
  wasHeardAlong(leaf: Leaf, cell: number, x: number, y: number, z: number): boolean {
    const at = this.find(leaf, cell);
    if (at === undefined) return true;
    for (let axis = 0; axis < (this.isTall ? 2 : 3); axis++) {
      const [low, high] = [this.records[at + 2 * axis], this.records[at + 2 * axis + 1]];
      const value = UNIT * (axis === 0 ? x : axis === 1 ? y : z);
      if (Math.abs(value - (low + high) / 2) > Math.max(SAME_DIRECTION, (high - low) / 2)) return false;
    }
    return true;
  }

  /** Notes a silent look, and returns whether the cell has now been silent for longer than dropouts explain. */
  fellSilent(leaf: Leaf, cell: number): boolean {
    const { records } = this;
    const at = this.find(leaf, cell);
    if (at === undefined) return true;
    const byChance = Math.log(CHANCE_SILENCE) / Math.log(this.dropouts / this.looks);
    const excused = Math.max(MIN_EXCUSED, Math.floor(byChance), OWN_SILENCES * records[at + LONGEST]);
    if (records[at + SILENCES] <= MAX_EXCUSED) records[at + SILENCES]++;
    return records[at + SILENCES] > Math.min(excused, MAX_EXCUSED);
  }

  private find(leaf: Leaf, cell: number): number | undefined {
    return this.places.get(leaf)?.get(cell);
  }

  private add(leaf: Leaf, cell: number): number {
    if (this.used === this.records.length) {
      const grown = new Int8Array(2 * this.used);
      grown.set(this.records);
      this.records = grown;
    }
    if (!this.places.has(leaf)) this.places.set(leaf, new Map());
    this.places.get(leaf)!.set(cell, this.used);
    this.used += RECORD_BYTES;
    return this.used - RECORD_BYTES;
  }
}
