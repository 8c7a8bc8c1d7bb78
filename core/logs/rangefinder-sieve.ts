import type { common } from 'node-mavlink';
import { counted } from '../formats/account.ts';
import { isValidReading, mountOf } from '../link/mavlink/ranges.ts';

/** Percent. An echo sounder that has lost the bottom still gives a distance, with a low quality. */
const LEAST_QUALITY = 50;

/** Keeps the rangefinder readings that are fit to map, and accounts for the rest. */
export class RangefinderSieve {
  private readings = 0;
  private readonly leftOut = new Map<string, number>();

  passes(beam: common.DistanceSensor): boolean {
    const fault = faultOf(beam);
    this.readings++;
    if (fault) this.leftOut.set(fault, (this.leftOut.get(fault) ?? 0) + 1);
    return !fault;
  }

  get notes(): string[] {
    return [...this.leftOut].map(
      ([fault, count]) => `left out ${count} of the ${counted(this.readings, 'rangefinder reading')}, ${fault}`,
    );
  }
}

function faultOf(beam: common.DistanceSensor): string | undefined {
  if (!isValidReading(beam)) return 'as invalid or out of range';
  // A quality of 0 means that the sensor gives none.
  if (beam.signalQuality > 0 && beam.signalQuality < LEAST_QUALITY) return `for a quality under ${LEAST_QUALITY}%`;
  return mountOf(beam) ? undefined : 'for facing a way that is not known';
}
