// A twist is a small rigid motion as a column of four numbers: a shift in x, y and z, and a turn about the origin.
import { Matrix } from 'ml-matrix';
import type { Transform } from '../geometry/transform.ts';
import type { Vec3 } from '../geometry/vector.ts';

/** x, y, z and turn. */
export const AXES = 4;
/** Their rows in a 6x6 pose covariance. */
export const POSE_ROWS = [0, 1, 2, 5];

/** The motion that a twist stands for: along an arc, so that a turn about any centre is exact. */
export function motionOf([x, y, z, turn]: ArrayLike<number> & Iterable<number>): Transform {
  const [along, aside] = arcOf(turn);
  return { offset: [along * x - aside * y, aside * x + along * y, z], turn };
}

export function twistOf({ offset: [x, y, z], turn = 0 }: Transform): Matrix {
  const [along, aside] = arcOf(turn);
  const square = along * along + aside * aside;
  return Matrix.columnVector([(along * x + aside * y) / square, (along * y - aside * x) / square, z, turn]);
}

function arcOf(turn: number): [number, number] {
  return Math.abs(turn) < 1e-6 ? [1, turn / 2] : [Math.sin(turn) / turn, (1 - Math.cos(turn)) / turn];
}

/** Takes a twist out of a transform's inner frame. */
export function adjoint({ offset: [x, y], turn = 0 }: Transform): Matrix {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const result = new Matrix(AXES, AXES).set(2, 2, 1).set(3, 3, 1);
  return result.set(0, 0, cos).set(0, 1, -sin).set(0, 3, y).set(1, 0, sin).set(1, 1, cos).set(1, 3, -x);
}

/** Takes a twist to the shift that it gives `point`, and the turn about that. */
export function actingAt([x, y]: Vec3): Matrix {
  return adjoint({ offset: [-x, -y, 0] });
}

/** A P A', the covariance of A times what has the covariance P. */
export function propagate(covariance: Matrix, by: Matrix): Matrix {
  // By hand, since the library's products would make three matrices for each of many calls.
  const { rows, columns } = by;
  const result = new Matrix(rows, rows);
  for (let i = 0; i < rows; i++)
    for (let l = 0; l < columns; l++) {
      let sum = 0;
      for (let k = 0; k < columns; k++) sum += by.get(i, k) * covariance.get(k, l);
      for (let j = 0; sum !== 0 && j < rows; j++) result.set(i, j, result.get(i, j) + sum * by.get(j, l));
    }
  return result;
}

/** v' A v. */
export function quadratic(matrix: Matrix, vector: Matrix): number {
  return vector.dot(matrix.mmul(vector));
}

export function outer(vector: Matrix): Matrix {
  return vector.mmul(vector.transpose());
}

/** The covariance, about `centre`, of an error that moves what is `radius` metres from there by `sigma` each way. */
export function blurAbout(centre: Vec3, sigma: number, radius: number, isLevel: boolean): Matrix {
  const variance = sigma * sigma;
  const own = Matrix.diag([variance, variance, isLevel ? 0 : variance, variance / (radius * radius)]);
  return propagate(own, adjoint({ offset: centre }));
}

/** The widest level sigma of the shift. */
export function levelSigma(covariance: Matrix): number {
  const [xx, xy, yy] = [covariance.get(0, 0), covariance.get(0, 1), covariance.get(1, 1)];
  return Math.sqrt(Math.max(0, (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy)));
}

/** From a ROS pose covariance that holds at `position`, to that of a twist. */
export function fromPoseCovariance(pose: readonly number[], position: Vec3): Matrix {
  const own = new Matrix(AXES, AXES);
  POSE_ROWS.forEach((row, i) => POSE_ROWS.forEach((column, j) => own.set(i, j, pose[6 * row + column])));
  return propagate(own, adjoint({ offset: position }));
}

export function toPoseCovariance(covariance: Matrix, position: Vec3): number[] {
  const own = propagate(covariance, actingAt(position));
  const pose = new Array<number>(36).fill(0);
  POSE_ROWS.forEach((row, i) => POSE_ROWS.forEach((column, j) => (pose[6 * row + column] = own.get(i, j))));
  return pose;
}
