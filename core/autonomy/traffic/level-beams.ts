import { placePoints } from '../geometry/pose.ts';
import { norm, RADIANS_PER_DEGREE, wrapAngle } from '../geometry/vector.ts';
import { toleranceOf } from '../mapping/echo-support.ts';
import { boundMet, type WaterColumn } from '../mapping/rays.ts';
import type { Scan, SensorView } from '../mapping/scan.ts';

/** What a sensor shows along one bearing at its own level. Places are in the odometry frame, and ranges are level. */
export interface LevelBeam {
  t: number;
  x: number;
  y: number;
  z: number;
  bearing: number;
  /** How far it passed through open space. */
  free: number;
  /** Whether it ended on something upright, or on nothing at all. It may do neither, as on the bottom. */
  isHit: boolean;
  isSilent: boolean;
  /** Two rows gave the same echo, so it is not false. */
  isBorneOut?: boolean;
  /** Rise over run of a tall beam's edges, or of the rows just below and above the level. */
  low: number;
  high: number;
}

/** A face is upright if two rows' ranges differ by no more than noise, and this share of the height between them. */
const LEAN = 0.25;

/** In order of measurement for a scanning head, and of bearing for an array. */
export function levelBeamsOf(scan: Scan, sensor: SensorView, water: WaterColumn): LevelBeam[] {
  const { t, pose, points } = scan;
  const [x, y, z] = pose.position;
  const ends = placePoints(points, pose);
  const beamOf = (at: number): LevelBeam => {
    const [dx, dy, dz] = [ends[at] - x, ends[at + 1] - y, ends[at + 2] - z];
    const [run, isSilent] = [norm(dx, dy, 0), !(norm(dx, dy, dz) < sensor.range)];
    const free = Math.min(run, sensor.range);
    return { t, x, y, z, bearing: Math.atan2(dy, dx), free, isHit: !isSilent, isSilent, low: dz / run, high: dz / run };
  };
  if (sensor.beamHeight === 0) return columnsOf(ends, scan, sensor).map((rows) => joined(rows.map(beamOf), sensor));
  const half = Math.tan(sensor.beamHeight / 2);
  const beams = Array.from({ length: ends.length / 3 }, (_, i) => beamOf(3 * i));
  for (const beam of beams) {
    [beam.low, beam.high] = [beam.low - half, beam.high + half];
    beam.isHit &&= !boundMet(beam.free, z, z + beam.free * beam.low, z + beam.free * beam.high, water);
  }
  return beams.filter(({ free }) => free > 0);
}

/** For each column, where in `ends` its rows just below and just above the level are. It may have only one. */
function columnsOf(
  ends: Float64Array,
  { pose }: Scan,
  { spacing = 0, columnSpacing = spacing }: SensorView,
): number[][] {
  const [x, y, z] = pose.position;
  const width = columnSpacing;
  const count = Math.ceil((2 * Math.PI) / width) + 1;
  const places = new Int32Array(2 * count).fill(-1);
  const slopes = new Float64Array(2 * count).fill(Math.tan(spacing + RADIANS_PER_DEGREE));
  for (let at = 0; at < ends.length; at += 3) {
    const dx = ends[at] - x;
    const dy = ends[at + 1] - y;
    const slope = (ends[at + 2] - z) / norm(dx, dy, 0);
    if (!(Math.abs(slope) < 2 * spacing + RADIANS_PER_DEGREE)) continue;
    const slot = 2 * Math.floor((wrapAngle(Math.atan2(dy, dx) - pose.yaw) + Math.PI) / width) + (slope < 0 ? 0 : 1);
    if (Math.abs(slope) >= slopes[slot]) continue;
    slopes[slot] = Math.abs(slope);
    places[slot] = at;
  }
  const columns: number[][] = [];
  for (let slot = 0; slot < places.length; slot += 2)
    if (places[slot] >= 0 || places[slot + 1] >= 0)
      columns.push([places[slot], places[slot + 1]].filter((at) => at >= 0));
  return columns;
}

/** Rows that disagree have met a floor, a slope or an edge. */
function joined([below, above]: LevelBeam[], sensor: SensorView): LevelBeam {
  if (!above) return below;
  const free = Math.min(below.free, above.free);
  const isUpright = Math.abs(below.free - above.free) < toleranceOf(sensor) + LEAN * free * (above.high - below.low);
  const isHit = below.isHit && above.isHit && isUpright;
  return { ...below, free, isHit, isBorneOut: isHit, isSilent: below.isSilent || above.isSilent, high: above.high };
}

/** An echo at the sensor's level. */
export interface Echo {
  x: number;
  y: number;
  beam: LevelBeam;
}
