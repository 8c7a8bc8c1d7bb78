import { norm } from '../geometry/vector.ts';
import { BEAM_SHEETS, rayEnds, type Scan, type SensorView } from './scan.ts';
import { beamEdges, partBySmear } from './wide-beams.ts';

/** The vehicle's top speed, m/s, and its drift, in metres and in radians per square root of a metre. */
export interface OwnMotion {
  maxSpeed: number;
  drift: number;
  headingDrift?: number;
}

/** The heights of the water's bounds in the odometry frame, where they are known. */
export interface WaterColumn {
  bottom?: number;
  surface?: number;
  /** An echo within this many metres is an obstacle whatever else it might be, since there is no time to look again. */
  near: number;
  /** The vehicle is slow enough for its silent beams to be taken at their word; see `OpenBeams`. */
  hearsGrazedWalls?: boolean;
  /** Within this many metres a tall beam is thinner than the body, and may pass over a rope that it has heard from afar. */
  thinBeam?: number;
  /** For a vehicle that holds its z: how far its body reaches above and below its centre, m. */
  band?: number;
  /** The heights between which the vehicle must see. A silent beam is followed no further, which saves most of a boat's mapping. */
  levels?: [number, number];
  /** With this, what moves is tracked, and kept out of the map. */
  own?: OwnMotion;
}

/** Where a scan's rays end, in the odometry frame: x, y and z in turn. See `ScanIntegrator.insert`. */
export type Rays = Record<'ends' | 'vague' | 'open', ArrayLike<number>>;

/**
 * An echo is the bottom's or the surface's if the beam's edge has then come between these shares of the way there. The
 * first allows for a slope and a sounder's error. The second allows for an edge too weak to echo.
 */
const [LOW_SHARE, HIGH_SHARE] = [0.85, 1.5];

/** The rays that a scan's beams stand for. */
export function raysOf(scan: Scan, sensor: SensorView, water?: WaterColumn): Rays {
  const { sharp, vague } = scan.beamWidth
    ? partBySmear(scan, sensor.range)
    : { sharp: scan.points, vague: beamEdges(scan.points, sensor) };
  const [ends, vagueEnds] = [sharp, vague].map((points) => rayEnds({ ...scan, points }, sensor));
  if (!water || sensor.beamHeight === 0) return { ends, vague: vagueEnds, open: [] };
  const [hits, edges] = [ends, vagueEnds].map((each) => partByBounds(each, scan, sensor.range, water));
  return { ends: hits.kept, vague: edges.kept, open: [...hits.open, ...edges.open] };
}

/** A tall beam's echo from the bottom lies on its lowest ray alone, and one from the surface on its highest. The rest are `open`. */
function partByBounds(
  ends: Float64Array,
  { pose }: Scan,
  range: number,
  water: WaterColumn,
): Record<'kept' | 'open', number[]> {
  const [x, y, z] = pose.position;
  const [kept, open]: number[][] = [[], []];
  for (let at = 0; at < ends.length; at += 3 * BEAM_SHEETS.length) {
    const heights = BEAM_SHEETS.map((_, sheet) => ends[at + 3 * sheet + 2]);
    const [lowest, highest] = [Math.min(...heights), Math.max(...heights)];
    const length = norm(ends[at] - x, ends[at + 1] - y, ends[at + 2] - z);
    const bound = length < range ? boundMet(length, z, lowest, highest, water) : undefined;
    heights.forEach((height, sheet) => {
      const isKept = bound === undefined || height === (bound === 'bottom' ? lowest : highest);
      (isKept ? kept : open).push(ends[at + 3 * sheet], ends[at + 3 * sheet + 1], height);
    });
  }
  return { kept, open };
}

/** What an echo at `length` may have come from, if its beam left height `z` and there spans `lowest` to `highest`. */
export function boundMet(
  length: number,
  z: number,
  lowest: number,
  highest: number,
  { bottom = NaN, surface = NaN, near }: WaterColumn,
): 'bottom' | 'surface' | undefined {
  const reaches = (height: number, bound: number): boolean =>
    length > near && (height - z) / (bound - z) >= LOW_SHARE && (height - z) / (bound - z) <= HIGH_SHARE;
  return reaches(lowest, bottom) ? 'bottom' : surface > z && reaches(highest, surface) ? 'surface' : undefined;
}
