import { placePoints, rotate } from '../geometry/pose.ts';
import { norm } from '../geometry/vector.ts';
import { boundMet, type WaterColumn } from '../mapping/rays.ts';
import { raysAcross, type Scan, type SensorView } from '../mapping/scan.ts';
import type { MovingTrack } from '../traffic/moving-track.ts';
import { ownMarginOf } from '../traffic/wakes.ts';
import { sample, type Echo, type Grain } from './surfaces.ts';

/** A sweep has at least this many beams, gathered over at most this many seconds. No more than that many echoes are used. */
const [MIN_BEAMS, MAX_SECONDS, MAX_ECHOES] = [60, 30, 1200];
/** A sensor that sweeps within this many seconds sees all from one place. */
const QUICK_SWEEP = 1;
/** A beam is level if it slopes by less than this. One that rolling tilts by more may have met the floor. */
const LEVEL_SLOPE = 0.05;
const MAX_TILT = 0.2;
/** Real surfaces are this rough, m, whatever the sensor's noise. */
const LEAST_NOISE = 0.01;

/** What would give an echo that is no part of the still world. */
export interface Clutter {
  water?: WaterColumn;
  tracks?: readonly MovingTrack[];
}

/** Gathers scans into the latest whole sweep of the sensor. */
export class Sweeps {
  private readonly sensor: SensorView;
  private scans: Scan[] = [];
  private beams = 0;
  private known: Grain | undefined;

  constructor(sensor: SensorView) {
    this.sensor = sensor;
  }

  get isWhole(): boolean {
    return this.scans.length > 0 && this.isWholeFrom(0, this.beams);
  }

  /** Whether the sweep was taken from one place. */
  get isQuick(): boolean {
    return this.sensor.sweepTime < QUICK_SWEEP && this.scans.at(-1)!.t - this.scans[0].t < QUICK_SWEEP / 2;
  }

  /** That of the first sweep holds from then on. */
  get grain(): Grain {
    return (this.known ??= grainOf(this.sensor, this.scans));
  }

  add(scan: Scan): void {
    const { scans } = this;
    this.beams += beamsIn(scan);
    scans.push(scan);
    while (
      scans.length > 1 &&
      (scans[0].t < scan.t - MAX_SECONDS || this.isWholeFrom(1, this.beams - beamsIn(scans[0])))
    )
      this.beams -= beamsIn(scans.shift()!);
  }

  /** The sweep's echoes from still things, in the odometry frame. The next sweep shares none of them. */
  take({ water, tracks = [] }: Clutter): Echo[] {
    const { sensor, grain } = this;
    const echoes = this.scans.flatMap((scan) => {
      const [x, y, z] = scan.pose.position;
      const margins = tracks.map((track) => ownMarginOf(track, scan.t) + grain.basin);
      const views = rotate(echoesIn(scan, sensor.range), scan.pose);
      const kept: Echo[] = [];
      for (let at = 0; at < views.length; at += 3) {
        const [ahead, aside, up] = [views[at], views[at + 1], views[at + 2]];
        const length = norm(ahead, aside, up);
        const rise = length * Math.sin(sensor.beamHeight / 2);
        if (grain.isLevel && Math.abs(up) > MAX_TILT * length) continue;
        if (water && rise > 0 && boundMet(length, z, z + up - rise, z + up + rise, { ...water, near: 0 })) continue;
        if (tracks.some((track, i) => track.gapTo(x + ahead, y + aside, scan.t) < margins[i])) continue;
        kept.push({ x: x + ahead, y: y + aside, z: z + up, view: [ahead, aside, grain.isLevel ? 0 : up] });
      }
      return kept;
    });
    [this.scans, this.beams] = [[], 0];
    return sample(echoes, MAX_ECHOES);
  }

  private isWholeFrom(first: number, beams: number): boolean {
    const { scans, sensor } = this;
    const isSlow = sensor.sweepTime >= QUICK_SWEEP && beamsIn(scans[first]) < MIN_BEAMS;
    return beams >= MIN_BEAMS && (!isSlow || scans.at(-1)!.t - scans[first].t >= 0.9 * sensor.sweepTime);
  }
}

const beamsIn = ({ points }: Scan): number => points.length / 3;

/** One point for each beam that echoed. A wide beam is traced by several rays, and its echo is put in their middle. */
function echoesIn({ points, beamWidth }: Scan, range: number): number[] {
  const rays = beamWidth ? raysAcross(beamWidth) : 1;
  const echoes: number[] = [];
  for (let at = 0; at + 3 * rays <= points.length; at += 3 * rays) {
    const last = at + 3 * (rays - 1);
    const [x, y, z] = [points[at] + points[last], points[at + 1] + points[last + 1], points[at + 2] + points[last + 2]];
    const length = norm(points[at], points[at + 1], points[at + 2]);
    const share = length / norm(x, y, z);
    if (length < range && length > 0) echoes.push(share * x, share * y, share * z);
  }
  return echoes;
}

function grainOf(sensor: SensorView, scans: Scan[]): Grain {
  const slopes = scans.flatMap(({ points, pose }) => {
    const rays = placePoints(points, { ...pose, position: [0, 0, 0] });
    return Array.from(
      { length: rays.length / 3 },
      (_, i) => Math.abs(rays[3 * i + 2]) / norm(rays[3 * i], rays[3 * i + 1], 0),
    );
  });
  const isLevel = sensor.beamHeight > 0 || 4 * slopes.filter((slope) => slope > LEVEL_SLOPE).length < slopes.length;
  const halfBeam = Math.max(sensor.beamWidth ?? 0, ...scans.map(({ beamWidth = 0 }) => beamWidth)) / 2;
  const noise = Math.max(LEAST_NOISE, sensor.noise);
  // Echoes are used out to the range, but most come from nearer.
  const reach = Math.min(sensor.range, 25);
  const spacing = Math.max(isLevel ? 0.08 : Math.max(0.2, reach / 75), 3 * noise, 0.8 * halfBeam * Math.min(reach, 10));
  const floor = Math.hypot(0.3 * noise, 1.5 * halfBeam);
  return { isLevel, noise, halfBeam, spacing, basin: 5 * spacing, floor };
}
