// A cell's echoes are kept as their bounding box in quarters of the cell: on each axis two bits for the lowest quarter
// and two for the highest, and above them a bit that marks the value as set. The top three bits name the side by which the
// last beam came in.

const SET = 1 << 12;
/** A box that fills its cell. */
export const WHOLE_CELL = SET | 0xccc;

export function lowQuarter(echo: number, axis: number): number {
  return (echo >> (4 * axis)) & 3;
}

export function highQuarter(echo: number, axis: number): number {
  return (echo >> (4 * axis + 2)) & 3;
}

/** `echo`, or nothing if that is 0, widened to hold a point given as shares of the cell. */
export function withEcho(echo: number, x: number, y: number, z: number): number {
  let result = SET;
  for (let axis = 0; axis < 3; axis++) {
    const quarter = Math.min(3, ((axis === 0 ? x : axis === 1 ? y : z) * 4) | 0);
    const low = echo === 0 ? quarter : Math.min(quarter, lowQuarter(echo, axis));
    const high = echo === 0 ? quarter : Math.max(quarter, highQuarter(echo, axis));
    result |= (low | (high << 2)) << (4 * axis);
  }
  return result;
}

/** `echo`, marked with the side that faces a beam along (x, y, z). */
export function withFacingSide(echo: number, x: number, y: number, z: number): number {
  const axis = z * z > x * x + y * y ? 2 : x * x > y * y ? 0 : 1;
  const side = 2 * axis + ((axis === 0 ? x : axis === 1 ? y : z) < 0 ? 1 : 0);
  return (echo & (2 * SET - 1)) | ((side + 1) << 13);
}

/** 0 to 5 for low x, high x, low y and so on, or -1. */
export function facingSide(echo: number): number {
  return (echo >> 13) - 1;
}

/** Whether a level line meets the box. It passes through (x, y), in shares of the cell, along (dx, dy). */
export function meetsEcho(echo: number, x: number, y: number, dx: number, dy: number): boolean {
  const halfX = (highQuarter(echo, 0) - lowQuarter(echo, 0) + 1) / 8;
  const halfY = (highQuarter(echo, 1) - lowQuarter(echo, 1) + 1) / 8;
  const aside = (echoMiddle(echo, 0) - x) * dy - (echoMiddle(echo, 1) - y) * dx;
  return Math.abs(aside) <= halfX * Math.abs(dy) + halfY * Math.abs(dx);
}

/** The box's middle on one axis, as a share of the cell. */
export function echoMiddle(echo: number, axis: number): number {
  return (lowQuarter(echo, axis) + highQuarter(echo, axis) + 1) / 8;
}
