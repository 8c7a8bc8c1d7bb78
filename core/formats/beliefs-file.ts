import { z } from 'zod';
import { Covariance } from '../autonomy/geometry/covariance.ts';
import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { RADIANS_PER_DEGREE } from '../autonomy/geometry/vector.ts';
import type { PoseBelief } from '../autonomy/safety/belief-risks.ts';
import { InputError } from '../mission/input-error.ts';
import { readBytes } from './files.ts';
import { decodeText } from './text.ts';

const LARGEST_BELIEFS_FILE = 128 * 2 ** 20;
/** How far, relative to its size, rounding may leave a covariance from being one. */
const ROUNDING = 1e-5;

const number = z.number().min(-1e8).max(1e8);
const triple = z.tuple([number, number, number]);
const rowsSchema = z.union([
  z.array(number).length(9),
  z.tuple([triple, triple, triple]).transform((rows) => rows.flat()),
]);

/** Reads a JSON list of `{mean, covariance}`, each perhaps with a hull's `heading`, `heading_sigma` and `pitch`. Other keys are ignored. */
export function readBeliefs(file: string): PoseBelief[] {
  const text = decodeText(readBytes(file, LARGEST_BELIEFS_FILE));
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file}: it is not JSON: ${(error as Error).message}`);
  }
  return beliefsOf(list, file);
}

/** Checks plain data. `file` starts an error's message. */
export function beliefsOf(list: unknown, file: string): PoseBelief[] {
  if (!Array.isArray(list))
    throw new InputError(`${file}: it must be a list such as [{"mean": [x, y, z], "covariance": [...]}]`);
  return list.map((item: object | null, i) => {
    const refuse = (cause: string): never => {
      throw new InputError(`${file}: belief ${i + 1}: ${cause}`);
    };
    const keys = Object.fromEntries(Object.entries(item ?? {}).map(([key, value]) => [key.toLowerCase(), value]));
    const mean = triple.safeParse(keys.mean).data ?? refuse('"mean" must be three numbers');
    const rows = rowsSchema.safeParse(keys.covariance).data ?? refuse('"covariance" must be nine numbers, by rows');
    const covariance = Covariance.fromRows(rows);
    const { xx, xy, xz, yy, yz, zz } = covariance;
    const size = Math.max(xx, yy, zz);
    if (Math.max(Math.abs(xy - rows[3]), Math.abs(xz - rows[6]), Math.abs(yz - rows[7])) > ROUNDING * Math.abs(size))
      refuse('"covariance" is not symmetric');
    const leastMinor = Math.min(xx * yy - xy * xy, xx * zz - xz * xz, yy * zz - yz * yz);
    if (
      Math.min(xx, yy, zz) < 0 ||
      leastMinor < -ROUNDING * size ** 2 ||
      covariance.determinant() < -ROUNDING * size ** 3
    )
      refuse('"covariance" has a negative variance in some direction');
    const angle = (key: string, least: number, most: number): number | undefined =>
      keys[key] === undefined
        ? undefined
        : (z.number().min(least).max(most).safeParse(keys[key]).data ??
          refuse(`"${key}" must be from ${least} to ${most} degrees`));
    const [heading, pitch = 0, sigma] = [
      angle('heading', -360, 360),
      angle('pitch', -90, 90),
      angle('heading_sigma', 0, 180),
    ];
    if (heading === undefined) return { mean, covariance };
    const headingSigma = sigma && sigma * RADIANS_PER_DEGREE;
    return { mean, covariance, yaw: yawOfHeading(heading), pitch: pitch * RADIANS_PER_DEGREE, headingSigma };
  });
}
