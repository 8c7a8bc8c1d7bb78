import { z } from 'zod';
import { wrapAngle } from '../../autonomy/geometry/vector.ts';
import { fan, tracedLength } from '../beams.ts';
import { headerSchema, type Header } from './messages.ts';

const [FLOAT32, FLOAT64] = [7, 8];
const MAX_POINTS = 1_000_000;
/** A sweep that would outlast `scan_time` this many times over has a `time_increment` that means something else. */
const LONGEST_SWEEP = 1.5;
/** The greatest 16-bit number, which drivers that count millimetres send for a beam that met nothing. */
const NO_RETURNS = [65535, Math.fround(65.535), 65.535];

const reading = z.union([z.number(), z.nan(), z.literal([Infinity, -Infinity]), z.null()]);

export const rangeSchema = z.object({
  header: headerSchema,
  field_of_view: z.number().min(0).max(Math.PI),
  min_range: z.number(),
  max_range: z.number(),
  range: reading,
});

export const laserScanSchema = z.object({
  header: headerSchema,
  angle_min: z.number(),
  angle_increment: z.number(),
  time_increment: z.number().optional().catch(undefined),
  scan_time: z.number().optional().catch(undefined),
  range_min: z.number(),
  range_max: z.number(),
  ranges: z.union([z.instanceof(Float32Array), z.array(reading)]).refine((ranges) => ranges.length <= MAX_POINTS),
});

export const pointCloudSchema = z.object({
  header: headerSchema,
  fields: z.array(z.object({ name: z.string(), offset: z.int().min(0), datatype: z.int() })),
  is_bigendian: z.boolean(),
  point_step: z.int().min(12),
  height: z.int().min(0).optional(),
  width: z.int().min(0).optional(),
  row_step: z.int().min(0).optional(),
  data: z.union([z.instanceof(Uint8Array), z.string()]),
});

/**
 * Beam ends in the sensor's frame. As in REP 117, +Inf met nothing, as does `range_max` or more for many drivers. -Inf is too close to
 * measure, and NaN says nothing. rosbridge's JSON writes all three as null, so a null says nothing either.
 * With `blankIsFree`, NaN and 0 met nothing. `times` has each beam's seconds after the stamp, if they differ.
 */
export function readSweep(
  scan: z.infer<typeof laserScanSchema>,
  sensorRange: number,
  blankIsFree: boolean = false,
): { points: Float32Array; times?: Float32Array } {
  const { time_increment: step = 0, scan_time: period = 0 } = scan;
  const [points, times]: number[][] = [[], []];
  scan.ranges.forEach((given, i) => {
    const range = lengthOf(given, scan.range_min, scan.range_max, sensorRange, blankIsFree);
    if (range === undefined) return;
    const bearing = scan.angle_min + i * scan.angle_increment;
    points.push(range * Math.cos(bearing), range * Math.sin(bearing), 0);
    times.push(i * step);
  });
  const isTimed = step !== 0 && !(period > 0 && Math.abs(step) * (scan.ranges.length - 1) > LONGEST_SWEEP * period);
  return { points: Float32Array.from(points), times: isTimed ? Float32Array.from(times) : undefined };
}

/** One wide beam along the sensor's x axis. */
export function readRange(
  { range, min_range, max_range, field_of_view }: z.infer<typeof rangeSchema>,
  sensorRange: number,
  blankIsFree: boolean = false,
): Float32Array {
  const length = lengthOf(range, min_range, max_range, sensorRange, blankIsFree);
  return Float32Array.from(length === undefined ? [] : fan(length, 0, field_of_view, field_of_view));
}

/** A reading that may be a fault, something too close, or a beam that met nothing. Only the driver's maker knows. */
export function isBlank(reading: number | null): boolean {
  return reading === null || reading === 0 || Number.isNaN(reading);
}

function lengthOf(
  given: number | null,
  least: number,
  reach: number,
  sensorRange: number,
  blankIsFree: boolean,
): number | undefined {
  if (blankIsFree && (isBlank(given) || NO_RETURNS.includes(given!)))
    return tracedLength({ range: Infinity, reach }, sensorRange);
  const range = given === -Infinity ? least : given!;
  if (isBlank(given) || range < least) return undefined;
  return tracedLength({ range: Math.fround(range) >= Math.fround(reach) ? Infinity : range, reach }, sensorRange);
}

