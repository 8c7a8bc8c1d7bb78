// A cell's echoes are kept as their bounding box in sixteenths of the cell: four bits for each side, from low x to high z,
// and above them a bit that marks the value as set. The next three bits name the side by which the last beam came in.

export const PARTS = 16;
const SET = 1 << 24;
/** A box that fills its cell. */
export const WHOLE_CELL = SET | 0xf0f0f0;

/** The outermost sixteenth of the box on a side: 0 to 5 for low x, high x, low y and so on. */
export function partAt(echo: number, side: number): number {
  return (echo >> (4 * side)) & 15;
}

/** `box`, with one side drawn in to that of `echo`, and then out again to a multiple of `step` sixteenths. */
export function drawnIn(box: number, side: number, echo: number, step: number): number {
  const part = side & 1 ? partAt(echo, side) | (step - 1) : partAt(echo, side) & -step;
  return (box & ~(15 << (4 * side))) | (part << (4 * side));
}

const lowQuarter = (echo: number, axis: number): number => partAt(echo, 2 * axis) >> 2;
const highQuarter = (echo: number, axis: number): number => partAt(echo, 2 * axis + 1) >> 2;

/** `echo`, or nothing if that is 0, widened to hold a point given as shares of the cell. */
export function withEcho(echo: number, x: number, y: number, z: number): number {
  let result = SET;
  for (let axis = 0; axis < 3; axis++) {
    const part = Math.min(PARTS - 1, ((axis === 0 ? x : axis === 1 ? y : z) * PARTS) | 0);
    const low = echo === 0 ? part : Math.min(part, partAt(echo, 2 * axis));
    const high = echo === 0 ? part : Math.max(part, partAt(echo, 2 * axis + 1));
    result |= (low | (high << 4)) << (8 * axis);
  }
  return result;
}

/** `echo`, marked with the side that faces a beam along (x, y, z). */
export function withFacingSide(echo: number, x: number, y: number, z: number): number {
  const axis = z * z > x * x + y * y ? 2 : x * x > y * y ? 0 : 1;
  const side = 2 * axis + ((axis === 0 ? x : axis === 1 ? y : z) < 0 ? 1 : 0);
  return (echo & (2 * SET - 1)) | ((side + 1) << 25);
}

/** 0 to 5 for low x, high x, low y and so on, or -1. */
export function facingSide(echo: number): number {
  return (echo >> 25) - 1;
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
