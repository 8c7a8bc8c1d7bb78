import { GAINS, type Beam } from './beam.ts';
import type { Unreadable } from './echo.ts';

/** Counts the beams that cannot be told, and why. */
export class UnreadBeams {
  beams = 0;
  unknown = 0;
  private readonly counts: Record<Unreadable, number> = { deaf: 0, loud: 0, faint: 0 };
  private last: Beam | undefined;

  get isMost(): boolean {
    return this.unknown > this.beams / 2;
  }

  /** The commonest cause, and what to do about it. */
  get advice(): string {
    const { deaf, loud, faint } = this.counts;
    const { gain = 1, reach = 0 } = this.last ?? {};
    const settings = `At ${GAINS[gain] ?? 'this'} gain and a range of ${Number(reach.toPrecision(3))} m`;
    const [raise, lower] = [
      gain < GAINS.length - 1 ? ', or raise the gain' : '',
      gain > 0 ? ', or lower the gain' : '',
    ];
    if (deaf >= Math.max(loud, faint))
      return `${settings}, the sonar hears too little. Check that it transmits and that its range is 1 m or more${raise}`;
    return loud >= faint
      ? `${settings}, ringing or reverberation would hide an echo. Move clear of walls, the bottom and the surface${lower}`
      : `${settings}, the echoes are too faint to be sure of. Shorten the range${raise}`;
  }

  add(beam: Beam): void {
    this.beams++;
    if (beam.detection.kind !== 'unknown') return;
    this.unknown++;
    this.counts[beam.detection.doubt]++;
    this.last = beam;
  }
}