/** Level beams as laser scans: one for each stretch in which the head turned evenly. */
export function writeLaserScans(points: Float32Array, header: Header, sensorRange: number): object[] {
  const scans: { angle_min: number; angle_max: number; angle_increment: number; ranges: number[] }[] = [];
  for (let i = 0; i < points.length; i += 3) {
    const bearing = Math.atan2(points[i + 1], points[i]);
    let scan = scans.at(-1);
    const turn = scan ? wrapAngle(bearing - scan.angle_max) : 0;
    if (!scan || (scan.ranges.length > 1 && Math.abs(turn - scan.angle_increment) > 1e-4))
      scans.push((scan = { angle_min: bearing, angle_max: bearing, angle_increment: 0, ranges: [] }));
    else [scan.angle_increment, scan.angle_max] = [turn, scan.angle_max + turn];
    scan.ranges.push(Math.hypot(points[i], points[i + 1]));
  }
  const common = { header, time_increment: 0, scan_time: 0, range_min: 0, range_max: sensorRange, intensities: [] };
  return scans.map((scan) => ({ ...common, ...scan }));
}

/** How a cloud's bytes are laid out. Rows may end in padding. */
function layoutOf({ height = 0, width = 0, row_step = 0, point_step, data }: z.infer<typeof pointCloudSchema>): {
  rows: number;
  columns: number;
  stride: number;
} {
  const length = typeof data === 'string' ? Buffer.byteLength(data, 'base64') : data.length;
  if (height === 0 || width === 0 || row_step <= width * point_step)
    return { rows: 1, columns: Math.floor(length / point_step), stride: 0 };
  if (length < (height - 1) * row_step + width * point_step) throw new Error('its data is shorter than its rows');
  return { rows: height, columns: width, stride: row_step };
}

/** Its points, valid or not. */
export function cloudSize(cloud: z.infer<typeof pointCloudSchema>): number {
  const { rows, columns } = layoutOf(cloud);
  return rows * columns;
}

export function readPointCloud(cloud: z.infer<typeof pointCloudSchema>): Float32Array {
  const { fields, is_bigendian, point_step, data } = cloud;
  const isWide = fields.some(({ name, datatype }) => name === 'x' && datatype === FLOAT64);
  const offsets = ['x', 'y', 'z'].map((name) => {
    const field = fields.find((each) => each.name === name);
    if (field?.datatype !== (isWide ? FLOAT64 : FLOAT32) || field.offset + (isWide ? 8 : 4) > point_step)
      throw new Error(`it has no ${isWide ? 'FLOAT64' : 'FLOAT32'} field "${name}"`);
    return field.offset;
  });
  const bytes = typeof data === 'string' ? Buffer.from(data, 'base64') : data;
  const { rows, columns, stride } = layoutOf(cloud);
  const count = rows * columns;
  if (count > MAX_POINTS) throw new Error(`it has more than ${MAX_POINTS} points`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = new Float32Array(3 * count);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const at = Math.floor(i / columns) * stride + (i % columns) * point_step;
    for (let axis = 0; axis < 3; axis++)
      points[kept + axis] = view[isWide ? 'getFloat64' : 'getFloat32'](at + offsets[axis], !is_bigendian);
    const size = Math.abs(points[kept]) + Math.abs(points[kept + 1]) + Math.abs(points[kept + 2]);
    if (size > 0 && size < Infinity) kept += 3;
  }
  return points.slice(0, kept);
}

export function writePointCloud(points: Float32Array, header: Header, asText: boolean = true): object {
  const bytes = Buffer.from(points.buffer, points.byteOffset, points.byteLength);
  return {
    header,
    height: 1,
    width: points.length / 3,
    fields: ['x', 'y', 'z'].map((name, axis) => ({ name, offset: 4 * axis, datatype: FLOAT32, count: 1 })),
    is_bigendian: false,
    point_step: 12,
    row_step: points.byteLength,
    data: asText ? bytes.toString('base64') : bytes,
    is_dense: true,
  };
}
