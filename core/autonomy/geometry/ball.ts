import type { Covariance } from './covariance.ts';
import { exceedance, radialTail } from './gaussian.ts';
import { norm, type Point, type Vec3 } from './vector.ts';

export interface Ball {
  position: Vec3;
  radius: number;
}

const RAYS = 400;
/** Unit vectors spread evenly over the sphere, along a Fibonacci spiral. */
const directions = Array.from({ length: RAYS }, (_, i): Vec3 => {
  const z = (2 * i + 1) / RAYS - 1;
  const angle = i * Math.PI * (3 - Math.sqrt(5));
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
});

/** P(position lies in `ball`): the mass along each ray from the mean is exact, and the rays are averaged. */
export function ballProbability(mean: Point, covariance: Covariance, ball: Ball): number {
  const f = covariance.factor();
  const [dx, dy, dz] = [mean.x - ball.position[0], mean.y - ball.position[1], mean.z - ball.position[2]];
  const outside = dx * dx + dy * dy + dz * dz - ball.radius * ball.radius;
  let sum = 0;
  for (const ray of directions) {
    const x = f.xz * ray[2] + f.xy * ray[1] + f.xx * ray[0];
    const y = f.yz * ray[2] + f.yy * ray[1];
    const z = f.zz * ray[2];
    const squared = x * x + y * y + z * z || 1e-30;
    const middle = -(x * dx + y * dy + z * dz) / squared;
    const half = Math.sqrt(middle * middle - outside / squared);
    if (half > 0) sum += radialTail(middle - half, 1) - radialTail(middle + half, 1);
  }
  return sum / RAYS;
}

/** Whether P(position lies in `ball`) is at least `confidence`. The mean itself must lie in it. */
export function isInsideBall(mean: Point, covariance: Covariance, ball: Ball, confidence: number): boolean {
  const dx = mean.x - ball.position[0];
  const dy = mean.y - ball.position[1];
  const dz = mean.z - ball.position[2];
  const offset = norm(dx, dy, dz);
  const depth = ball.radius - offset;
  if (depth <= 0) return false;
  if (1 - radialTail(depth, covariance.widestSigma()) >= confidence) return true;
  const outward = offset > 0 ? Math.sqrt(covariance.along(dx / offset, dy / offset, dz / offset)) : 0;
  if (1 - exceedance(depth, outward) < confidence) return false;
  // The chance of being outside is padded to cover the error of averaging over rays.
  return 1.03 * (1 - ballProbability(mean, covariance, ball)) <= 1 - confidence;
}
