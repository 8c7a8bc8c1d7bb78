import { norm, wrapAngle } from '../geometry/vector.ts';
import { RAY_SPACING, raysAcross } from '../mapping/scan.ts';
import type { Face } from './faces.ts';
import type { Echo, LevelBeam } from './level-beams.ts';

/** Echoes of one sweep that lie on one surface, in order. */
export interface Outline {
  sweep: Sweep;
  t: number;
  echoes: Echo[];
  /** The gap between neighbouring beams or bins there, m. */
  spacing: number;
  /** It is too small to have a shape. */
  isSpeck: boolean;
  /** How many beams lay across it, and how many of those were silent. */
  beams: number;
  silent: number;
  /** Whether the beam before its first echo was silent, and the beam after its last. */
  fallsSilent: boolean[];
  /** The track that it has been found to belong to. */
  track?: number;
}

/** A surface ends once this many beams have passed without meeting it. Fewer may just have missed their echoes. */
const MAX_SKIPPED = 3;
/** The next echo of a surface is within this many metres, and this many gaps between beams: one that is met at 20 degrees. */
const [JOIN_METRES, JOIN_GAPS] = [0.25, 3];
/** An outline has at least this many echoes, and is this many metres long. A smaller one counts only if two rows agree. */
const [MIN_ECHOES, MIN_LENGTH] = [3, 0.25];
/** The thinnest post can fill this many bins. */
const SPECK_BINS = 2;
/** It is thinned to this many, which are this many metres apart at least. */
const [MAX_ECHOES, MIN_APART] = [14, 0.12];
/** Radians by which a bearing may step back without the head having turned round. */
const JITTER = 1e-3;
/** Beams further apart than this many times the usual have a gap between them that was not looked at. */
const MAX_GAP = 2.6;
/** Beams on each side that must agree, so that neither a missed echo nor the end of a wall can pass for open space. */
const WITNESSES = 2;

/** One pass of a sensor over its sector, in one direction. */
export class Sweep {
  readonly beams: LevelBeam[] = [];
  readonly outlines: Outline[] = [];
  /** The results of `find`: where the point then was, and its range. */
  readonly found = { x: 0, y: 0, range: 0 };
  /** How many beams on each side of a place must pass it, to show it open. The rays of one bin count as one. */
  readonly witnesses: number;
  /** Bearings from the first beam's, rising. */
  private readonly angles: number[] = [];
  private readonly onSurfaces = new Set<LevelBeam>();
  private direction = 0;
  private open: { echoes: Echo[]; first: number; last: number }[] = [];
  private readonly spacing: number;
  private readonly binWidth: number;

  /** `spacing` is the usual angle between beams. With a `binWidth`, they are rays across bins that each gave one range. */
  constructor(spacing: number, binWidth: number = 0) {
    this.spacing = Math.max(spacing, Math.min(binWidth, RAY_SPACING));
    this.binWidth = binWidth;
    this.witnesses = WITNESSES * raysAcross(binWidth, this.spacing);
  }

  /** As `witnesses`, but enough to span `metres` at `range`. */
  witnessesWithin(metres: number, range: number): number {
    return Math.max(this.witnesses, Math.ceil(metres / (range * this.spacing)));
  }

  /** Whether `beam` goes on from the last one, the same way round. */
  accepts({ bearing }: LevelBeam): boolean {
    const step = wrapAngle(bearing - (this.beams.at(-1)?.bearing ?? bearing));
    return this.direction * step > -JITTER && (this.angles.at(-1) ?? 0) + Math.abs(step) < 2 * Math.PI;
  }

  /** Returns the outlines that `beam` shows to have ended. */
  add(beam: LevelBeam): Outline[] {
    const { beams, angles } = this;
    const step = wrapAngle(beam.bearing - (beams.at(-1)?.bearing ?? beam.bearing));
    this.direction ||= Math.sign(step);
    angles.push((angles.at(-1) ?? 0) + Math.abs(step));
    const index = beams.push(beam) - 1;
    if (beam.isHit) this.join(beam, index);
    const angle = angles[index];
    return this.endWhere(
      ({ last, echoes }) =>
        index - last >= MAX_SKIPPED && (angle - angles[last]) * echoes.at(-1)!.beam.free > JOIN_METRES,
    );
  }

  /** Returns the outlines that were still open. */
  end(): Outline[] {
    return this.endWhere(() => true);
  }

  /**
   * The first of the two beams between which a point lay as the sweep passed it, or -1. The point is at (x, y) at time
   * `t`, and moves at (vx, vy).
   */
  find(x: number, y: number, t: number, vx: number = 0, vy: number = 0): number {
    const { beams, angles, found } = this;
    let index = beams.length >> 1;
    // A scanning head's beams leave from different places, at different times.
    for (let round = beams[0].t === beams[beams.length - 1].t ? 1 : 2; round > 0; round--) {
      const beam = beams[index];
      found.x = x + vx * (beam.t - t);
      found.y = y + vy * (beam.t - t);
      found.range = norm(found.x - beam.x, found.y - beam.y, 0);
      const middle = angles[angles.length - 1] / 2;
      const bearing = Math.atan2(found.y - beam.y, found.x - beam.x);
      const angle = middle + wrapAngle(this.direction * (bearing - beams[0].bearing) - middle);
      if (round === 1 && !(angle >= 0 && angle <= 2 * middle)) return -1;
      let high = angles.length - 1;
      for (index = 0; high - index > 1;)
        if (angles[(index + high) >> 1] <= angle) index = (index + high) >> 1;
        else high = (index + high) >> 1;
    }
    return angles[index + 1] - angles[index] < MAX_GAP * this.spacing ? index : -1;
  }

