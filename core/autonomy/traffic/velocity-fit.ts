import { norm } from '../geometry/vector.ts';
import { facesOf, type Face } from './faces.ts';
import { distanceToOutline, type Outline } from './sweep.ts';
import type { Echo } from './level-beams.ts';

/** A level velocity, m/s, and its covariance. */
export interface Velocity {
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
}

/** The most that one echo costs: where the other sweep found open space, and where it could not see. */
const [OPEN_COST, HIDDEN_COST] = [6, 0.4];
/** Neighbouring echoes share their errors, so each counts for this much. */
const ECHO_WEIGHT = 0.5;
/** An earlier estimate rests on some of the same sweeps, so it counts for this much. A craft may turn, so its cost is capped. */
const [PRIOR_WEIGHT, MAX_PRIOR_COST] = [0.6, 8];
/** An echo lies on an outline within this many sigmas. */
const MATCH_SIGMAS = 2.5;
/** Points to each side of a grid's middle, the rounds in which it is narrowed, and the sigmas that each then spans. */
const [HALF_GRID, ROUNDS, GRID_SIGMAS] = [4, 4, 3];

/**
 * Finds the velocity at which one outline is the same thing as some earlier ones. Moved back at the right velocity, its
 * echoes lie on those outlines or out of their sight, and never in space that their sweeps found open. The same holds the
 * other way. So a face that slides along itself is placed by its ends, and stays uncertain if those are not in view.
 */
export class VelocityFit {
  private readonly outline: Outline;
  private readonly earlier: Outline[];
  private readonly noise: number;
  private readonly sigma: number;

  /** `noise` is one sigma of an echo's place, m, besides that from the gap between beams. */
  constructor(outline: Outline, earlier: Outline[], noise: number) {
    this.outline = outline;
    this.earlier = earlier;
    this.noise = noise;
    this.sigma = norm(Math.SQRT2 * noise, outline.spacing / 3, 0);
  }

  /** The negative log of a velocity's likelihood. `blur` is how far off it may be, m/s. */
  cost(vx: number, vy: number, blur: number = 0): number {
    const { outline } = this;
    let sum = 0;
    for (const other of this.earlier) {
      const sigma = norm(this.sigma, blur * (outline.t - other.t), 0);
      for (const echo of outline.echoes) sum += costOf(echo, other, vx, vy, sigma);
      for (const echo of other.echoes) sum += costOf(echo, outline, vx, vy, sigma);
    }
    return ECHO_WEIGHT * sum;
  }

  /** As `cost`, if silent beams that may have glanced off an outline say nothing. That is how a wall would seem to slide. */
  costIfSmooth(vx: number, vy: number): number {
    const { outline, sigma, noise } = this;
    const against = ({ echoes }: Outline, other: Outline): number =>
      facesOf(echoes, noise).reduce((sum, faces, i) => sum + costOf(echoes[i], other, vx, vy, sigma, faces), 0);
    return (
      ECHO_WEIGHT * this.earlier.reduce((sum, other) => sum + against(outline, other) + against(other, outline), 0)
    );
  }

  /** Whether `echo`, moving at this velocity, lay on `other`. */
  matches({ x, y, beam }: Echo, other: Outline, vx: number, vy: number): boolean {
    const seconds = other.t - beam.t;
    return distanceToOutline(x + vx * seconds, y + vy * seconds, other) < MATCH_SIGMAS * this.sigma;
  }

  /** The shares of the two outlines that lie on each other, the smaller first. */
  overlaps(other: Outline, vx: number, vy: number): number[] {
    const shareOn = ({ echoes }: Outline, on: Outline): number =>
      echoes.filter((echo) => this.matches(echo, on, vx, vy)).length / echoes.length;
    return [shareOn(this.outline, other), shareOn(other, this.outline)].sort((a, b) => a - b);
  }

