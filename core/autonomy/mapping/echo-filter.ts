import { invert, placePoints } from '../geometry/pose.ts';
import { distance, norm, subtract, type Vec3 } from '../geometry/vector.ts';
import { acrossBins, oneRayPerBin, WIDEST_BIN } from './bins.ts';
import { isAcrossRows, isInRow, toleranceOf, type Beams } from './echo-support.ts';
import type { Scan, SensorView } from './scan.ts';
import { SensorRecord } from './sensor-record.ts';

/** This many echoes of one spot confirm it. A quick sensor that lies gives so many that three would meet by chance. */
const CONFIRMING = { usual: 3, crowded: 5 };
/** A scan of this many beams covers the sensor's whole field. */
const WHOLE_SCAN = 64;
/** Beams of earlier scans that count as neighbours of a scanning head's next, if they are no older than this many seconds. */
const [TAIL_BEAMS, TAIL_SECONDS] = [6, 1];
/** A spot is remembered for this many sweeps after its last echo, and this many seconds at least. */
const [KEPT_SWEEPS, MIN_KEPT] = [4, 0.5];
/** A beam looks at a spot if it passes within this share of the gap between beams, this many seconds after its echo. */
const [LOOK_GAPS, MIN_LOOK_DELAY] = [0.75, 0.4];
/** A sensor that sweeps within this many seconds has looked again before a vehicle could act. */
const QUICK_SWEEP = 0.25;
/** Within this many tolerances of the sensor, false echoes crowd so that they would confirm each other. */
const CROWDED = 4;
/** With more lone echoes than this in a scan, its beams are in no order or the ground is rough. All are believed. */
const MAX_LONE = 500;
const MAX_SPOTS = 2000;
/** Of a clean sensor's far echoes in a whole scan, one in this many is tested. That shows when it begins to lie. */
const SAMPLING = 7;

/** Where a lone echo came from. */
interface Spot {
  point: Vec3;
  t: number;
  echoes: number;
  /** Looks that must find nothing there, before it is taken to have been false. */
  looksOwed: number;
  lookedAt: number;
}

interface Beam {
  t: number;
  end: ArrayLike<number>;
  /** While its echo is lone. */
  held?: { scan: Scan; spot: Spot };
}

/**
 * Holds back each echo that no other bears out. An echo is believed if it lies on a surface with those of the beams beside
 * it, or once its spot has echoed three times. Until a later look finds nothing there, the spot is in doubt.
 */
export class EchoFilter {
  /** The places that must be looked at again before the vehicle may go there. */
  loneEchoes: Vec3[] = [];
  /** The spots that have been put in doubt since its owner emptied this. */
  fresh: Vec3[] = [];
  private readonly profile: SensorView;
  /** As the latest scan shows it: a bin is one wide beam. */
  private sensor: SensorView;
  private readonly tolerance: number;
  readonly record: SensorRecord;
  private spots: Spot[] = [];
  private tail: Beam[] = [];
  /** The echoes that lay on a surface in the last scan of bins. */
  private rows: Vec3[] = [];

  constructor(sensor: SensorView, isOpenWater: (point: Vec3) => boolean) {
    this.record = new SensorRecord(isOpenWater);
    this.profile = this.sensor = sensor;
    this.tolerance = toleranceOf(sensor);
  }

  /**
   * The beams of `scan` that are believed, and any of earlier scans that it bears out. A false echo on the map beside the
   * vehicle would be booked as a collision, so within `near` metres even a clean sensor's lone echo is held back.
   */
  sift(scan: Scan, near: number = 0): Scan[] {
    const [{ profile }, { beamWidth = 0 }] = [this, scan];
    if (profile.spacing === undefined || beamWidth > WIDEST_BIN) return [scan];
    const beams = oneRayPerBin(scan);
    this.sensor = beams === scan ? profile : { ...profile, beamWidth, spacing: Math.max(profile.spacing, beamWidth) };
    return this.siftBeams(beams, near).map(acrossBins);
  }

