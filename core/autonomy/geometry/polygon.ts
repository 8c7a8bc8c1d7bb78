import { clamp } from './vector.ts';

export type Vec2 = [number, number];

/** The point of the segment from `a` to `b` that is nearest (x, y). */
export function nearestOnSegment(x: number, y: number, a: Vec2, b: Vec2): Vec2 {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const share = clamp(((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return [a[0] + share * dx, a[1] + share * dy];
}

/** Distance to the polygon's outline, negative inside. */
export function signedDistanceToPolygon(x: number, y: number, polygon: readonly Vec2[]): number {
  let nearest = Infinity;
  let inside = false;
  for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++]) {
    const b = polygon[i];
    const foot = nearestOnSegment(x, y, a, b);
    nearest = Math.min(nearest, (x - foot[0]) ** 2 + (y - foot[1]) ** 2);
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside ? -Math.sqrt(nearest) : Math.sqrt(nearest);
}
