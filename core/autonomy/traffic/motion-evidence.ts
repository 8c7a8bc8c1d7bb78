import { norm, RADIANS_PER_DEGREE } from '../geometry/vector.ts';
import type { LevelBeam } from './level-beams.ts';
import type { Echo, Outline, Sweep } from './sweep.ts';

/** A silent beam that meets a face at less than this angle may have glanced off it. */
const MIN_SINE = Math.sin(28 * RADIANS_PER_DEGREE);
/** Metres by which a ray may pass above or below an echo, and still have tested it. */
const HEIGHT_TOLERANCE = 0.04;
/** The lower and the upper half of the height at which an echo may have lain. */
const [LOWER, UPPER] = [1, 2];

/** Finds echoes that no still thing can explain: beams have passed, at another time, through the very place. */
export class MotionEvidence {
  private readonly margin: number;
  private readonly isTall: boolean;

  /** `margin` is how far beyond a place a beam must reach, m. A tall beam does not say at what height it echoed. */
  constructor(margin: number, isTall: boolean) {
    this.margin = margin;
    this.isTall = isTall;
  }

  /** How many of an outline's echoes lie where `earlier` sweeps, oldest first, found open space before they found anything. */
  appeared(outline: Outline, earlier: readonly Sweep[]): number {
    return outline.echoes.filter(({ x, y }, i) => {
      let tested = 0;
      for (const sweep of earlier) {
        const at = sweep.find(x, y, 0);
        if (at < 0) continue;
        const { beams, found } = sweep;
        if (this.endsThere(sweep, at)) return false;
        if (this.passes(sweep, at, outline, i)) tested |= this.heightsTested(beams[at], found.range, outline.echoes[i]);
        if (tested === (LOWER | UPPER)) return true;
      }
      return false;
    }).length;
  }

  /** Whether any of `sweeps` had an echo where this outline has. Most beams miss a thin post, but not all. */
  wasMet({ echoes }: Outline, sweeps: readonly Sweep[]): boolean {
    return echoes.some(({ x, y }) => sweeps.some((sweep) => this.endsThere(sweep, sweep.find(x, y, 0))));
  }

  /** How many of an outline's echoes lie where `later` found open space. A tall beam may merely have passed over them. */
  vanished(outline: Outline, later: Sweep): number {
    return outline.echoes.filter((echo, i) => {
      const at = later.find(echo.x, echo.y, 0);
      if (at < 0 || !this.passes(later, at, outline, i)) return false;
      return this.isTall || this.heightsTested(later.beams[at], later.found.range, echo) !== 0;
    }).length;
  }

  /** The edge of a tall beam meets a level top or underside at a range that moves with the vehicle. Whether that fits all of `outlines`. */
  mayBeLevelSurface(outlines: Outline[]): boolean {
    const beams = outlines.map(({ echoes }) => echoes[echoes.length >> 1].beam);
    return (['low', 'high'] as const).some((edge) => {
      const heights = beams.map((beam) => beam.z + beam.free * beam[edge]);
      return this.isTall && Math.max(...heights) - Math.min(...heights) < 2 * HEIGHT_TOLERANCE;
    });
  }

  private endsThere({ beams, found }: Sweep, at: number): boolean {
    const isThere = ({ free, isSilent }: LevelBeam): boolean => !isSilent && Math.abs(free - found.range) < this.margin;
    return at >= 0 && (isThere(beams[at]) || isThere(beams[at + 1]));
  }

  private passes({ beams, found, witnesses }: Sweep, at: number, { echoes }: Outline, i: number): boolean {
    if (at < witnesses - 1 || at + witnesses >= beams.length) return false;
    const { x, y } = echoes[i];
    const sides = [echoes[i - 1], echoes[i + 1]].flatMap((next) =>
      next && next !== echoes[i] ? [[next.x - x, next.y - y]] : [],
    );
    const glances = (bearing: number): boolean =>
      sides.some(([dx, dy]) => Math.abs(dx * Math.sin(bearing) - dy * Math.cos(bearing)) < MIN_SINE * norm(dx, dy, 0));
    for (let n = at + 1 - witnesses; n <= at + witnesses; n++) {
      const { free, isSilent, bearing } = beams[n];
      if (free < found.range + this.margin) return false;
      if (isSilent && glances(bearing)) return false;
    }
    return true;
  }

  private heightsTested(passing: LevelBeam, range: number, { beam }: Echo): number {
    const [low, high] = [beam.z + beam.free * beam.low, beam.z + beam.free * beam.high];
    const [below, above] = [passing.z + range * passing.low, passing.z + range * passing.high];
    const isWithin = (z: number, from: number, to: number): boolean =>
      z > from - HEIGHT_TOLERANCE && z < to + HEIGHT_TOLERANCE;
    if (this.isTall) return (isWithin(low, below, above) ? LOWER : 0) | (isWithin(high, below, above) ? UPPER : 0);
    return isWithin(below, low, high) || isWithin(above, low, high) ? LOWER | UPPER : 0;
  }
}
