import { wrapAngle } from '../geometry/vector.ts';
import { facesOf, type Face } from './faces.ts';
import type { Echo, LevelBeam } from './level-beams.ts';
import type { Outline, Sweep } from './sweep.ts';

/** Sigmas of noise by which a beam must pass a place to show it open. */
export const OPEN_SIGMAS = 5;
/** Beams must pass it to this many on each side, too. */
const ASIDE_SIGMAS = 3;
/** Silent beams show a place open once the chance that all were dropouts is below this. */
const CHANCE_SILENCE = 1e-4;
/** A surface stands in front of a place if it is within this many beams of those, and within this share of its range. */
const [BESIDE, IN_FRONT] = [3, 0.8];
/** Metres by which a ray may pass above or below an echo, and still have tested it. */
const HEIGHT_TOLERANCE = 0.04;
/** A flat face that spans this many radians is this share further at its ends, or more. An arc is less than half that. */
const ARC = 0.7;
const FLATNESS = 1 / Math.cos(ARC / 2) - 1;
/** The lower and the upper half of the height at which an echo may have lain. */
const [LOWER, UPPER] = [1, 2];

/** Finds echoes that no still thing can explain: beams have passed, at another time, through the very place. */
export class MotionEvidence {
  private readonly noise: number;
  private readonly margin: number;
  private readonly isTall: boolean;

  /** `noise` is one sigma of an echo's place, m. A tall beam does not say at what height it echoed. */
  constructor(noise: number, isTall: boolean) {
    this.noise = noise;
    this.margin = OPEN_SIGMAS * noise;
    this.isTall = isTall;
  }

  /** How many of an outline's echoes lie where `earlier` sweeps, oldest first, found open space before they found anything. Unless `mayGlance`, no beam is taken to have glanced off. */
  appeared(outline: Outline, earlier: readonly Sweep[], mayGlance: boolean): number {
    const faces = mayGlance ? facesOf(outline.echoes, this.noise) : outline.echoes.map((): Face[] => []);
    const dropouts = dropoutsOf(outline, earlier);
    return outline.echoes.filter(({ x, y }, i) => {
      let [tested, chance] = [0, 1];
      for (const sweep of earlier) {
        const at = sweep.find(x, y, 0);
        if (at < 0) continue;
        const { beams, found } = sweep;
        if (this.endsThere(sweep, at)) return false;
        const unheard = this.chanceUnheard(sweep, at, faces[i], dropouts);
        const heights = unheard < 1 ? this.heightsTested(beams[at], found.range, outline.echoes[i]) : 0;
        if (heights !== 0) [tested, chance] = [tested | heights, chance * unheard];
        if (tested === (LOWER | UPPER) && chance < CHANCE_SILENCE) return true;
      }
      return false;
    }).length;
  }

  /** Whether any of `sweeps` had an echo where this outline has. Most beams miss a thin post, but not all. */
  wasMet({ echoes }: Outline, sweeps: readonly Sweep[]): boolean {
    return echoes.some(({ x, y }) => sweeps.some((sweep) => this.endsThere(sweep, sweep.find(x, y, 0))));
  }

  /** How many of an outline's echoes lie where the last of `later` sweeps found open space. A tall beam may merely have passed over them. */
  vanished(outline: Outline, later: readonly Sweep[]): number {
    const faces = facesOf(outline.echoes, this.noise);
    const dropouts = dropoutsOf(outline, later);
    return outline.echoes.filter((echo, i) => {
      let chance = 1;
      for (const sweep of later.toReversed()) {
        const at = sweep.find(echo.x, echo.y, 0);
        const unheard = this.chanceUnheard(sweep, at, faces[i], dropouts);
        if (unheard === 1) return false;
        if (!this.isTall && this.heightsTested(sweep.beams[at], sweep.found.range, echo) === 0) return false;
        if ((chance *= unheard) < CHANCE_SILENCE) return true;
      }
      return false;
    }).length;
  }

  /** The edge of a tall beam meets a level top or underside at a range that moves with the vehicle. Whether that fits all of `outlines`, or a wide part of one. */
  mayBeLevelSurface(outlines: Outline[]): boolean {
    const beams = outlines.map(({ echoes }) => echoes[echoes.length >> 1].beam);
    return (['low', 'high'] as const).some((edge) => {
      const heights = beams.map((beam) => beam.z + beam.free * beam[edge]);
      const isSteady = Math.max(...heights) - Math.min(...heights) < 2 * HEIGHT_TOLERANCE;
      return this.isTall && (isSteady || outlines.some((outline) => hasLevelArc(outline, edge)));
    });
  }

  private endsThere({ beams, found }: Sweep, at: number): boolean {
    const isThere = ({ free, isSilent }: LevelBeam): boolean => !isSilent && Math.abs(free - found.range) < this.margin;
    return at >= 0 && (isThere(beams[at]) || isThere(beams[at + 1]));
  }

  /**
   * The chance that the beams round the place that `sweep` has just found would seem to pass it, though `faces` lay there
   * and missed the share `dropouts` of their echoes. It is 1 if they did not pass, or could have glanced off.
   */
  private chanceUnheard(sweep: Sweep, at: number, faces: Face[], dropouts: number): number {
    const { beams, found } = sweep;
    // The edge of a still thing is placed no better across the beams than along them.
    const witnesses = sweep.witnessesWithin(ASIDE_SIGMAS * this.noise, found.range);
    if (at < witnesses - 1 || at + witnesses >= beams.length) return 1;
    const sides = [beams.slice(at + 1 - witnesses, at + 1), beams.slice(at + 1, at + 1 + witnesses)];
    if (sides.some((side) => side.some(({ free }) => free < found.range + this.margin))) return 1;
    // A beam that went on to a surface may have passed just beyond the end of one that those on the other side glanced off.
    const silent = sides.filter((side) => !side.some((beam) => sweep.isOnSurface(beam))).flat();
    if (silent.length === 0) return 0;
    // They may also have glanced off the hidden side of something nearer.
    const beside = beams.slice(Math.max(0, at + 1 - witnesses - BESIDE), at + 1 + witnesses + BESIDE);
    const isScreened = beside.some((beam) => sweep.isOnSurface(beam) && beam.free < IN_FRONT * found.range);
    const mayGlance = faces.some((face) => isScreened || face.mayGlance(beams[at].bearing));
    return mayGlance ? 1 : dropouts ** silent.length;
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

/** Whether one edge of the beam was at the same height for echoes that span `ARC`, as on the top of a sill. */
function hasLevelArc({ echoes }: Outline, edge: 'low' | 'high'): boolean {
  const heights = echoes.map(({ beam }) => beam.z + beam.free * beam[edge]);
  return echoes.some(({ beam }, first) => {
    const end = echoes.findIndex(
      (echo, i) => i > first && Math.abs(wrapAngle(echo.beam.bearing - beam.bearing)) >= ARC,
    );
    const arc = heights.slice(first, end + 1);
    return end > first + 1 && Math.max(...arc) - Math.min(...arc) < (FLATNESS / 2) * Math.abs(beam.free * beam[edge]);
  });
}

/** The share of its echoes that a surface may miss. A short outline may have been lucky, so those of `sweeps` count too. */
function dropoutsOf(outline: Outline, sweeps: readonly Sweep[]): number {
  let [beams, silent] = [outline.beams, outline.silent];
  for (const { outlines } of sweeps)
    for (const other of outlines) [beams, silent] = [beams + other.beams, silent + other.silent];
  return Math.max(outline.silent / outline.beams, silent / beams);
}
