import { compose, NO_MOVE, type Pose } from '../../autonomy/geometry/pose.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { shortReach } from '../beams.ts';
import { BlankBeams } from '../blank-beams.ts';
import type { Intake } from '../intake.ts';
import type { Ranges } from '../waiting-scans.ts';
import { SWAPPED, UPSIDE_DOWN } from '../ned.ts';
import type { FrameTree } from './frames.ts';
import { DOWNWARD, frameName, isFixedFrame, secondsOf, type Header } from './messages.ts';
import {
  cloudSize,
  isBlank,
  laserScanSchema,
  pointCloudSchema,
  rangeSchema,
  readPointCloud,
  readRange,
  readSweep,
} from './ranges.ts';
import { isNamedMap, visiblePoints } from './registered.ts';

export interface SensorOptions {
  /** The driver reports a beam that met nothing as NaN or 0. */
  noReturnIsFree?: boolean;
  /** Nothing is driven by these messages, so a sensor that tf does not place may be guessed at. */
  isRecording?: boolean;
  /** Of a recording: told of each message that became a scan. */
  onPlaced?: (topic: string) => void;
}

/** The frames that the odometry has named, and whether their axes are north, east and down. */
interface OdometryFrames {
  frame: string;
  body: string;
  ned: boolean;
}

/** A cloud in a fixed frame may repeat a sensor's own. It is not used within this many seconds of a sweep in the sensor's frame. */
const OWN_SWEEP_WITHIN = 3;
/** A sensor is at fault once this many of its scans in a row could not be placed. */
const MAX_UNPLACED = 10;
/** The most different things that are said. */
const MAX_REMARKS = 40;

const isMap = (frame: string): string =>
  `it is in the frame "${frame}" and is not one scan, so beams cannot be traced to it. Name the sensor's own topic, or that of its registered scans`;

/** Feeds a vehicle's range sensors to an intake, and knows why any is of no use. */
export class RosSensors {
  private readonly intake: Intake;
  private readonly sensor: SensorView;
  private readonly tree: FrameTree;
  private readonly frames: OdometryFrames;
  private readonly options: SensorOptions;
  /** By kind and topic. */
  private readonly faults = new Map<string, string>();
  private readonly said = new Set<string>();
  private readonly tallies = new Map<string, { blanks: BlankBeams; unplaced: number }>();
  private ownSweepAt = -Infinity;

  constructor(intake: Intake, sensor: SensorView, tree: FrameTree, frames: OdometryFrames, options: SensorOptions) {
    this.intake = intake;
    this.sensor = sensor;
    this.tree = tree;
    this.frames = frames;
    this.options = options;
  }

  get fault(): string | undefined {
    return [...this.faults.values()].join('; ') || undefined;
  }

  laserScan(topic: string, message: unknown, wall: number): void {
    const scan = laserScanSchema.parse(message);
    const warning = shortReach(scan.range_max, this.sensor.range);
    if (warning) this.intake.onShortReach(warning);
    const ranges = readSweep(scan, this.sensor.range, this.options.noReturnIsFree);
    this.judgeReadings(topic, [...scan.ranges], ranges.points);
    this.sense(topic, scan.header, ranges, wall);
  }

  range(topic: string, message: unknown, wall: number): void {
    const range = rangeSchema.parse(message);
    const points = readRange(range, this.sensor.range, this.options.noReturnIsFree);
    this.judgeReadings(topic, [range.range], points);
    this.sense(topic, range.header, { points, single: true }, wall);
  }

  pointCloud(topic: string, message: unknown, wall: number): void {
    const cloud = pointCloudSchema.parse(message);
    const [points, size] = [readPointCloud(cloud), cloudSize(cloud)];
    const advice = `Such a point has no direction, so no_return=free cannot help: have the driver put it beyond the sensor's range, or send a LaserScan`;
    this.judgeBlanks(topic, size, size - points.length / 3, points, advice);
    this.sense(topic, cloud.header, { points }, wall);
  }

  /** Records why a topic's messages cannot be read, or that they can. */
  unreadable(topic: string, cause: string | undefined): void {
    if (cause) this.faults.set(`form ${topic}`, `messages on ${topic} are ignored: ${cause}`);
    else this.faults.delete(`form ${topic}`);
  }

  private judgeReadings(topic: string, readings: (number | null)[], points: Float32Array): void {
    if (this.options.noReturnIsFree) return;
    const advice = 'If that is how its driver reports a beam that met nothing, add no_return=free to the link';
    this.judgeBlanks(topic, readings.length, readings.filter(isBlank).length, points, advice);
  }

  private judgeBlanks(topic: string, beams: number, blank: number, points: Float32Array, advice: string): void {
    const { blanks } = this.tallyOf(topic);
    if (this.options.isRecording) return;
    blanks.add(beams, blank, points, this.sensor.range);
    const cause = `beams on ${topic} are NaN or 0, which shows no space to be free. ${advice}`;
    this.blame(`blank ${topic}`, blanks.isSuspect ? cause : undefined);
  }

