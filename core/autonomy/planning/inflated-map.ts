import { tailQuantile } from '../geometry/gaussian.ts';
import { distance, lerp, norm, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { NO_MARGINS, type Margins, type RiskCheck } from '../safety/risk-check.ts';
import type { Problem } from './problem.ts';
import { COMFORT_SIGMAS } from './propagator.ts';

const SAMPLES = 48;

/** The sigmas that a belief will roughly have after any length of path, forecast along the straight line to the goal. */
export class SigmaForecast {
  readonly world: number[] = [];
  readonly height: number[] = [];
  readonly sensed: number[] = [];
  readonly spacing: number;
  /** The sigmas from a flat wall at which a belief is just valid. */
  readonly quantile: number;

  constructor({ start, goal, propagator, scale }: Problem) {
    const { check, rules, dynamics } = propagator;
    const from = toVec3(start.state);
    this.spacing = (3 * distance(from, goal.position) + 20 * scale) / SAMPLES;
    this.quantile = Math.max(0, tailQuantile(Math.min(rules.riskLimit, rules.riskBudget / 50)));
    const drift = start.drift.clone();
    let point: Point = start.state;
    for (let i = 0; i <= SAMPLES; i++) {
      this.world.push(check.worldCovariance(point, drift).widestSigma());
      this.height.push(Math.sqrt(check.covariance.zz));
      this.sensed.push(check.sensedSigma(point, drift));
      if (i * this.spacing >= rules.driftHorizon) continue;
      const [x, y, z] = lerp(from, goal.position, Math.min(1, (3 * (i + 1)) / SAMPLES));
      point = { x, y, z };
      drift.advance(x, y, this.spacing, dynamics.rates);
    }
  }
}

/** How wide a berth a path gives: a multiple of the margin that the risk limit needs, plus some metres. */
export interface Berth {
  share: number;
  pad: number;
}

/** Space as the geometric layer sees it: every hazard grown by a margin that widens along the path. */
export class InflatedMap {
  private readonly check: RiskCheck;
  private readonly forecast: SigmaForecast;
  private readonly sigmas: number;
  private readonly pad: number;
  private readonly comfort: number | undefined;
  private readonly start: Vec3;
  private readonly leastStep: number;
  private readonly margins: Margins = { ...NO_MARGINS };
  /** How far inside the margins the start lies. That much is forgiven there, and less with each metre. */
  private readonly deficit: number = 0;

  constructor({ propagator, start, scale }: Problem, forecast: SigmaForecast, { share, pad }: Berth) {
    this.check = propagator.check;
    this.forecast = forecast;
    this.sigmas = share * forecast.quantile;
    this.pad = pad;
    // A hull likes the room to turn. That also lines its path up with a slot before its bow gets there.
    const { slack } = this.check;
    this.comfort = slack > 0 ? (propagator.rules.berth ?? 0) + slack : propagator.rules.berth;
    this.start = toVec3(start.state);
    this.leastStep = scale / 4;
    this.deficit = Math.max(0, 1e-6 - this.room(...this.start, 0));
  }

  /** Metres to spare at a point `along` metres down the path; negative within the margins. */
  room(x: number, y: number, z: number, along: number): number {
    this.setMargins(along, this.sigmas, this.pad);
    return this.check.roomAt(x, y, z, this.margins) + Math.max(0, this.deficit - along / 5);
  }

  /** 0 at a comfortable point, less at one that is only allowed, and far less within the margins. */
  ease(x: number, y: number, z: number, along: number): number {
    const room = this.room(x, y, z, along);
    if (room < 0) return room - 1000;
    if (this.comfort === undefined) return 0;
    const { zones, prior } = this.margins;
    this.setMargins(along, COMFORT_SIGMAS, this.comfort);
    if (room - this.deficit > this.margins.prior + this.margins.sensed - prior) return 0;
    this.margins.zones = zones - 1000;
    return Math.min(0, this.check.roomAt(x, y, z, this.margins));
  }

  /** As `room`, taking the path so far to be straight. */
  roomAt(x: number, y: number, z: number): number {
    return this.room(x, y, z, norm(x - this.start[0], y - this.start[1], z - this.start[2]));
  }

  /** The share of the way from `a` to `b` that is clear; 1 if all of it is. */
  clearShare(a: Point, b: Point): number {
    const dx = b.x - a.x;
    const dy = b.y - a.y;
    const dz = b.z - a.z;
    const length = norm(dx, dy, dz);
    let clear = 0;
    for (let share = 0; clear < 1;) {
      const room = this.roomAt(a.x + dx * share, a.y + dy * share, a.z + dz * share);
      if (room < 0) return clear;
      clear = share;
      share = Math.min(1, share + Math.max(room, this.leastStep) / length);
    }
    return 1;
  }

  private setMargins(along: number, sigmas: number, pad: number): void {
    const { world, height, sensed, spacing } = this.forecast;
    const at = Math.min(along / spacing, SAMPLES - 1e-9);
    const i = at | 0;
    const sigma = world[i] + (world[i + 1] - world[i]) * (at - i);
    const { priorVariance } = this.check.surroundings;
    this.margins.zones = sigmas * sigma + pad;
    this.margins.spareHeight = sigmas * (sigma - height[i] - (height[i + 1] - height[i]) * (at - i));
    this.margins.prior = sigmas * (priorVariance ? Math.sqrt(sigma * sigma + priorVariance) : sigma) + pad;
    this.margins.sensed = sigmas * (sensed[i] + (sensed[i + 1] - sensed[i]) * (at - i)) + pad;
  }
}
