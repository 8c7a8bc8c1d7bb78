import { compose, invert, placePoints, type Pose } from '../autonomy/geometry/pose.ts';
import { distance } from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { growEchoes } from './grown-echoes.ts';
import { angleBetween, PoseHistory } from './pose-history.ts';
import { straighten } from './sweep.ts';

/** Beam ends in the frame of a sensor that sits at `mount` on the body. */
export interface Ranges extends Pick<Scan, 'points' | 'beamWidth'> {
  mount?: Pose;
  /** In place of `mount`, for one that may move: where it is at a stamp, once that is known. */
  mountAt?: (stamp: number) => Pose | undefined;
  /** Seconds from the stamp to each beam, in order, if they were not measured at once. */
  times?: Float32Array;
  /** If the points are in a fixed frame, and not the sensor's: where that lies in ours. */
  fixedFrame?: Pose;
  single?: boolean;
  /** The bearings count from north, not from the nose. */
  northAligned?: boolean;
  /** Told whether they could be placed. */
  onPlaced?: (isPlaced: boolean) => void;
}

/** `t` is `stamp` on our clock. The truth may be `doubt` seconds to either side. */
type Waiting = Ranges & { stamp: number; t: number; doubt: number };

/** Scans that may wait for the navigation of their instant. */
const MAX_WAITING = 400;
/** A scan is not placed between poses further apart than this, s. It waits as long for its mount. */
const WIDEST_GAP = 1;
/** Radians. */
const BLURRING = 0.02;
const FACING_NORTH = { yaw: Math.PI / 2, pitch: 0, roll: 0 };

/** Seconds from the stamp to the last beam to be measured. */
export const lastBeam = ({ times }: Ranges): number => Math.max(times?.[0] ?? 0, times?.at(-1) ?? 0);

/** Keeps ranges until the poses of their instants are known, and then makes scans of them. */
export class WaitingScans {
  readonly poses = new PoseHistory(WIDEST_GAP);
  private readonly range: number;
  private waiting: Waiting[] = [];

  constructor(range: number) {
    this.range = range;
  }

  add(ranges: Waiting): void {
    if (this.waiting.push(ranges) > MAX_WAITING) this.waiting.shift();
  }

  /** For those that came before our clock had been set. */
  retime(timeOf: (stamp: number) => number): void {
    for (const ranges of this.waiting) ranges.t = timeOf(ranges.stamp);
  }

  takeDue(): { scan: Scan; single: boolean | undefined }[] {
    const due = new Set(this.waiting.filter((ranges) => this.isDue(ranges)));
    this.waiting = this.waiting.filter((ranges) => !due.has(ranges));
    return [...due].flatMap((ranges) => {
      const scans = this.place(ranges);
      ranges.onPlaced?.(scans.length > 0);
      return scans.map((scan) => ({ scan, single: ranges.single }));
    });
  }

  private isDue(ranges: Waiting): boolean {
    const last = lastBeam(ranges) + ranges.doubt;
    const waited = this.poses.latest - (ranges.t + last);
    return waited >= 0 && (waited > WIDEST_GAP || !ranges.mountAt || !!ranges.mountAt(ranges.stamp + last));
  }

  private place(ranges: Waiting): Scan[] {
    const { t, times, beamWidth, doubt, fixedFrame } = ranges;
    const poseAt = (when: number): Pose | undefined => this.sensorAt(when, ranges);
    const pose = times ? undefined : poseAt(t);
    const points =
      pose && fixedFrame
        ? Float32Array.from(placePoints(ranges.points, compose(invert(pose), fixedFrame)))
        : ranges.points;
    const scans = times
      ? straighten(points, times, t, poseAt, this.range)
      : pose
        ? [{ t, pose, points, beamWidth }]
        : [];
    if (doubt === 0) return scans;
    return scans.flatMap((scan) => {
      const [early, late] = [poseAt(scan.t - doubt), poseAt(scan.t + doubt)];
      if (!early || !late) return [];
      const shift = Math.max(...[early, late].map(({ position }) => distance(position, scan.pose.position)));
      const turn = Math.max(angleBetween(early, scan.pose), angleBetween(late, scan.pose));
      return { ...scan, points: growEchoes(scan.points, shift, turn, this.range), isBlurred: turn > BLURRING };
    });
  }

  private sensorAt(when: number, { t, stamp, mount: fixed, mountAt, northAligned }: Waiting): Pose | undefined {
    const [body, mount] = [this.poses.at(when), mountAt ? mountAt(stamp + (when - t)) : fixed];
    if (!body || (mountAt && !mount)) return undefined;
    const pose = mount ? compose(body, mount) : body;
    return northAligned ? { ...pose, ...FACING_NORTH } : pose;
  }
}
