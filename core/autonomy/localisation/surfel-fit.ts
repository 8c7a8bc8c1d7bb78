import { clamp, cross, dot, norm, type Vec3 } from '../geometry/vector.ts';
import type { Echo, Grain, Surfel } from './surfaces.ts';

/** A face is at most this share of its extent thick, besides the sensor's noise. */
const THICKNESS = 0.2;
/** Clutter has at least this share of its variance one way in the other. */
const ROUNDNESS = 0.15;
/** A plane that lies along the beams, to within this cosine, is an accident of the scan's pattern. */
const LEAST_FACING = 0.1;

/** The mean of some echoes, and their variances along three axes, least first. Level ones have two. */
interface Spread {
  mean: Vec3;
  variances: number[];
  /** The axis of the least. */
  thinnest: Vec3;
}

/** The plane through `near`, or the line if they are level, unless they are too few or do not lie on one. */
export function fitFace(echo: Echo, near: Echo[], reach: number, grain: Grain): Surfel | undefined {
  if (near.length < (grain.isLevel ? 3 : 6)) return undefined;
  const { mean, variances, thinnest } = spreadOf(near, grain.isLevel);
  const [across, along] = variances;
  const noise = grain.noise ** 2;
  if (along < Math.max(6 * noise, (reach / 4) ** 2) || across > noise + THICKNESS ** 2 * along) return undefined;
  const { view } = echo;
  const facing = dot(thinnest, view) / norm(...view);
  if (Math.abs(facing) < LEAST_FACING) return undefined;
  const normal = thinnest.map((value) => (facing > 0 ? -value : value)) as Vec3;
  const variance = Math.max(across, noise);
  return { centre: mean, normal, reach, variance, normalVariance: variance / (along * near.length), view };
}

/** A post that gave all of `near`. Another view shows another side of it, so it is as uncertain as it is wide. */
export function fitPost({ view }: Echo, near: Echo[], grain: Grain): Surfel {
  const { mean, variances } = spreadOf(near, true);
  const variance = 2 * variances[1] + (grain.spacing / 2) ** 2;
  return { centre: mean, reach: 0, variance: variance * near.length, normalVariance: 0, view };
}

/** A corner, or a piece of a heap such as a chair. What is drawn out along a line may be a smeared wall, and is left out. */
export function fitClutter({ x, y, z, view }: Echo, near: Echo[], { spacing }: Grain): Surfel | undefined {
  const [across, along] = spreadOf(near, true).variances;
  if (across < ROUNDNESS * along) return undefined;
  return { centre: [x, y, z], reach: 0, variance: spacing ** 2 / 2, normalVariance: 0, view };
}

function spreadOf(echoes: Echo[], isLevel: boolean): Spread {
  const share = 1 / echoes.length;
  let [mx, my, mz] = [0, 0, 0];
  for (const { x, y, z } of echoes) {
    mx += share * x;
    my += share * y;
    mz += share * z;
  }
  let [xx, xy, xz, yy, yz, zz] = [0, 0, 0, 0, 0, 0];
  for (const echo of echoes) {
    const x = echo.x - mx;
    const y = echo.y - my;
    const z = echo.z - mz;
    xx += share * x * x;
    xy += share * x * y;
    xz += share * x * z;
    yy += share * y * y;
    yz += share * y * z;
    zz += share * z * z;
  }
  const mean: Vec3 = [mx, my, mz];
  if (!isLevel) return { mean, ...axesOf([xx, xy, xz], [xy, yy, yz], [xz, yz, zz]) };
  const [middle, half, angle] = [(xx + yy) / 2, norm((xx - yy) / 2, xy, 0), Math.atan2(2 * xy, xx - yy) / 2];
  return { mean, variances: [middle - half, middle + half], thinnest: [-Math.sin(angle), Math.cos(angle), 0] };
}

/** A symmetric 3x3 matrix's eigenvalues in closed form (Smith, 1961), since one is needed for every echo. */
function axesOf(...rows: Vec3[]): Omit<Spread, 'mean'> {
  const less = (value: number): Vec3[] => rows.map((row, i) => row.with(i, row[i] - value) as Vec3);
  const third = (rows[0][0] + rows[1][1] + rows[2][2]) / 3;
  const [a, b, c] = less(third);
  const size = Math.sqrt((dot(a, a) + dot(b, b) + dot(c, c)) / 6) || 1e-12;
  const angle = Math.acos(clamp(dot(a, cross(b, c)) / (2 * size ** 3), -1, 1)) / 3;
  const variances = [2, 4, 0].map((turn) => third + 2 * size * Math.cos(angle + (turn * Math.PI) / 3));
  const [p, q, r] = less(variances[0]);
  const longest = [cross(p, q), cross(p, r), cross(q, r)].reduce((u, v) => (dot(v, v) > dot(u, u) ? v : u));
  const length = norm(...longest) || 1;
  return { variances, thinnest: [longest[0] / length, longest[1] / length, longest[2] / length] };
}
