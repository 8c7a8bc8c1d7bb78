import type { Random } from '../geometry/random.ts';
import { clamp, type Box, type Point, type Vec3 } from '../geometry/vector.ts';

export const STRATEGY_NAMES = ['adaptive', 'rigid', 'biased', 'single'] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

export interface TubeSettings {
  strategy: StrategyName;
  /** Of the rigid and biased tubes, m. */
  tubeRadius: number;
  /** The chance that a biased sample is drawn from the tube. */
  tubeBias: number;
}

const FIRST_RADIUS = 3;
/** Metres a second. */
const WIDENING = 20;

/** The radius to sample within, `seconds` into the search; Infinity for the whole region. */
const RADII: Record<StrategyName, (settings: TubeSettings, seconds: number, random: Random) => number> = {
  adaptive: (_, seconds) => FIRST_RADIUS + WIDENING * seconds,
  rigid: ({ tubeRadius }) => tubeRadius,
  biased: ({ tubeRadius, tubeBias }, _, random) => (random.next() < tubeBias ? tubeRadius : Infinity),
  single: () => Infinity,
};

/** Where layer two draws its samples. */
export class Tube {
  /** Evenly spaced points. Without them, samples fill the region. */
  lead: readonly Vec3[] | undefined;
  /** How long the search has gone without a solution. The first solution freezes it. */
  seconds = 0;
  private readonly settings: TubeSettings;
  private readonly region: Box;
  private readonly random: Random;

  constructor(settings: TubeSettings, region: Box, random: Random) {
    this.settings = settings;
    this.region = region;
    this.random = random;
  }

  sample(): Point {
    const { random, lead } = this;
    const { min, max } = this.region;
    const radius = lead ? RADII[this.settings.strategy](this.settings, this.seconds, random) : Infinity;
    const centre = lead?.[random.below(lead.length)] ?? min;
    const draw = (axis: number): number =>
      random.between(
        clamp(centre[axis] - radius, min[axis], max[axis]),
        clamp(centre[axis] + radius, min[axis], max[axis]),
      );
    for (let tries = 0; ; tries++) {
      const point = { x: draw(0), y: draw(1), z: draw(2) };
      const squared = (point.x - centre[0]) ** 2 + (point.y - centre[1]) ** 2 + (point.z - centre[2]) ** 2;
      if (squared <= radius * radius || tries === 10) return point;
    }
  }
}
