import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix, solve } from 'ml-matrix';
import { chain, type Transform } from '../geometry/transform.ts';
import { norm, type Vec3 } from '../geometry/vector.ts';
import type { Echo, Grain, Surfaces, Surfel } from './surfaces.ts';
import { AXES, motionOf, propagate, quadratic, twistOf } from './twist.ts';

const MAX_STEPS = 12;
/** The kernel narrows by this factor in each step, down to this many sigmas of an echo. */
const [NARROWING, KERNEL_SIGMAS] = [0.5, 3];
/** A direction is measured if the echoes say this many times more of it than noise in the normals would. */
const LEAST_SIGNAL = 8;
/** That noise counts as this many echoes at least, so that a stray one or two measure nothing. */
const LEAST_NOISE = 0.35;

/** Echoes, and the surfaces that they are thought to lie on. */
export interface Pairing {
  /** Turned and shifted by the guess, less `centre`. */
  echoes: Echo[];
  /** Their middle, in the frame of the surfaces, and their root mean square level distance from it. */
  centre: Vec3;
  radius: number;
  surfaces: Surfaces;
  grain: Grain;
}

/** Where a descent ended. Twists are about the pairing's centre. */
export interface Fit {
  /** From the guess. */
  motion: Transform;
  /** About the number of echoes that lie on a surface. */
  score: number;
  /** The normal equations at `motion`. */
  hessian: Matrix;
  gradient: Matrix;
  /** The Hessian with each echo counting as one, and what noise in the normals alone would make of that. */
  support: Matrix;
  noise: Matrix;
}

/**
 * Iterative closest points, to planes, with a robust kernel that narrows from `width` metres. With `project`, each step
 * is kept to the directions that that leaves.
 */
export function descend(
  pairing: Pairing,
  start: Transform,
  width: number,
  { steps = MAX_STEPS, project }: { steps?: number; project?: Matrix } = {},
): Fit {
  const { grain, radius } = pairing;
  // It only keeps a direction that is not measured from running away.
  const damping = metricOf(radius).div(grain.basin ** 2);
  let motion = start;
  for (let step = 1, kernel = width; ; step++, kernel *= NARROWING) {
    const fit = linearise(pairing, motion, kernel);
    const { hessian, gradient } = project ? projected(fit, project) : fit;
    const twist = solve(Matrix.add(hessian, damping), gradient).to1DArray();
    const moved = norm(twist[0], twist[1], twist[2]) + radius * Math.abs(twist[3]);
    if (step === steps || fit.score === 0 || (kernel <= KERNEL_SIGMAS * grain.noise && moved < grain.noise / 4))
      return fit;
    motion = chain(motionOf(twist), motion);
  }
}

/**
 * What a fit has measured, and how well. Along a corridor or a wall it is nothing, though noisy normals seem to say
 * something, and the fit is taken back to the guess that way. `rank` counts the directions that are left.
 */
export function measure(pairing: Pairing, found: Fit): { fit: Fit; twist: Matrix; information: Matrix; rank: number } {
  const { radius, grain } = pairing;
  const metric = metricOf(radius);
  const noise = Matrix.mul(metric, LEAST_NOISE).add(found.noise);
  const whiten = inverse(new CholeskyDecomposition(noise).lowerTriangularMatrix);
  const signals = new EigenvalueDecomposition(propagate(found.support, whiten), { assumeSymmetric: true });
  const blind = signals.realEigenvalues.flatMap((signal, i) => (signal > LEAST_SIGNAL ? [] : i));
  const project = Matrix.eye(AXES);
  if (blind.length > 0) {
    const ways = whiten.transpose().mmul(signals.eigenvectorMatrix.subMatrixColumn(blind));
    const across = ways.transpose().mmul(metric);
    project.sub(ways.mmul(solve(across.mmul(ways), across)));
  }
  const kept = project.mmul(twistOf(found.motion));
  const hasSlid = quadratic(metric, twistOf(found.motion).sub(kept)) > grain.noise ** 2;
  const fit =
    hasSlid && blind.length < AXES ? descend(pairing, motionOf(kept.to1DArray()), grain.spacing, { project }) : found;
  const { hessian: information, gradient } = projected(fit, project);
  const twist = twistOf(fit.motion).add(solve(Matrix.add(information, metric), gradient));
  return { fit, twist, information, rank: AXES - blind.length };
}

/** Gives a twist's squared length, with a turn counted by how far it moves what is `radius` metres off. */
function metricOf(radius: number): Matrix {
  return Matrix.diag([1, 1, 1, radius * radius]);
}

function projected({ hessian, gradient }: Fit, project: Matrix): Pick<Fit, 'hessian' | 'gradient'> {
  return { hessian: propagate(hessian, project.transpose()), gradient: project.transpose().mmul(gradient) };
}

