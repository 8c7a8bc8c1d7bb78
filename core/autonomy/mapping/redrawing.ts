import { Covariance } from '../geometry/covariance.ts';
import { boundsOf, IDENTITY, transform, type Transform } from '../geometry/transform.ts';
import { distance, distanceToBox, emptyBox, enclose, type Box, type Vec3 } from '../geometry/vector.ts';
import { DrawnEchoes } from './drawn-echoes.ts';
import type { CumulativeMap } from './cumulative-map.ts';
import { eraseCell, occupiedCells, paintBox, stillHolds } from './solid-cells.ts';

/** The newest submaps are left as they were seen. They outlast a shadow, and the time for which an echo is held. */
const FRESH_SUBMAPS = 4;
/** A submap is drawn again if that moves or sharpens it by this many cells: within this many sensor ranges, and beyond. */
const [NEAR_RANGES, NEAR_CELLS, FAR_CELLS] = [1.5, 0.3, 2];
/** Beyond this many ranges it is only moved. It is sharpened again when the vehicle comes back. */
const SHARPENED_RANGES = 4;

/**
 * For what was seen at a time: what takes it to its place in the odometry frame of now, and how uncertain that is, m.
 * Unless the vehicle has just recognised where it is, that may be used only to make it less sure.
 */
export type Hindsight = (t: number) => { move: Transform; sigmaAt(point: Vec3): number; isRecognised: boolean };

/** The echoes that a submap owns, where it saw them, and how they are drawn at present. */
interface Drawn {
  echoes: DrawnEchoes;
  bounds: Box;
  move: Transform;
  /** The submap that its cells name. */
  as: number;
}

/**
 * Draws old submaps' echoes again where the pose graph now has them. The risk check takes a cell's uncertainty from the
 * submap that it names, so each is given the newest submap that is still as uncertain as the graph says.
 *
 * Only obstacles move. The cells that they leave are unknown and not free, so a wrong match cannot open a way.
 */
export class Redrawing {
  private readonly map: CumulativeMap;
  private readonly range: number;
  private readonly drawn = new Map<number, Drawn>();
  /** The first submap whose echoes have yet to be gathered. */
  private next: number;

  constructor(map: CumulativeMap, range: number) {
    this.map = map;
    this.range = range;
    this.next = map.submaps.length;
  }

  /** The vehicle is `here`. */
  redraw(here: Vec3, hindsight: Hindsight): void {
    const { map } = this;
    const { tree } = map;
    this.gather();
    const due = [...this.drawn].flatMap(([submap, drawn]) => {
      const placing = this.placingOf(submap, drawn, here, hindsight);
      return placing ? [{ submap, drawn, ...placing }] : [];
    });
    const owned = due.map(({ drawn }) => {
      const echoes = [...drawn.echoes];
      // What later beams have cleared or hit again is no longer its own.
      const own = echoes.filter(({ cells }) => cells.every((cell) => stillHolds(tree, cell, drawn.as)));
      for (const { cells } of echoes)
        for (const cell of cells) if (stillHolds(tree, cell, drawn.as)) eraseCell(tree, cell);
      return own;
    });
    due.forEach(({ submap, drawn, move, as }, i) => {
      Object.assign(drawn, { move, as, echoes: new DrawnEchoes() });
      for (const { solid } of owned[i])
        drawn.echoes.add(solid, paintBox(tree, solid, move, { submap: as, firstFresh: this.next }));
      if (drawn.echoes.isEmpty) this.drawn.delete(submap);
    });
  }

  private gather(): void {
    const { tree, submaps } = this.map;
    const until = submaps.length - FRESH_SUBMAPS;
    if (until <= this.next) return;
    for (const solid of occupiedCells(tree, this.next, until, submaps[this.next].scansBefore)) {
      const { submap } = solid;
      const drawn = this.drawn.get(submap) ?? {
        echoes: new DrawnEchoes(),
        bounds: emptyBox(),
        move: IDENTITY,
        as: submap,
      };
      this.drawn.set(submap, drawn);
      drawn.echoes.add(solid, [solid.cell]);
      enclose(drawn.bounds, solid.box);
    }
    this.next = until;
  }

  /** Undefined if it is drawn well enough. */
  private placingOf(
    submap: number,
    drawn: Drawn,
    here: Vec3,
    hindsight: Hindsight,
  ): Pick<Drawn, 'move' | 'as'> | undefined {
    const { map } = this;
    const { move, sigmaAt, isRecognised } = hindsight((map.submaps[submap].start + map.submaps[submap + 1].start) / 2);
    const { min, max } = drawn.bounds;
    const seen = [min, max].flatMap(([x]) => [min, max].map(([, y]): Vec3 => [x, y, min[2]]));
    const corners = seen.map((corner) => transform(corner, move));
    const shift = Math.max(...seen.map((corner, i) => distance(transform(corner, drawn.move), corners[i])));
    const needed = corners.map((corner, i) => Math.hypot(sigmaAt(corner), map.chain.sigmaWithin(submap, seen[i])));
    const as = Math.min(this.newestCovering(corners, needed), isRecognised ? Infinity : drawn.as);
    if (as < 0) return undefined;
    const sigmaAs = (index: number): number => map.chain.sigmaOf(Math.max(index, map.firstSubmap), here[0], here[1]);
    const isRecalled = drawn.as < map.firstSubmap && as >= map.firstSubmap;
    const ranges = distanceToBox(...here, boundsOf(drawn.bounds, move)) / this.range;
    const enough = (ranges < NEAR_RANGES ? NEAR_CELLS : FAR_CELLS) * map.tree.resolution;
    const isSharper = ranges < SHARPENED_RANGES && (isRecalled || sigmaAs(drawn.as) - sigmaAs(as) > enough);
    return isSharper || shift > enough ? { move, as } : undefined;
  }

  /** The newest old submap whose sigma at each of `places` is `needed` in every direction, or else the last that is forgotten. */
  private newestCovering(places: Vec3[], needed: number[]): number {
    const { map } = this;
    const covers = (submap: number): boolean => {
      const drift = map.chain.driftSince(submap, { metres: 0 });
      return places.every(([x, y], i) => drift.addAt(x, y, new Covariance()).narrowestLevelSigma() >= needed[i]);
    };
    let [low, high] = [Math.min(map.firstSubmap, this.next) - 1, this.next - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (covers(middle)) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
