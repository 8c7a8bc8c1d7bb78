import type { Vec2 } from '../geometry/polygon.ts';
import { norm } from '../geometry/vector.ts';
import { BOW, MovingTrack, PORT, STARBOARD, STERN } from './moving-track.ts';
import type { Outline, Sweep } from './sweep.ts';
import type { Echo } from './level-beams.ts';
import type { Velocity } from './velocity-fit.ts';

const MAX_OUTLINES = 8;
/** Remembered echoes are this many metres apart at least, and no more than this many. */
const [MIN_APART, MAX_POINTS] = [0.15, 150];
/** A craft is taken to be as deep behind its face as that is wide, up to this many metres. */
const MAX_HIDDEN = 2;
/** A part that comes into view later may lie this many metres beyond the rest, and the whole be this long. */
const [MAX_UNSEEN, MAX_LENGTH] = [4, 20];
/** A velocity is never known to better than this share of its speed. */
const MIN_SPEED_ERROR = 0.03;

/** All that has been seen of one moving thing. */
export class Sightings {
  readonly id: number;
  track!: MovingTrack;
  /** The latest, oldest first. */
  outlines: Outline[];
  /** How many times its velocity has been fitted. */
  fits = 0;
  /** Sweeps in a row that have looked for it and not found it. */
  misses = 0;
  /** Where its echoes would be at the track's time. They outlast their outlines, since it may be only partly in view. */
  private points: { x: number; y: number; fit: number }[] = [];
  private shape!: { hidden: Vec2[]; sigma: number; pad: number };

  constructor(id: number, earlier: Outline[]) {
    this.id = id;
    this.outlines = earlier;
    for (const outline of earlier) outline.track = id;
  }

  /** `own` are those of the outline's echoes that belong to it. `noise` is one sigma of an echo's place, m. */
  add(outline: Outline, own: Echo[], fitted: Velocity, noise: number): void {
    const { t, sweep, spacing } = outline;
    const floor = (MIN_SPEED_ERROR * norm(fitted.x, fitted.y, 0)) ** 2 + 1e-6;
    const velocity = { ...fitted, xx: fitted.xx + floor, yy: fitted.yy + floor };
    const now = (x: number, y: number, then: number): Vec2 => [
      x + velocity.x * (t - then),
      y + velocity.y * (t - then),
    ];
    const points = own.map(({ x, y, beam }) => now(x, y, beam.t)).map(([x, y]) => ({ x, y, fit: this.fits }));
    for (const point of this.points) {
      const [x, y] = now(point.x, point.y, this.track.t);
      // Errors of velocity would add up in those that stay hidden for long.
      const isStale = point.fit < this.fits - MAX_OUTLINES && sweep.find(x, y, t, velocity.x, velocity.y) >= 0;
      const isNews = points.every((other) => norm(other.x - x, other.y - y, 0) > MIN_APART);
      if (isNews && !isStale && !isOpen(sweep, x, y, t, velocity, 2 * noise)) points.push({ x, y, fit: point.fit });
    }
    this.points = points.slice(0, MAX_POINTS);
    const depth = Math.min(MAX_HIDDEN, spacing + norm(own.at(-1)!.x - own[0].x, own.at(-1)!.y - own[0].y, 0));
    const hidden = own.map(({ x, y, beam }) =>
      now(x + depth * Math.cos(beam.bearing), y + depth * Math.sin(beam.bearing), beam.t),
    );
    this.shape = { hidden, sigma: 2 * noise, pad: outline.isSpeck ? spacing : spacing / 2 };
    this.rebuild(t, velocity);
    outline.track = this.id;
    this.outlines = [...this.outlines, outline].slice(-MAX_OUTLINES);
    [this.fits, this.misses] = [this.fits + 1, 0];
  }

  /**
   * Makes the track longer, to take in an echo at time `t` that lies in line with it, to within `margin`. A flank slides
   * along itself, so it shows no motion of its own. Returns whether it did.
   */
  lengthen(x: number, y: number, t: number, margin: number): boolean {
    const { track, points } = this;
    const { seen, normals, velocity } = track;
    const beyond = (side: number): number => track.gapBeyond(side, x, y, t, 0, seen);
    const along = Math.max(0, beyond(BOW), beyond(STERN));
    if (Math.max(beyond(PORT), beyond(STARBOARD)) > margin || points.length >= MAX_POINTS) return false;
    if (along > MAX_UNSEEN || along + seen[BOW] + seen[STERN] > MAX_LENGTH) return false;
    // It grows no wider, or it would creep onto a wall that it passes.
    const aside = Math.max(0, beyond(PORT) + this.shape.pad) - Math.max(0, beyond(STARBOARD) + this.shape.pad);
    points.push({
      x: x + velocity.x * (track.t - t) - aside * normals[2 * PORT],
      y: y + velocity.y * (track.t - t) - aside * normals[2 * PORT + 1],
      fit: this.fits,
    });
    this.rebuild(track.t, velocity);
    return true;
  }

  /** Whether `sweep` found open space at most of the places where it should be. */
  isMissingFrom(sweep: Sweep, margin: number): boolean {
    const { points, track } = this;
    return points.filter(({ x, y }) => isOpen(sweep, x, y, track.t, track.velocity, margin)).length > points.length / 2;
  }

  private rebuild(t: number, velocity: Velocity): void {
    this.track = new MovingTrack(this.id, t, velocity, {
      ...this.shape,
      echoes: this.points.map(({ x, y }) => [x, y]),
    });
  }
}

function isOpen(sweep: Sweep, x: number, y: number, t: number, velocity: Velocity, margin: number): boolean {
  const at = sweep.find(x, y, t, velocity.x, velocity.y);
  return at >= 0 && Math.min(sweep.beams[at].free, sweep.beams[at + 1].free) > sweep.found.range + margin;
}
