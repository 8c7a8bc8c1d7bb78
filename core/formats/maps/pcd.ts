import { InputError } from '../../mission/input-error.ts';
import { decodeText } from '../text.ts';
import { asStored, LARGEST_MAP_FILE, MAX_POINTS, type MapOptions, type Shape } from './source.ts';
import { checkClaim } from './three.ts';

type ReadValue = (view: DataView, at: number) => number;

/** By TYPE and SIZE. */
const VALUE_READERS: Record<string, ReadValue> = {
  F4: (view, at) => view.getFloat32(at, true),
  F8: (view, at) => view.getFloat64(at, true),
  I1: (view, at) => view.getInt8(at),
  I2: (view, at) => view.getInt16(at, true),
  I4: (view, at) => view.getInt32(at, true),
  U1: (view, at) => view.getUint8(at),
  U2: (view, at) => view.getUint16(at, true),
  U4: (view, at) => view.getUint32(at, true),
};

/** A PCL point cloud: ascii, binary or binary_compressed. three.js's loader would round it to single precision. */
export function readPcd(bytes: Buffer, file: string, { warn }: MapOptions): Shape {
  const text = /^\s*DATA\s+ascii/im.test(decodeText(bytes.subarray(0, 8192))) ? decodeText(bytes) : undefined;
  const [header, kind] =
    /^[^]*?^[ \t]*DATA[ \t]+(ascii|binary|binary_compressed)[ \t]*\r?\n/im.exec(
      text?.slice(0, 8192) ?? bytes.toString('latin1', 0, 8192),
    ) ?? [];
  if (!header)
    throw new InputError(`${file}: header: it has no line "DATA ascii", "DATA binary" or "DATA binary_compressed"`);
  const values = (key: string): string[] =>
    new RegExp(`^[ \t]*(?:${key})[ \t]+(.*)`, 'im').exec(header)?.[1].trim().toUpperCase().split(/\s+/) ?? [];
  const [fields, sizes, types] = [values('FIELDS|COLUMNS'), values('SIZE').map(Number), values('TYPE')];
  const axes = ['X', 'Y', 'Z'].map((name) => fields.indexOf(name));
  if (axes.includes(-1)) throw new InputError(`${file}: header: its FIELDS lack x, y or z`);
  // Some programs save points in the sensor's frame and some in the map's, and the file does not say which.
  const viewpoint = values('VIEWPOINT');
  if (viewpoint.some((value, i) => Math.abs(Number(value)) !== +(i === 3)))
    warn?.(
      `${file}: left out its VIEWPOINT, ${viewpoint.slice(0, 7).join(' ')}. Its points are taken as they stand; if they are in the sensor's frame, transform them first`,
    );
  const repeats = values('COUNT');
  const counts = fields.map((_, i) => Number(repeats[i] ?? 1));
  const widths = counts.map((count, i) => count * (text ? 1 : (sizes[i] ?? 4)));
  if (!widths.every((width) => Number.isInteger(width) && width >= 0))
    throw new InputError(`${file}: header: its SIZE and COUNT must be whole numbers`);
  const before = (field: number): number => widths.slice(0, field).reduce((sum, width) => sum + width, 0);
  const count = Number(values('POINTS')[0] ?? Number(values('WIDTH')[0]) * Number(values('HEIGHT')[0] ?? 1));
  if (!(count >= 0) || (count % 1 && count < Infinity))
    throw new InputError(`${file}: header: it gives no count of POINTS`);
  const isSingle = (sizes[axes[0]] ?? 4) === 4;
  if (text) {
    checkClaim(file, 'points', count, MAX_POINTS, 5, text.length - header.length);
    const points = typedPoints(text, header, count, axes.map(before), file);
    return { points: isSingle ? points.map(asStored) : points };
  }
  const [size, body] = [before(fields.length), bytes.subarray(header.length)];
  const isPacked = kind.toLowerCase() === 'binary_compressed';
  const available = isPacked ? body.readUInt32LE(4) : body.length;
  checkClaim(file, 'points', count, MAX_POINTS, Math.max(3, size), available);
  if (available > LARGEST_MAP_FILE) throw new InputError(`${file}: it unpacks to more than the limit of 256 MiB`);
  const data = isPacked ? unpackLzf(body.subarray(8, 8 + body.readUInt32LE(0)), available) : body;
  checkClaim(file, 'points', count, MAX_POINTS, size, data.length);
  const [view, points] = [new DataView(data.buffer, data.byteOffset, data.length), new Float64Array(3 * count)];
  axes.forEach((field, axis) => {
    const type = `${types[field] ?? 'F'}${sizes[field] ?? 4}`;
    const read = VALUE_READERS[type];
    if (!read)
      throw new InputError(`${file}: header: ${'xyz'[axis]} has the TYPE and SIZE ${type}, which is no number`);
    // Packed, it holds all of one field and then all of the next.
    const [first, step] = isPacked ? [count * before(field), widths[field]] : [before(field), size];
    for (let i = 0; i < count; i++) points[3 * i + axis] = read(view, first + i * step);
  });
  return { points, isSingle };
}

function typedPoints(text: string, header: string, count: number, columns: number[], file: string): Float64Array {
  const points = new Float64Array(3 * count);
  let [found, line] = [0, header.split('\n').length];
  for (let at = header.length; at < text.length; line++) {
    const row = text.slice(at, (at = text.indexOf('\n', at) + 1 || text.length)).trim();
    if (row === '' || row.startsWith('#')) continue;
    if (found === count) throw new InputError(`${file}: line ${line}: it has more points than the ${count} it claims`);
    const cells = row.split(/\s+/);
    columns.forEach((column, axis) => {
      const value = (points[3 * found + axis] = Number(cells[column]?.replace(',', '.')));
      if (Number.isNaN(value) && !/^[-+]?(nan|inf)/i.test(cells[column] ?? ''))
        throw new InputError(`${file}: line ${line}: its ${'xyz'[axis]} is missing, or is not a number`);
    });
    found++;
  }
  checkClaim(file, 'points', count, MAX_POINTS, 1, found);
  return points;
}

/** Each control byte gives a run of literal bytes, or the length and distance of a copy. It stops at any damage. */
function unpackLzf(packed: Buffer, size: number): Buffer {
  const out = Buffer.alloc(size);
  let length = 0;
  for (let at = 0; at < packed.length && length < size;) {
    const control = packed[at++];
    if (control < 32) {
      length += packed.copy(out, length, at, (at += control + 1));
      continue;
    }
    const run = 2 + (control >> 5) + (control >> 5 === 7 ? packed[at++] : 0);
    const back = ((control & 31) << 8) + packed[at++] + 1;
    if (!(back <= length && length + run <= size)) break;
    for (const end = length + run; length < end; length++) out[length] = out[length - back];
  }
  return out.subarray(0, length);
}
