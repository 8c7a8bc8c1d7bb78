import { halfSizeOf } from '../geometry/hull.ts';
import { norm, RADIANS_PER_DEGREE, type Vec3 } from '../geometry/vector.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import type { Scan, SensorView } from './scan.ts';

/** A smooth wall may return nothing to a beam that meets it at less than this angle. */
const GRAZING = 20 * RADIANS_PER_DEGREE;
const [SIN, COS] = [Math.sin(GRAZING), Math.cos(GRAZING)];
/** A sensor that sweeps within this many seconds sees a grazed wall from the side before the vehicle can turn into it. */
const QUICK_SWEEP = 0.25;
/** Sigmas of tracking error that even a bold plan keeps from a wall that it knows of. */
const BERTH_SIGMAS = 2;
/** An echo is remembered for this many sweeps. */
const KEPT_SWEEPS = 4;
/** The sheets of one tall beam end within this many metres on the level, and this many radians. */
const [SAME_BEAM, SAME_BEARING] = [0.05, 1e-3];

/**
 * Whether a vehicle that nears a wall at `GRAZING` hears it in time without any help. The wall echoes out to 1 / tan(GRAZING)
 * times the way to it, and that must cover the run until the head next looks that way, and a stop.
 */
export function hearsGrazedWalls(vehicle: VehicleSpec): boolean {
  const { trackingSigma, limits, sensor } = vehicle;
  const [length, width] = halfSizeOf(vehicle);
  const { maxSpeed, maxAcceleration } = limits;
  const run = maxSpeed * (2 * sensor.sweepTime + maxSpeed / (2 * maxAcceleration));
  return run + (length - width) < (width + BERTH_SIGMAS * trackingSigma) / Math.tan(GRAZING);
}

/** Rays from `origin` that say nothing of their ends: x, y and z in turn. */
export interface OpenRays {
  /** The times between which the bearings beside them are swept. */
  since: number;
  due: number;
  origin: Vec3;
  ends: number[];
}

/**
 * Limits what a slow sensor's silent beams clear. Such a beam may have glanced off a wall, or missed its echo. A grazed
 * wall runs on from the last place that echoed, within `GRAZING` of the line of sight. So a silent beam clears only until
 * it enters that wedge behind an echo, and waits for the head to sweep the bearings whose echoes could cut it.
 */
export class OpenBeams {
  private readonly sensor: SensorView;
  private echoes: { t: number; x: number; y: number }[] = [];
  private held: OpenRays[] = [];

  constructor(sensor: SensorView) {
    this.sensor = sensor;
  }

  /** Holds those of a scan's ray `ends` that met nothing for `release`, and returns the rest. */
  hold(t: number, { pose, points }: Scan, ends: ArrayLike<number>): ArrayLike<number> {
    const { range, sector, sweepTime, spacing } = this.sensor;
    const origin = pose.position;
    if (sweepTime <= QUICK_SWEEP || spacing === undefined) return ends;
    const [hits, silent]: number[][] = [[], []];
    for (let at = 0; at < ends.length; at += 3) {
      const [x, y, z] = [ends[at], ends[at + 1], ends[at + 2]];
      const isHit = norm(x - origin[0], y - origin[1], z - origin[2]) < range;
      (isHit ? hits : silent).push(x, y, z);
      const last = this.echoes.at(-1);
      if (isHit && !(last?.t === t && norm(x - last.x, y - last.y, 0) < SAME_BEAM)) this.echoes.push({ t, x, y });
    }
    const isWhole = (points.length / 3) * spacing >= sector - GRAZING;
    const wait = isWhole ? 0 : (sweepTime * GRAZING) / sector;
    if (silent.length > 0) this.held.push({ since: t - wait, due: t + wait, origin, ends: silent });
    return hits;
  }

  /** The rays that have waited long enough by `t`, each cut to what it shows to be free. */
  release(t: number): OpenRays[] {
    const oldest = t - KEPT_SWEEPS * this.sensor.sweepTime;
    if (this.echoes[0]?.t < oldest) this.echoes = this.echoes.filter((echo) => echo.t >= oldest);
    const due = this.held.filter((rays) => rays.due <= t);
    this.held = this.held.filter((rays) => rays.due > t);
    for (const { origin, ends, since } of due)
      for (let at = 0, share = 1, bearing = NaN; at < ends.length; at += 3) {
        const [dx, dy] = [ends[at] - origin[0], ends[at + 1] - origin[1]];
        if (!(Math.abs(Math.atan2(dy, dx) - bearing) < SAME_BEARING))
          [share, bearing] = [this.clearShare(origin, dx, dy, since), Math.atan2(dy, dx)];
        for (let axis = 0; axis < 3; axis++) ends[at + axis] = origin[axis] + share * (ends[at + axis] - origin[axis]);
      }
    return due;
  }

  /**
   * An echo at range r, δ to one side of the ray, cuts it at r sin(GRAZING) / sin(GRAZING - δ). No wall crossed a beam
   * that echoed, so on each side the echoes beyond the nearest of those since `since` do not count.
   */
  private clearShare([x, y]: Vec3, dx: number, dy: number, since: number): number {
    const [left, right] = [1, -1].map((side) => {
      const cuts: { slope: number; share: number }[] = [];
      let nearest = Infinity;
      for (const echo of this.echoes) {
        const ex = echo.x - x;
        const ey = echo.y - y;
        const along = ex * dx + ey * dy;
        const aside = side * (ey * dx - ex * dy);
        if (aside < 0 || SIN * along <= COS * aside) continue;
        cuts.push({ slope: aside / along, share: (SIN * (ex * ex + ey * ey)) / (SIN * along - COS * aside) });
        if (echo.t >= since) nearest = Math.min(nearest, aside / along);
      }
      return Math.min(1, ...cuts.filter(({ slope }) => slope <= nearest).map(({ share }) => share));
    });
    return Math.min(left, right);
  }
}
