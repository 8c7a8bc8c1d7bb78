import { norm, RADIANS_PER_DEGREE, type Vec3 } from './vector.ts';

/** Radians. Yaw runs anticlockwise from east, pitch is positive nose up, and roll is positive left side up. */
export interface Pose {
  position: Vec3;
  yaw: number;
  pitch: number;
  roll: number;
}

/** Takes points (x, y, z in turn) from the body frame (forward, left, up) to the frame of `pose`. */
export function placePoints(points: ArrayLike<number>, { position, yaw, pitch, roll }: Pose): Float64Array {
  const [cy, cp, cr] = [Math.cos(yaw), Math.cos(pitch), Math.cos(roll)];
  const [sy, sp, sr] = [Math.sin(yaw), Math.sin(pitch), Math.sin(roll)];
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

/** Such as "0.12 m/s toward 90°". */
export function describeVelocity([east, north]: Vec3): string {
  return `${norm(east, north, 0).toFixed(2)} m/s toward ${Math.round(headingOfYaw(Math.atan2(north, east))) % 360}°`;
}

/** At the origin, and level. */
export const NO_MOVE: Pose = { position: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 };

/** The pose of something that is mounted at `inner` on a body at `outer`. */
export function compose(outer: Pose, inner: Pose): Pose {
  const axes = rotate(rotate([1, 0, 0, 0, 1, 0, 0, 0, 1], inner), outer);
  return poseOfAxes([...placePoints(inner.position, outer)] as Vec3, axes);
}

/** The pose that undoes `pose`. */
export function invert(pose: Pose): Pose {
  const axes = rotate([1, 0, 0, 0, 1, 0, 0, 0, 1], pose);
  const back = poseOfAxes(
    [0, 0, 0],
    [0, 3, 6, 1, 4, 7, 2, 5, 8].map((at) => axes[at]),
  );
  return { ...back, position: [...placePoints(pose.position, back)].map((value) => -value) as Vec3 };
}

/** As `placePoints`, for directions. */
export function rotate(vectors: ArrayLike<number>, attitude: Omit<Pose, 'position'>): Float64Array {
  return placePoints(vectors, { ...attitude, position: [0, 0, 0] });
}

/** `axes` are the body's forward, left and up in turn. Pointing straight up or down, all the turn is put down to yaw. */
function poseOfAxes(position: Vec3, axes: ArrayLike<number>): Pose {
  const level = Math.hypot(axes[0], axes[1]);
  const pitch = Math.atan2(axes[2], level);
  if (level < 1e-7) return { position, yaw: Math.atan2(-axes[3], axes[4]), pitch, roll: 0 };
  return { position, yaw: Math.atan2(axes[1], axes[0]), pitch, roll: Math.atan2(axes[5], axes[8]) };
}