  /**
   * Whether the beams round the point that `find` has put after beam `at` may have glanced off `faces` there. They have
   * not if one went on to a surface. A lone echo beyond may be false.
   */
  mayHaveGlanced(at: number, faces: readonly Face[]): boolean {
    const { beams, found } = this;
    const hasPassed = (beam: LevelBeam): boolean => this.isOnSurface(beam) && beam.free > found.range + JOIN_METRES;
    if (hasPassed(beams[at]) || hasPassed(beams[at + 1])) return false;
    const bearing = Math.atan2(found.y - beams[at].y, found.x - beams[at].x);
    return faces.some((face) => face.mayGlance(bearing));
  }

  /** Whether `beam` ended on one of the outlines. */
  isOnSurface(beam: LevelBeam): boolean {
    return this.onSurfaces.has(beam);
  }

  private join(beam: LevelBeam, index: number): void {
    const echo = {
      x: beam.x + beam.free * Math.cos(beam.bearing),
      y: beam.y + beam.free * Math.sin(beam.bearing),
      beam,
    };
    let [nearest, least]: [Sweep['open'][number] | undefined, number] = [undefined, Infinity];
    for (const each of this.open) {
      const step = apart(echo, each.echoes[each.echoes.length - 1]);
      const angle = Math.min(this.angles[index] - this.angles[each.last], MAX_SKIPPED * this.spacing);
      const gaps = Math.max(angle, JOIN_GAPS * Math.min(angle, this.spacing));
      if (step < Math.min(least, JOIN_METRES + gaps * beam.free)) [nearest, least] = [each, step];
    }
    if (!nearest) return void this.open.push({ echoes: [echo], first: index, last: index });
    nearest.echoes.push(echo);
    nearest.last = index;
  }

  private endWhere(hasEnded: (surface: Sweep['open'][number]) => boolean): Outline[] {
    if (!this.open.some(hasEnded)) return [];
    const ended = this.open.filter((surface) => hasEnded(surface));
    this.open = this.open.filter((surface) => !hasEnded(surface));
    const outlines = ended.flatMap(({ echoes, first: from, last }): Outline[] => {
      const [first, middle, end] = [echoes[0], echoes[echoes.length >> 1], echoes[echoes.length - 1]];
      const length = apart(first, middle) + apart(middle, end);
      const isSmall = echoes.length < MIN_ECHOES || length < MIN_LENGTH;
      if (isSmall && !echoes.every(({ beam }) => beam.isBorneOut)) return [];
      for (const { beam } of echoes) this.onSurfaces.add(beam);
      const isSpeck = isSmall || length < SPECK_BINS * this.binWidth * middle.beam.free;
      const step = Math.max(this.binWidth, last > 0 ? this.angles[last] / last : this.spacing);
      const kept = thinned(echoes, Math.max(MIN_APART, length / MAX_ECHOES));
      const across = this.beams.slice(from, last + 1);
      const [beams, silent] = [across.length, across.filter(({ isSilent }) => isSilent).length];
      const fallsSilent = [from - 1, last + 1].map((at) => this.beams[at]?.isSilent ?? false);
      return [
        {
          sweep: this,
          t: middle.beam.t,
          echoes: kept,
          spacing: step * middle.beam.free,
          isSpeck,
          beams,
          silent,
          fallsSilent,
        },
      ];
    });
    this.outlines.push(...outlines);
    return outlines;
  }
}

const apart = (a: Echo, b: Echo): number => norm(a.x - b.x, a.y - b.y, 0);

/** Both ends are kept, since they show how a face slides along itself. */
function thinned(echoes: Echo[], least: number): Echo[] {
  const kept = [echoes[0]];
  for (const echo of echoes.slice(1, -1)) if (apart(echo, kept[kept.length - 1]) >= least) kept.push(echo);
  return [...kept, echoes[echoes.length - 1]];
}

/** How far a point is from an outline. */
export function distanceToOutline(x: number, y: number, { echoes }: Outline): number {
  let least = Infinity;
  for (let i = 1; i < echoes.length; i++) {
    const a = echoes[i - 1];
    const dx = echoes[i].x - a.x;
    const dy = echoes[i].y - a.y;
    const along = ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy);
    const share = along > 0 ? Math.min(1, along) : 0;
    least = Math.min(least, (a.x + share * dx - x) ** 2 + (a.y + share * dy - y) ** 2);
  }
  return Math.sqrt(least);
}