  private siftBeams(scan: Scan, near: number): Scan[] {
    const { sensor, tolerance, record } = this;
    const { t, pose, points } = scan;
    record.count(scan);
    const trusted = record.isClean ? near : Infinity;
    const isWhole = points.length >= 3 * WHOLE_SCAN;
    const tail = isWhole || scan.isExtra ? [] : this.tail.filter((beam) => beam.t >= t - TAIL_SECONDS);
    const placed = placePoints(points, pose);
    const ends = new Float64Array(3 * tail.length + placed.length);
    tail.forEach(({ end }, i) => ends.set(end, 3 * i));
    ends.set(placed, 3 * tail.length);
    const beams: Beams = { origin: pose.position, ends, tolerance, spacing: sensor.spacing!, mayEndRow: !isWhole };
    const rangeOf = (i: number): number => norm(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
    const count = points.length / 3;
    for (let i = 0; i < count; i++) if (!(rangeOf(i) < sensor.range)) ends[3 * (tail.length + i)] = NaN;

    const [lone, rows]: [number[], Vec3[]] = [[], []];
    // A bin gives the nearest of many beams, so false echoes are common enough to line up by chance.
    const isOfBins = sensor !== this.profile;
    const mustRepeat = isOfBins && this.canWait;
    for (let i = 0; i < count && lone.length <= MAX_LONE; i++) {
      const range = rangeOf(i);
      const isSkipped = !(range < sensor.range) || (isWhole && range > trusted && i % SAMPLING > 0);
      if (isSkipped) continue;
      if (isInRow(beams, tail.length + i)) {
        const point: Vec3 = [placed[3 * i], placed[3 * i + 1], placed[3 * i + 2]];
        const reach = tolerance + range * sensor.beamWidth!;
        if (mustRepeat) rows.push(point);
        if (mustRepeat && !this.rows.some((other) => distance(other, point) < reach)) lone.push(i);
      } else if (!isWhole || isOfBins || range < CROWDED * tolerance || !isAcrossRows(beams, i)) lone.push(i);
    }
    if (isOfBins) this.rows = rows;
    const held = new Map<number, Spot>();
    for (const i of lone.length > MAX_LONE ? [] : lone) {
      const point: Vec3 = [placed[3 * i], placed[3 * i + 1], placed[3 * i + 2]];
      record.noteLone(point);
      const spot = rangeOf(i) > trusted ? undefined : this.note(point, scan);
      if (spot) held.set(i, spot);
    }
    this.look(scan, placed, isWhole);

    const borneOut = tail.flatMap((beam, i) => (beam.held && isInRow(beams, i) ? this.release(beam) : []));
    for (let i = isWhole ? count : 0; i < count; i++) {
      const [spot, at] = [held.get(i), 3 * tail.length];
      const alone = { ...scan, points: points.subarray(3 * i, 3 * i + 3) };
      tail.push({ t, end: ends.subarray(at, at + 3), held: spot && { scan: alone, spot } });
    }
    if (!scan.isExtra) this.tail = tail.slice(-TAIL_BEAMS);
    const latest = this.canWait ? t - 2 * sensor.sweepTime : Infinity;
    this.loneEchoes = this.spots.filter((spot) => spot.looksOwed > 0 && spot.t <= latest).map((spot) => spot.point);
    return [...borneOut, held.size === 0 ? scan : { ...scan, points: without(points, held) }];
  }

  /** A sensor that lies is never without a lone echo. If it is quick, each matters only once its next look is overdue. */
  private get canWait(): boolean {
    return this.record.isLying && this.sensor.sweepTime <= QUICK_SWEEP;
  }

  private release(beam: Beam): Scan {
    const { scan, spot } = beam.held!;
    [spot.looksOwed, beam.held] = [0, undefined];
    return scan;
  }

  /** Counts a lone echo, and returns its spot unless that is now confirmed. */
  private note(point: Vec3, { t, pose }: Scan): Spot | undefined {
    const { sensor, tolerance } = this;
    const range = distance(point, pose.position);
    const aside = tolerance / 2 + range * (sensor.beamWidth ?? 0);
    const [[x, y], reach] = [point, tolerance + aside];
    const isSame = (other: Spot): boolean => {
      if (Math.abs(other.point[0] - x) > reach || Math.abs(other.point[1] - y) > reach) return false;
      const nearer = distance(other.point, pose.position) - range;
      return Math.abs(nearer) < tolerance && distance(other.point, point) ** 2 - nearer ** 2 < aside ** 2;
    };
    let spot = range < CROWDED * tolerance ? undefined : this.spots.find(isSame);
    if (!spot) this.spots.push((spot = { point, t, echoes: 0, looksOwed: 0, lookedAt: t }));
    const echoes = spot.echoes + 1;
    const isConfirmed = echoes >= CONFIRMING[this.canWait ? 'crowded' : 'usual'];
    Object.assign(spot, { point, t, echoes, looksOwed: isConfirmed ? 0 : echoes, lookedAt: t });
    if (isConfirmed) return undefined;
    if (!this.canWait) this.fresh.push(point);
    return spot;
  }

  /** Counts `scan` against the spots that it has looked at, and forgets those that are settled. */
  private look({ t, pose }: Scan, placed: Float64Array, isWhole: boolean): void {
    const { sensor } = this;
    const delay = Math.min(MIN_LOOK_DELAY, sensor.sweepTime / 2);
    const due = this.spots.filter((spot) => spot.looksOwed > 0 && t > spot.lookedAt + delay);
    const local =
      isWhole &&
      due.length > 0 &&
      placePoints(
        due.flatMap((spot) => spot.point),
        invert(pose),
      );
    due.forEach((spot, i) => {
      const isSeen = local
        ? this.isInField(local[3 * i], local[3 * i + 1], local[3 * i + 2])
        : this.isOnBeam(spot.point, pose.position, placed);
      if (isSeen) [spot.looksOwed, spot.lookedAt] = [spot.looksOwed - 1, t];
    });
    const oldest = t - Math.max(MIN_KEPT, KEPT_SWEEPS * sensor.sweepTime);
    this.spots = this.spots.filter((spot) => spot.looksOwed > 0 || spot.t >= oldest).slice(-MAX_SPOTS);
  }

  private isInField(x: number, y: number, z: number): boolean {
    const { range, sector, verticalField, spacing = 0 } = this.sensor;
    const isWithin = (angle: number, field: number): boolean => Math.abs(angle) <= field / 2 + LOOK_GAPS * spacing;
    const tilt = Math.atan2(z, norm(x, y, 0));
    return (
      norm(x, y, z) < range && isWithin(Math.atan2(y, x), sector) && this.isLevel(z, isWithin(tilt, verticalField))
    );
  }

  private isOnBeam(point: Vec3, origin: Vec3, placed: Float64Array): boolean {
    const { spacing = 0, beamHeight } = this.sensor;
    const [x, y, z] = subtract(point, origin);
    for (let at = 0; at < placed.length; at += 3) {
      const [dx, dy, dz] = [placed[at] - origin[0], placed[at + 1] - origin[1], placed[at + 2] - origin[2]];
      const tilt = Math.atan2(z, norm(x, y, 0)) - Math.atan2(dz, norm(dx, dy, 0));
      const aside = Math.atan2(x * dy - y * dx, x * dx + y * dy);
      const isNear = Math.abs(aside) <= LOOK_GAPS * spacing && norm(dx, dy, dz) > norm(x, y, z) - this.tolerance;
      // A tall beam's echo bars its place at every height, so a look from any height must be able to clear it.
      if (isNear && (beamHeight > 0 || this.isLevel(z, Math.abs(tilt) <= LOOK_GAPS * spacing))) return true;
    }
    return false;
  }

  /** A level scanner's height wanders, so a spot that is about at its level counts as within its beams. */
  private isLevel(rise: number, isInField: boolean): boolean {
    return isInField || Math.abs(rise) < 2 * this.tolerance;
  }
}

function without(points: Float32Array, held: Map<number, unknown>): Float32Array {
  const kept = new Float32Array(points.length - 3 * held.size);
  let [from, to] = [0, 0];
  for (const index of [...held.keys(), points.length / 3]) {
    kept.set(points.subarray(from, 3 * index), to);
    [from, to] = [3 * index + 3, to + 3 * index - from];
  }
  return kept;
}
