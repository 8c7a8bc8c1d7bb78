import type { Picture } from './source.ts';

/** The kinds of NAL unit that matter here, from table 7-1 of H.264. */
export const NAL = { slice: 1, keySlice: 5, sequence: 7, picture: 8 } as const;
const START_CODE = Buffer.of(0, 0, 1);
/** The `profile_idc` of Baseline, Main, Extended and the High profiles. */
const PROFILES = [66, 77, 88, 100, 110, 122, 244];

/** The NAL units of a picture in Annex B's form, without their start codes. */
function unitsOf(data: Buffer): Buffer[] {
  const units: Buffer[] = [];
  for (let at = data.indexOf(START_CODE); at >= 0;) {
    const next = data.indexOf(START_CODE, at + START_CODE.length);
    units.push(data.subarray(at + START_CODE.length, next < 0 ? undefined : data[next - 1] === 0 ? next - 1 : next));
    at = next;
  }
  return units;
}

const kindOf = (unit: Buffer): number => unit[0] & 31;
const isSequence = (unit: Buffer): boolean =>
  unit[0] < 128 && kindOf(unit) === NAL.sequence && PROFILES.includes(unit[1]);

/** Whether a decoder could learn from these bytes how the stream is made. */
export function hasSequence(data: Buffer): boolean {
  return unitsOf(data).some(isSequence);
}

/** Makes each key frame stand alone. A camera may send its parameter sets only now and then: BlueOS does every 10 s. */
export class H264Stream {
  private sequence: Buffer | undefined;
  private picture: Buffer | undefined;
  private hasBegun = false;

  /** Undefined for bytes that hold no picture, and for all pictures until one can be decoded alone. */
  take(data: Buffer, pts: number): Picture | undefined {
    const units = unitsOf(data);
    const [sequence, picture] = [units.find(isSequence), units.find((unit) => kindOf(unit) === NAL.picture)];
    [this.sequence, this.picture] = [sequence ?? this.sequence, picture ?? this.picture];
    const isKey = !!this.sequence && !!this.picture && units.some((unit) => kindOf(unit) === NAL.keySlice);
    this.hasBegun ||= isKey;
    if (!this.hasBegun || !(isKey || units.some((unit) => kindOf(unit) === NAL.slice))) return undefined;
    const sets = isKey && !(sequence && picture) ? [this.sequence!, this.picture!] : [];
    const whole = Buffer.concat([...sets.flatMap((unit) => [Buffer.of(0), START_CODE, unit]), data]);
    return { codec: 'h264', isKey, pts, data: whole };
  }
}