  private sense(topic: string, { stamp, frame_id }: Header, beams: Ranges, wall: number): void {
    const { intake, frames } = this;
    const frame = frameName(frame_id);
    const isFixed = frame === frames.frame || isFixedFrame(frame);
    if (isFixed && (beams.times || (isNamedMap(topic) && !this.options.isRecording))) throw new Error(isMap(frame));
    if (!isFixed && !beams.single) this.ownSweepAt = wall;
    if (isFixed && !this.options.isRecording && wall < this.ownSweepAt + OWN_SWEEP_WITHIN) return;
    // Until the odometry has named the body's frame, nothing can be mounted on it.
    if (!intake.latest) return;
    const mount = isFixed ? this.registered(topic, frame, beams.points) : this.mountOf(frame, beams.single);
    const unmounted = `ranges on ${topic} are not used, since tf does not say where "${frame}" is on "${frames.body}". Publish that transform, or set vehicle.sensor.mount`;
    this.blame(`mount ${topic}`, mount ? undefined : unmounted);
    if (!mount) return;
    const { isRecording } = this.options;
    const onPlaced = (isPlaced: boolean): void =>
      isRecording ? void (isPlaced && this.options.onPlaced?.(topic)) : this.placed(topic, isPlaced);
    if (isRecording) return intake.ranges(secondsOf(stamp), { ...beams, ...mount, onPlaced });
    intake.rangesFrom(topic, secondsOf(stamp), { ...beams, ...mount, onPlaced }, wall);
  }

  /** For points that are already in a fixed frame. Their sensor is not named, so the beams are traced from the profile's mount. */
  private registered(
    topic: string,
    frame: string,
    given: Float32Array,
  ): Pick<Ranges, 'fixedFrame' | 'mount' | 'points'> | undefined {
    const [{ intake }, { mount }] = [this, this.sensor];
    const known = this.tree.find(this.frames.frame, frame);
    if (!known) return undefined;
    const fixedFrame = intake.toOurs(this.frames.ned ? compose(SWAPPED, known) : known);
    const points = this.options.isRecording
      ? given
      : visiblePoints(given, fixedFrame, compose(intake.latest!, mount ?? NO_MOVE));
    if (!points) throw new Error(isMap(frame));
    const note = `Points on ${topic} are already in the frame "${frame}", so their beams are traced from ${mount ? 'vehicle.sensor.mount' : "the vehicle's centre"}`;
    if (this.isNews(note)) intake.listener?.inform?.(note);
    return { fixedFrame, mount, points };
  }

  /** From tf if it has the frame, and else from the profile. A wrong guess would clear space that was never seen. */
  private mountOf(frame: string, single?: boolean): Pick<Ranges, 'mount' | 'mountAt'> | undefined {
    const [{ mount }, { body, ned }, { isRecording }] = [this.sensor, this.frames, this.options];
    const mountAt = (stamp?: number): Pose | undefined => {
      const known = this.tree.find(body, frame, stamp) ?? (isRecording ? this.tree.find(body, frame) : undefined);
      return known && ned ? compose(UPSIDE_DOWN, known) : known;
    };
    if (frame !== '' && mountAt()) return { mountAt };
    if (frame !== '' && !mount) {
      if (single || !isRecording) return undefined;
      const note = `Since tf does not say where "${frame}" is, it is taken to be at the centre, facing ahead`;
      if (this.isNews(note)) this.intake.listener?.inform?.(note);
    }
    return { mount: DOWNWARD.test(frame) ? compose(mount ?? NO_MOVE, UPSIDE_DOWN) : mount };
  }

  private placed(topic: string, isPlaced: boolean): void {
    const tally = this.tallyOf(topic);
    tally.unplaced = isPlaced ? 0 : tally.unplaced + 1;
    const cause = `ranges on ${topic} are not used, since the odometry or tf has no pose for their stamps. Check that all are on time, and on one clock`;
    this.blame(`time ${topic}`, tally.unplaced >= MAX_UNPLACED ? cause : undefined);
  }

  private tallyOf(topic: string): { blanks: BlankBeams; unplaced: number } {
    if (!this.tallies.has(topic)) this.tallies.set(topic, { blanks: new BlankBeams(), unplaced: 0 });
    return this.tallies.get(topic)!;
  }

  private blame(key: string, cause: string | undefined): void {
    if (!cause && this.faults.delete(key))
      this.intake.listener?.inform?.(`Ranges on ${key.slice(key.indexOf(' ') + 1)} are in order now`);
    if (!cause) return;
    this.faults.set(key, cause);
    if (this.isNews(cause)) this.intake.listener?.warn(`${cause[0].toUpperCase()}${cause.slice(1)}.`);
  }

  private isNews(text: string): boolean {
    return this.said.size < MAX_REMARKS && !this.said.has(text) && !!this.said.add(text);
  }
}
