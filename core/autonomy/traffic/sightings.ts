import type { Vec2 } from '../geometry/polygon.ts';
import { norm } from '../geometry/vector.ts';
import { MovingTrack } from './moving-track.ts';
import type { Echo, Outline, Sweep } from './sweep.ts';
import type { Velocity } from './velocity-fit.ts';

const MAX_OUTLINES = 8;
/** Remembered echoes are this many metres apart at least, and no more than this many. */
const [MIN_APART, MAX_POINTS] = [0.15, 150];
/** A craft is taken to be as deep behind its face as that is wide, up to this many metres. */
const MAX_HIDDEN = 2;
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
    this.track = new MovingTrack(this.id, t, velocity, {
      echoes: this.points.map(({ x, y }) => [x, y]),
      hidden,
      sigma: 2 * noise,
      pad: outline.isSpeck ? spacing : spacing / 2,
    });
    outline.track = this.id;
    this.outlines = [...this.outlines, outline].slice(-MAX_OUTLINES);
    [this.fits, this.misses] = [this.fits + 1, 0];
  }

  /** Whether `sweep` found open space at most of the places where it should be. */
  isMissingFrom(sweep: Sweep, margin: number): boolean {
    const { points, track } = this;
    return points.filter(({ x, y }) => isOpen(sweep, x, y, track.t, track.velocity, margin)).length > points.length / 2;
  }
}

function isOpen(sweep: Sweep, x: number, y: number, t: number, velocity: Velocity, margin: number): boolean {
  const at = sweep.find(x, y, t, velocity.x, velocity.y);
  return at >= 0 && Math.min(sweep.beams[at].free, sweep.beams[at + 1].free) > sweep.found.range + margin;
}
