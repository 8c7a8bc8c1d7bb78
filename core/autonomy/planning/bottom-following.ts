import type { Navigation } from '../estimation/navigation.ts';
import { boundsOf, IDENTITY } from '../geometry/transform.ts';
import { abreast, clamp, distance, lerp, norm, subtract, type Box, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Leg } from './course.ts';
import type { PlanningContext } from './planning-context.ts';

/** Of the steepest climb or dive that a plan may make, the share that following the bottom uses. */
const SLOPE_SHARE = 0.8;
/** Rise over run. Even a vehicle that can go straight up follows the bottom no more steeply. */
const MAX_SLOPE = 1;
const MAX_SAMPLES = 2000;
/** Cells above a sensed surface at which there must be free water, if that surface is to be the bottom. */
const WATER_ABOVE = 1.25;

/** What a vehicle in flight knows of the bottom, besides the prior. */
export interface Soundings {
  map: CumulativeMap;
  navigation: Navigation;
}

/** Finds the heights at which a leg keeps its goal's `altitude`. Places are in the odometry frame. */
export class BottomFollowing {
  /** The bottom under the vehicle, as last known. */
  private below: number | undefined;
  private readonly context: PlanningContext;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  /**
   * Gives each of `legs` that has an altitude its heights, and puts its goal at that altitude. Where the bottom is not
   * known, it is taken to go on level. In flight, one that has never been found is looked for at the geofence's floor.
   */
  drape(legs: Leg[], here: Vec3, maxSlope: number, soundings?: Soundings): void {
    const { position, altitude } = soundings?.navigation ?? {};
    if (position && altitude !== undefined) this.below = position[2] - altitude;
    let [from, bottom] = [here, this.below];
    for (const leg of legs) {
      if (leg.altitude !== undefined) {
        const line = leg.lineFrom ?? from;
        const bottoms = this.bottomsAlong(line, leg.goal.position, bottom ?? from[2] - leg.altitude, soundings);
        const first = bottoms.find((height) => height !== undefined);
        if (from === here) this.below = bottom = bottoms[0] ?? bottom ?? first;
        bottom ??= first ?? (soundings ? -Infinity : leg.goal.position[2] - leg.altitude);
        const wanted = bottoms.map((height) => this.fenced((bottom = height ?? bottom!) + leg.altitude!, soundings));
        const end = leg.goal.position.with(2, wanted.at(-1)!) as Vec3;
        const slope = SLOPE_SHARE * Math.min(MAX_SLOPE, maxSlope);
        Object.assign(leg, { lineFrom: line, heightAt: profileOf(wanted, line, end, from[2], slope) });
        leg.goal.position = end;
      }
      from = leg.goal.position;
    }
  }

  private fenced(z: number, soundings: Soundings | undefined): number {
    const { task, sightMargin, scale } = this.context;
    const [low, high] = [task.bounds.min[2], task.bounds.max[2]].map(
      (edge) => edge - (soundings?.navigation.offset[2] ?? 0),
    );
    const margin = Math.min(sightMargin + scale, (high - low) / 2);
    return clamp(z, low + margin, high - margin);
  }

  /** Of the surfaces that have water above them, each sample takes the nearest to the one before. */
  private bottomsAlong(a: Vec3, b: Vec3, near: number, soundings: Soundings | undefined): (number | undefined)[] {
    const count = clamp(Math.ceil(norm(b[0] - a[0], b[1] - a[1], 0) / this.context.scale), 1, MAX_SAMPLES);
    return Array.from({ length: count + 1 }, (_, i) => {
      const tops = this.topsAt(lerp(a, b, i / count), soundings);
      if (tops.length === 0) return undefined;
      return (near = tops.reduce((best, top) => (Math.abs(top - near) < Math.abs(best - near) ? top : best)));
    });
  }

  private topsAt([x, y]: Vec3, soundings: Soundings | undefined): number[] {
    const { known, task } = this.context;
    const frame = soundings?.navigation ?? IDENTITY;
    const { offset } = frame;
    const ceiling = task.bounds.max[2] - offset[2];
    const column: Box = { min: [x, y, -Infinity], max: [x, y, ceiling] };
    const prior = known.within(boundsOf(column, frame));
    const tops = prior
      .filter(({ max }) => !prior.some((other) => other.min[2] <= max[2] && other.max[2] > max[2]))
      .map(({ max }) => subtract(max, offset)[2]);
    // A tall beam does not say at what height it echoed.
    if (soundings && task.vehicle.sensor.beamHeight === 0) {
      const { map } = soundings;
      const size = map.tree.resolution;
      const [i, j] = [Math.floor(x / size), Math.floor(y / size)];
      const middle: Box = {
        min: [(i + 0.1) * size, (j + 0.1) * size, -Infinity],
        max: [(i + 0.9) * size, (j + 0.9) * size, ceiling],
      };
      for (const { max } of map.surfaces.within(middle))
        if (map.stateOf(i, j, Math.floor(max[2] / size + WATER_ABOVE)) === 'free') tops.push(max[2]);
    }
    return tops.filter((top) => top < ceiling);
  }
}

/** `wanted`, which are evenly spaced from `a` to `b`, made no steeper than `slope`. It climbs early, and dives late. */
function profileOf(wanted: number[], a: Vec3, b: Vec3, first: number, slope: number): NonNullable<Leg['heightAt']> {
  const [from, to] = [a, b].map(([x, y]): Vec3 => [x, y, 0]);
  const last = wanted.length - 1;
  const rise = (slope * distance(from, to)) / last;
  const heights = [...wanted];
  for (let i = last - 1; i >= 0; i--) heights[i] = Math.max(heights[i], heights[i + 1] - rise);
  heights[0] = first;
  for (let i = 1; i <= last; i++) heights[i] = clamp(heights[i], heights[i - 1] - rise, heights[i - 1] + rise);
  return (x, y) => {
    const at = (last * distance(from, abreast([x, y, 0], from, to))) / (distance(from, to) || 1);
    const i = Math.min(last - 1, Math.floor(at));
    return heights[i] + (heights[i + 1] - heights[i]) * (at - i);
  };
}
