import { rotate } from '../../autonomy/geometry/pose.ts';
import { norm, RADIANS_PER_DEGREE, wrapAngle } from '../../autonomy/geometry/vector.ts';
import type { Scan, SensorView } from '../../autonomy/mapping/scan.ts';

/** The sector is judged in slices about this wide, rad, which is the widest spacing that a profile may have. */
const SLICE = 30 * RADIANS_PER_DEGREE;
/** A turn to look counts on this share of the sector. */
const MIN_COVERAGE = 2 / 3;
/** Beams of one scan that are looked at. */
const MAX_BEAMS = 100;

/** A beam looks ahead if it is within this many radians of the nose. That takes in a proximity sector's middle. */
const AHEAD = 25 * RADIANS_PER_DEGREE;

/** For the operator, when no beam has looked ahead. `scan` is any that came, and `advice` is the link's own. */
export function whyNothingAhead(scan: Scan | undefined, advice: string | undefined): string | undefined {
  return scan ? ['ranges come, but no beam of theirs covers the way ahead', advice ?? []].flat().join('; ') : advice;
}

/** Whether any beam of `scan` looks the way that `body` faces. */
export function looksAhead({ pose, points }: Scan, body: Pick<Scan['pose'], 'yaw'>): boolean {
  const beams = rotate(points, { ...pose, yaw: pose.yaw - body.yaw });
  for (let at = 0; at < beams.length; at += 3)
    if (beams[at] > Math.cos(AHEAD) * norm(beams[at], beams[at + 1], beams[at + 2])) return true;
  return false;
}

/** Compares the bearings at which beams come, with or without an echo, with the profile's sector. */
export class CoverageWatch {
  private readonly sensor: SensorView;
  private readonly window: number;
  /** For each slice, the time of its last beam. */
  private readonly seenAt: number[];
  private t = -Infinity;
  private turn = 0;

  /** A slice counts for `window` seconds after its last beam. */
  constructor(sensor: SensorView, window: number) {
    this.sensor = sensor;
    this.window = window;
    this.seenAt = new Array<number>(Math.max(1, Math.floor(sensor.sector / SLICE + 1e-9))).fill(0);
  }

  get fault(): string | undefined {
    const share = this.seenAt.filter((then) => then >= this.t - this.window).length / this.seenAt.length;
    if (share >= MIN_COVERAGE) return undefined;
    const [seen, sector] = [share, 1].map((each) => Math.round((each * this.sensor.sector) / RADIANS_PER_DEGREE));
    return `the ranges cover about ${seen}° of the profile’s ${sector}°`;
  }

  /** The sector has been told to turn to this angle, and needs time to sweep there. */
  turnTo(angle: number): void {
    if (angle !== this.turn) this.seenAt.fill(this.t);
    this.turn = angle;
  }

  /** `yaw` is the vehicle's. */
  scan({ t, pose, points }: Scan, yaw: number): void {
    const { seenAt, sensor } = this;
    // A silence is a fault of its own, and after it the sensor needs time to sweep.
    if (t - this.t > this.window) seenAt.fill(t);
    this.t = Math.max(this.t, t);
    const kept: number[] = [];
    for (let at = 0; at < points.length; at += 3 * (Math.ceil(points.length / 3 / MAX_BEAMS) | 1))
      kept.push(points[at], points[at + 1], points[at + 2]);
    const beams = rotate(kept, pose);
    for (let at = 0; at < beams.length; at += 3) {
      const bearing = wrapAngle(Math.atan2(beams[at + 1], beams[at]) - yaw - (sensor.mount?.yaw ?? 0) - this.turn);
      const slice = Math.floor((bearing / sensor.sector + 0.5) * seenAt.length);
      if (slice >= 0 && slice < seenAt.length) seenAt[slice] = this.t;
    }
  }
}
