import { norm } from '../autonomy/geometry/vector.ts';

/** A driver is suspected if this share of so many beams in a row are blank. */
const [BLANK_SHARE, BEAMS_JUDGED] = [0.1, 50];

/** Finds a driver that reports a beam which met nothing as one that says nothing. Such a sensor shows no open space. */
export class BlankBeams {
  isSuspect = false;
  private showsOpen = false;
  private beams = 0;
  private blank = 0;

  /** Of a scan's `beams`, so many were `blank`. The others ended at `points`. */
  add(beams: number, blank: number, points: Float32Array, range: number): void {
    for (let i = 0; i < points.length && !this.showsOpen; i += 3)
      this.showsOpen = norm(points[i], points[i + 1], points[i + 2]) >= range;
    if (this.showsOpen) return void (this.isSuspect = false);
    [this.beams, this.blank] = [this.beams + beams, this.blank + blank];
    if (this.beams < BEAMS_JUDGED) return;
    this.isSuspect ||= this.blank >= BLANK_SHARE * this.beams;
    this.beams = this.blank = 0;
  }
}