  /** The mean and covariance, from a grid that is narrowed round them. It first spans `reach` m/s about `guess`. */
  solve(guess: { x: number; y: number }, reach: number, prior: Velocity): Velocity {
    const { echoes } = this.outline;
    const angle = Math.atan2(echoes.at(-1)!.y - echoes[0].y, echoes.at(-1)!.x - echoes[0].x);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let result = { ...prior, ...guess };
    for (let round = 0, along = reach / HALF_GRID, across = along; round < ROUNDS; round++) {
      const grid: { x: number; y: number; cost: number }[] = [];
      for (let i = -HALF_GRID; i <= HALF_GRID; i++)
        for (let j = -HALF_GRID; j <= HALF_GRID; j++) {
          const [x, y] = [result.x + i * along * cos - j * across * sin, result.y + i * along * sin + j * across * cos];
          grid.push({ x, y, cost: this.cost(x, y, Math.min(along, across) / 3) + priorCost(prior, x, y) });
        }
      result = momentsOf(grid);
      const stepFor = (x: number, y: number, step: number): number =>
        (GRID_SIGMAS * Math.sqrt(varianceAlong(result, x, y) + step ** 2 / 4)) / HALF_GRID;
      [along, across] = [stepFor(cos, sin, along), stepFor(-sin, cos, across)];
    }
    return result;
  }
}

export function varianceAlong({ xx, xy, yy }: Velocity, x: number, y: number): number {
  return xx * x * x + 2 * xy * x * y + yy * y * y;
}

/** `faces` are those that the echo lies on, if beams may glance off them. */
function costOf({ x, y, beam }: Echo, other: Outline, vx: number, vy: number, sigma: number, faces?: Face[]): number {
  const { sweep } = other;
  const at = sweep.find(x, y, beam.t, vx, vy);
  const { found, beams } = sweep;
  const cost = (distanceToOutline(found.x, found.y, other) / sigma) ** 2 / 2;
  if (at < 0) return Math.min(cost, HIDDEN_COST);
  const isUnheard = faces && !(sweep.isOnSurface(beams[at]) && sweep.isOnSurface(beams[at + 1]));
  if (isUnheard && sweep.mayHaveGlanced(at, faces)) return Math.min(cost, HIDDEN_COST);
  const beyond = Math.min(beams[at].free, beams[at + 1].free) - found.range;
  // The same surface may have been taken for two outlines.
  const isOnHit = beams[at].isHit && beams[at + 1].isHit;
  return Math.min(cost, beyond > 0 ? OPEN_COST : HIDDEN_COST, isOnHit ? (beyond / sigma) ** 2 / 2 : Infinity);
}

/** How many of its sigmas a velocity is from (vx, vy). */
export function sigmasBetween({ x, y, xx, xy, yy }: Velocity, vx: number, vy: number): number {
  const [dx, dy] = [vx - x, vy - y];
  const determinant = xx * yy - xy * xy;
  return determinant > 0
    ? Math.sqrt(Math.max(0, yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / determinant)
    : Infinity;
}

function priorCost(prior: Velocity, vx: number, vy: number): number {
  return Math.min(MAX_PRIOR_COST, (PRIOR_WEIGHT * sigmasBetween(prior, vx, vy) ** 2) / 2);
}

function momentsOf(grid: { x: number; y: number; cost: number }[]): Velocity {
  const least = Math.min(...grid.map(({ cost }) => cost));
  const weights = grid.map(({ cost }) => Math.exp(least - cost));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = (value: (point: { x: number; y: number }) => number): number =>
    grid.reduce((sum, point, i) => sum + weights[i] * value(point), 0) / total;
  const [x, y] = [mean((point) => point.x), mean((point) => point.y)];
  return {
    x,
    y,
    xx: mean((point) => (point.x - x) ** 2),
    xy: mean((point) => (point.x - x) * (point.y - y)),
    yy: mean((point) => (point.y - y) ** 2),
  };
}
