import { Drift } from '../geometry/drift.ts';
import { transform, untransform } from '../geometry/transform.ts';
import { type Vec3 } from '../geometry/vector.ts';
import { ONLY_OBSTACLES, type RiskCheck } from '../safety/risk-check.ts';

/** What the risk would be at each place of a level square round the vehicle, were it there now. */
export interface RiskSlice {
  /** The world position of the first place. */
  corner: Vec3;
  spacing: number;
  /** A string a row, south first. Digit n stands for a risk of at most 10^(n - 4). */
  rows: string[];
}

const HALF_WIDTH = 16;

/** A hull is taken to lie at `yaw` everywhere. */
export function sliceRisk(exact: RiskCheck, centre: Vec3, spacing: number, yaw?: number): RiskSlice {
  const check = exact.rough();
  const { frame } = check.surroundings;
  const middle = transform(centre, frame);
  const [west, south] = [0, 1].map((axis) => (Math.round(middle[axis] / spacing) - HALF_WIDTH) * spacing);
  const drift = new Drift();
  const offsets = Array.from({ length: 2 * HALF_WIDTH + 1 }, (_, i) => i * spacing);
  const level = (east: number, north: number): number => {
    const [x, y, z] = untransform([east, north, middle[2]], frame);
    if (check.roomAt(x, y, z, ONLY_OBSTACLES) <= 0) return 4;
    check.assess({ x, y, z, yaw }, drift, 1e-4);
    return Math.max(0, Math.ceil(Math.log10(check.collision)) + 4);
  };
  const rows = offsets.map((north) => offsets.map((east) => level(west + east, south + north)).join(''));
  return { corner: [west, south, middle[2]], spacing, rows };
}
