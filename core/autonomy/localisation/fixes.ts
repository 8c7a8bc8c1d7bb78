import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import type { Navigation } from '../estimation/navigation.ts';
import { Drift, type DriftRates } from '../geometry/drift.ts';
import { add, distance, subtract, type Vec3 } from '../geometry/vector.ts';
import { AXES, propagate } from './twist.ts';

/** Added to each variance, m^2, so that an axis which is known exactly can be inverted. */
const LEAST_VARIANCE = 1e-8;
/** A fix must take this share from a variance for anything to be learnt of it. */
const LEAST_GAIN = 0.01;

/** A position that was measured in the world. Its information has a row for heading, which is zero. */
export interface Fix {
  position: Vec3;
  information: Matrix;
}

/**
 * The fix that the vehicle's own filter has just taken, if it has. A vehicle reports only the result, so the Kalman update is
 * run backward: the information that was gained is the fix's, and the jump is the gain times its innovation.
 */
export function fixBetween(last: Navigation, next: Navigation, rates: DriftRates): Fix | undefined {
  if (next.modelled || distance(last.offset, next.offset) === 0) return undefined;
  const unfixed = Drift.fromPose(last.position, last.covariance);
  unfixed.advance(next.position[0], next.position[1], distance(last.position, next.position), rates);
  const [prior, posterior] = [unfixed.toPose(next.position), next.covariance].map((pose) =>
    solve(
      new Matrix([0, 1, 2].map((row) => pose.slice(6 * row, 6 * row + 3))).add(Matrix.eye(3).mul(LEAST_VARIANCE)),
      Matrix.eye(3),
    ),
  );
  const { realEigenvalues, eigenvectorMatrix: axes } = new EigenvalueDecomposition(Matrix.sub(posterior, prior), {
    assumeSymmetric: true,
  });
  const held = propagate(posterior, axes.transpose()).diag();
  const gained = realEigenvalues.map((value, axis) => (value > LEAST_GAIN * held[axis] ? value : 0));
  if (!gained.some(Boolean)) return undefined;
  const jump = Matrix.columnVector(subtract(next.offset, last.offset));
  const noise = propagate(Matrix.diag(gained.map((value) => value && 1 / value)), axes);
  const innovation = noise.mmul(posterior).mmul(jump).to1DArray() as Vec3;
  const information = new Matrix(AXES, AXES).setSubMatrix(propagate(Matrix.diag(gained), axes), 0, 0);
  return { position: add(add(next.position, last.offset), innovation), information };
}
