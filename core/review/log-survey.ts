import { headingOfYaw, placePoints } from '../autonomy/geometry/pose.ts';
import { add, distance, emptyBox, enclose, growBox, norm, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { LogListener } from '../logs/log.ts';

const RESOLUTIONS = [0.1, 0.2, 0.5, 1, 2, 5];
/** A resolution is chosen to keep the map within about this many leaves. */
const ROOMY_LEAVES = 6000;
const SAMPLED_BEAMS = 60;

/** A first hearing of a log, for what its mission must say: where it went, and how finely that can be mapped. */
export class LogSurvey implements LogListener {
  first: Navigation | undefined;
  last: Navigation | undefined;
  private readonly range: number;
  private readonly track = emptyBox();
  private readonly seen = emptyBox();
  private length = 0;

  constructor(range: number) {
    this.range = range;
  }

  get start(): { position: Vec3; heading: number } {
    return { position: add(this.first!.position, this.first!.offset), heading: headingOfYaw(this.first!.yaw) };
  }

  get bounds(): Box {
    return growBox(this.track, 3);
  }

  get resolution(): number {
    const spans = this.seen.max.map((high, axis) => Math.max(0, high - this.seen.min[axis]));
    const leavesAt = (resolution: number): number => {
      const across = (metres: number): number => metres / (16 * resolution) + 1;
      const [width, height] = [2 * this.range, Math.min(spans[2], 2 * this.range)];
      return Math.min(
        across(spans[0]) * across(spans[1]) * across(spans[2]),
        across(this.length + width) * across(width) * across(height),
      );
    };
    return RESOLUTIONS.find((resolution) => leavesAt(resolution) <= ROOMY_LEAVES) ?? RESOLUTIONS.at(-1)!;
  }

  navigation(navigation: Navigation): void {
    const place = add(navigation.position, navigation.offset);
    enclose(this.track, { min: place, max: place });
    this.length += distance(navigation.position, (this.last ?? navigation).position);
    this.first ??= navigation;
    this.last = navigation;
  }

  scan({ pose, points }: Scan): void {
    for (let at = 0; at < points.length; at += 3 * (Math.ceil(points.length / 3 / SAMPLED_BEAMS) | 1)) {
      const [x, y, z] = points.subarray(at, at + 3);
      const share = Math.min(1, this.range / norm(x, y, z));
      const end = [...placePoints([share * x, share * y, share * z], pose)] as Vec3;
      if (end.every(Number.isFinite)) enclose(this.seen, { min: end, max: end });
    }
  }
}
