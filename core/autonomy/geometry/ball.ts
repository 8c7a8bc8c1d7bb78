import type { Covariance } from './covariance.ts';
import { exceedance, intervalMass, radialTail, tailQuantile } from './gaussian.ts';
import { norm, type Point, type Vec3 } from './vector.ts';

export interface Ball {
  position: Vec3;
  radius: number;
}

const SLICES = 32;
/** Edges of equally likely slices of a unit normal; the outer ones stop at 6 sigmas. */
const edges = Array.from({ length: SLICES + 1 }, (_, i) => Math.max(-6, Math.min(6, -tailQuantile(i / SLICES))));
const middles = Array.from({ length: SLICES }, (_, i) => -tailQuantile((i + 0.5) / SLICES));

/** P(position lies in `ball`) by quadrature, to about 0.01. */
export function ballProbability(mean: Point, covariance: Covariance, ball: Ball): number {
  const f = covariance.factor();
  const [dx, dy, dz] = [mean.x - ball.position[0], mean.y - ball.position[1], mean.z - ball.position[2]];
  let sum = 0;
  for (const u of middles) {
    const z = dz + f.zz * u;
    for (let j = 0; j < SLICES; j++) {
      // The outer slices are judged further out than their middle, so the estimate errs low.
      const v = j === 0 || j === SLICES - 1 ? (edges[j] + edges[j + 1]) / 2 : middles[j];
      const y = dy + f.yz * u + f.yy * v;
      const chord = ball.radius * ball.radius - y * y - z * z;
      if (chord <= 0) continue;
      const x = dx + f.xz * u + f.xy * v;
      sum += intervalMass(-Math.sqrt(chord) - x, Math.sqrt(chord) - x, f.xx);
    }
  }
  return sum / (SLICES * SLICES);
}

/** Whether P(position lies in `ball`) is at least `confidence`. */
export function isInsideBall(mean: Point, covariance: Covariance, ball: Ball, confidence: number): boolean {
  const dx = mean.x - ball.position[0];
  const dy = mean.y - ball.position[1];
  const dz = mean.z - ball.position[2];
  const offset = norm(dx, dy, dz);
  const depth = ball.radius - offset;
  if (depth <= 0) return false;
  if (1 - radialTail(depth, covariance.widestSigma()) >= confidence) return true;
  // The quadrature cannot resolve tails this thin, so only the bound above may accept them.
  if (confidence > 0.98) return false;
  const outward = offset > 0 ? Math.sqrt(covariance.along(dx / offset, dy / offset, dz / offset)) : 0;
  if (1 - exceedance(depth, outward) < confidence) return false;
  return ballProbability(mean, covariance, ball) >= confidence + 0.003;
}
