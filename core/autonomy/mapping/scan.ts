import { placePoints, type Pose } from '../geometry/pose.ts';

/** What the autonomy knows of its range sensor. Angles are full widths in radians. */
export interface SensorView {
  range: number;
  /** Range noise, one sigma, m. */
  noise: number;
  sector: number;
  verticalField: number;
  /** How tall one beam is. A tall beam reports its nearest echo without saying at what height it lay. */
  beamHeight: number;
  /** How wide one beam is; by default a line. */
  beamWidth?: number;
  /** The widest gap between neighbouring beams. Where it is not known, every echo is believed. */
  spacing?: number;
  /** The gap between neighbouring bearings, if that is less. */
  columnSpacing?: number;
  /** Seconds to cover the whole sector once. */
  sweepTime: number;
  /** Where it sits on the body, if not at the centre and facing ahead. */
  mount?: Pose;
}

/** Beams measured at one instant. */
export interface Scan {
  t: number;
  /** The same instant on the vehicle's or the log's own clock, where that is another. */
  stamp?: number;
  /** The sensor's pose at `t` by the navigation estimate, in the odometry frame. */
  pose: Pose;
  /** Beam ends in the sensor's frame, x, y, z in turn. One at the sensor's range or beyond met nothing. */
  points: Float32Array;
  /** Set if the points are rays across level beams of this width, each of which gave only its nearest echo. */
  beamWidth?: number;
  /** It is of a fixed beam beside the sensor that sweeps, such as a DVL's. Its points are all of its rays. */
  isExtra?: boolean;
  /** Its echoes were widened in a turn, for doubt of its time. Their edges would seem to move. */
  isBlurred?: boolean;
}

/** A wide beam is traced by rays at most this far apart, rad. */
export const RAY_SPACING = 0.035;

/** How many rays, at most `spacing` apart, trace a beam that is `angle` wide. */
export function raysAcross(angle: number, spacing: number = RAY_SPACING): number {
  return Math.max(1, Math.min(16, Math.ceil(Math.abs(angle) / spacing - 1e-3)));
}

/** Shares of a tall beam's height at which it is traced. */
export const BEAM_SHEETS = [0, -0.25, 0.25, -0.5, 0.5];

/** The ends of the rays that a scan stands for, in the odometry frame. A tall beam's echo may lie anywhere on its arc. */
export function rayEnds({ points, pose }: Scan, { beamHeight }: SensorView): Float64Array {
  if (beamHeight === 0) return placePoints(points, pose);
  const fanned: number[] = [];
  for (let i = 0; i < points.length; i += 3)
    for (const share of BEAM_SHEETS) {
      const level = Math.cos(share * beamHeight);
      const rise = Math.hypot(points[i], points[i + 1]) * Math.sin(share * beamHeight);
      fanned.push(points[i] * level, points[i + 1] * level, points[i + 2] + rise);
    }
  return placePoints(fanned, pose);
}
