import type { Scan, SensorView } from './scan.ts';

/**
 * Keeps a planar scanner's beams in one layer of cells. Its height wanders a little, and each wall would otherwise be
 * left in several layers, of which the beams renew only one.
 */
export class ScanPlane {
  private z: number | undefined;

  /** `scan`, laid flat if all its beams stay within `band` metres of its own height. The plane moves if the sensor leaves that band. */
  flatten(scan: Scan, { range, verticalField, beamHeight }: SensorView, band: number): Scan {
    const { position, pitch, roll } = scan.pose;
    const tilt = Math.abs(Math.sin(pitch)) + Math.abs(Math.sin(roll)) + verticalField / 2;
    if (beamHeight > 0 || range * tilt > band) return scan;
    const points = scan.points.slice();
    for (let at = 2; at < points.length; at += 3) {
      if (Math.abs(points[at]) > band) return scan;
      points[at] = 0;
    }
    if (this.z === undefined || Math.abs(position[2] - this.z) > band) this.z = position[2];
    const level = { pitch: Math.PI * Math.round(pitch / Math.PI), roll: Math.PI * Math.round(roll / Math.PI) };
    return { ...scan, points, pose: { ...scan.pose, ...level, position: [position[0], position[1], this.z] } };
  }
}
