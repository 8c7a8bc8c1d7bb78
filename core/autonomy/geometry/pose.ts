import { RADIANS_PER_DEGREE, type Vec3 } from './vector.ts';

/** Radians. Yaw runs anticlockwise from east, pitch is positive nose up, and roll is positive left side up. */
export interface Pose {
  position: Vec3;
  yaw: number;
  pitch: number;
  roll: number;
}

/** Takes points (x, y, z in turn) from the body frame (forward, left, up) to the frame of `pose`. */
export function placePoints(points: ArrayLike<number>, { position, yaw, pitch, roll }: Pose): Float64Array {
  const [cy, sy, cp, sp, cr, sr] = [yaw, pitch, roll].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  const placed = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    const left = cr * points[i + 1] - sr * points[i + 2];
    const up = sr * points[i + 1] + cr * points[i + 2];
    const ahead = cp * points[i] - sp * up;
    placed[i] = position[0] + cy * ahead - sy * left;
    placed[i + 1] = position[1] + sy * ahead + cy * left;
    placed[i + 2] = position[2] + sp * points[i] + cp * up;
  }
  return placed;
}

/** Compass degrees to yaw. */
export function yawOfHeading(heading: number): number {
  return (90 - heading) * RADIANS_PER_DEGREE;
}

/** Yaw to compass degrees in [0, 360). */
export function headingOfYaw(yaw: number): number {
  return (((90 - yaw / RADIANS_PER_DEGREE) % 360) + 360) % 360;
}