function linearise({ echoes, centre, surfaces, grain }: Pairing, motion: Transform, kernel: number): Fit {
  sums.reset();
  const [cos, sin] = [Math.cos(motion.turn ?? 0), Math.sin(motion.turn ?? 0)];
  const [dx, dy, dz] = motion.offset;
  const placed: Echo = { x: 0, y: 0, z: 0, view: [0, 0, 0] };
  const reach = Math.min(grain.basin, 2 * (kernel + grain.spacing));
  for (const echo of echoes) {
    const x = cos * echo.x - sin * echo.y + dx;
    const y = sin * echo.x + cos * echo.y + dy;
    placed.x = x + centre[0];
    placed.y = y + centre[1];
    placed.z = echo.z + dz + centre[2];
    placed.view[0] = cos * echo.view[0] - sin * echo.view[1];
    placed.view[1] = sin * echo.view[0] + cos * echo.view[1];
    placed.view[2] = echo.view[2];
    const surfel = surfaces.nearest(placed, reach);
    if (surfel) sums.add(x, y, placed, surfel, kernel, grain);
  }
  const [hessian, support, noise] = [sums.hessian, sums.support, sums.noise].map(symmetric);
  return { motion, score: sums.score, hessian, gradient: Matrix.columnVector(sums.gradient), support, noise };
}

function symmetric(upper: Float64Array): Matrix {
  const whole = new Matrix(AXES, AXES);
  for (let i = 0; i < AXES; i++)
    for (let j = i; j < AXES; j++) whole.set(i, j, upper[AXES * i + j]).set(j, i, upper[AXES * i + j]);
  return whole;
}

/** How much nearer than it is a wide beam makes a slanting face seem, m. */
function shortening(view: Vec3, normal: Vec3, { halfBeam }: Grain): number {
  return halfBeam * Math.abs(view[0] * normal[1] - view[1] * normal[0]);
}

class Sums {
  score = 0;
  readonly hessian = new Float64Array(AXES * AXES);
  readonly support = new Float64Array(AXES * AXES);
  readonly noise = new Float64Array(AXES * AXES);
  readonly gradient = new Float64Array(AXES);

  reset(): void {
    this.score = 0;
    for (const sum of [this.hessian, this.support, this.noise, this.gradient]) sum.fill(0);
  }

  /** (x, y) is the echo's place from the centre. */
  add(x: number, y: number, echo: Echo, surfel: Surfel, kernel: number, grain: Grain): void {
    const { centre, normal } = surfel;
    const dx = centre[0] - echo.x;
    const dy = centre[1] - echo.y;
    const dz = grain.isLevel ? 0 : centre[2] - echo.z;
    const smear = grain.halfBeam ** 2 * (echo.view[0] ** 2 + echo.view[1] ** 2);
    const variance = surfel.variance + grain.noise ** 2 + smear / 4;
    const width = Math.max(kernel * kernel, KERNEL_SIGMAS ** 2 * variance);
    if (!normal) {
      const trust = trustIn(dx * dx + dy * dy, width);
      this.score += trust;
      this.pull(x, y, 1, 0, 0, dx, trust, variance);
      return this.pull(x, y, 0, 1, 0, dy, trust, variance);
    }
    const nx = normal[0];
    const ny = normal[1];
    const nz = normal[2];
    const gap =
      nx * dx + ny * dy + nz * dz + shortening(echo.view, normal, grain) - shortening(surfel.view, normal, grain);
    // Beyond the end of what has been seen, a face is a guess.
    if (dx * dx + dy * dy + dz * dz - gap * gap > surfel.reach ** 2) return;
    const trust = trustIn(gap * gap, width);
    this.score += trust;
    this.pull(x, y, nx, ny, nz, gap, trust, variance);
    const level = norm(nx, ny, 0);
    const wobble = trust * surfel.normalVariance;
    const ux = level > 1e-6 ? nx / level : 1;
    const uy = level > 1e-6 ? ny / level : 0;
    accumulate(this.noise, -uy, ux, 0, x * ux + y * uy, wobble);
    if (!grain.isLevel) accumulate(this.noise, -nz * ux, -nz * uy, level, nz * (y * ux - x * uy), wobble);
  }

  /** The echo at (x, y) is `gap` from its surface along the direction (nx, ny, nz). */
  private pull(
    x: number,
    y: number,
    nx: number,
    ny: number,
    nz: number,
    gap: number,
    trust: number,
    variance: number,
  ): void {
    const { gradient } = this;
    const turn = x * ny - y * nx;
    const force = (gap * trust) / variance;
    accumulate(this.hessian, nx, ny, nz, turn, trust / variance);
    accumulate(this.support, nx, ny, nz, turn, trust);
    gradient[0] += nx * force;
    gradient[1] += ny * force;
    gradient[2] += nz * force;
    gradient[3] += turn * force;
  }
}

const sums = new Sums();

/** Adds a row's weighted product with itself to the upper triangle of `sum`. */
function accumulate(sum: Float64Array, x: number, y: number, z: number, turn: number, weight: number): void {
  sum[0] += x * x * weight;
  sum[1] += x * y * weight;
  sum[2] += x * z * weight;
  sum[3] += x * turn * weight;
  sum[5] += y * y * weight;
  sum[6] += y * z * weight;
  sum[7] += y * turn * weight;
  sum[10] += z * z * weight;
  sum[11] += z * turn * weight;
  sum[15] += turn * turn * weight;
}

/** Geman and McClure's weight. Both are in m^2. */
function trustIn(square: number, width: number): number {
  return (width / (width + square)) ** 2;
}
