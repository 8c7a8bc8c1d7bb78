import { IDENTITY, untransform, type Transform } from '../../core/autonomy/geometry/transform.ts';
import type { Box } from '../../core/autonomy/geometry/vector.ts';
import type { LeafPicture } from '../../core/events/events.ts';

/** The low and high z of each solid on the vertical through a place, in no order. */
export type Columns = (x: number, y: number) => [low: number, high: number][];

export function columnsOfBoxes(boxes: Box[]): Columns {
  return (x, y) =>
    boxes
      .filter(({ min, max }) => min[0] <= x && x <= max[0] && min[1] <= y && y <= max[1])
      .map(({ min, max }) => [min[2], max[2]]);
}

export function columnsOfLeaves(leaves: LeafPicture[], resolution: number, frame: Transform = IDENTITY): Columns {
  const stacks = Map.groupBy(leaves, ({ key }) => `${key[0]} ${key[1]}`);
  return (x, y) => {
    const [i, j] = untransform([x, y, 0], frame).map((value) => Math.floor(value / resolution));
    const [u, v] = [i & 15, j & 15];
    const spans: ReturnType<Columns> = [];
    for (const { key, boxes } of stacks.get(`${i >> 4} ${j >> 4}`) ?? [])
      for (let at = 0; at < boxes.length; at += 2) {
        const bits = boxes[at];
        if (u < (bits & 15) || u > ((bits >> 12) & 15) || v < ((bits >> 4) & 15) || v > ((bits >> 16) & 15)) continue;
        const z = (cell: number): number => (16 * key[2] + cell) * resolution + frame.offset[2];
        spans.push([z((bits >> 8) & 15), z(((bits >> 20) & 15) + 1)]);
      }
    return spans;
  };
}
