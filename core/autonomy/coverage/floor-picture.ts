import { COVERED, runsOf, UNASKED, type Coverage } from './coverage.ts';
import type { Roadmap } from './roadmap.ts';

/** Cells along the picture's longer side, at most. */
const MAX_SIDE = 240;

/** The floor over which a roadmap has seen free space, and its area. */
export function floorPicture(roadmap: Roadmap | undefined): Pick<Coverage, 'covered' | 'picture'> {
  if (!roadmap) return { covered: 0, picture: { edge: [], across: [0, 0, 0], columns: 1, runs: '' } };
  const { size, spacing, seen } = roadmap;
  const floor = new Uint8Array(size[0] * size[1]);
  const [low, high] = [[...size], [0, 0, 0]];
  let [area, heights] = [0, 0];
  for (let node = seen.indexOf(1); node >= 0; node = seen.indexOf(1, node + 1)) {
    if (floor[node % floor.length]) continue;
    floor[node % floor.length] = 1;
    const indices = roadmap.indicesOf(node);
    for (const axis of [0, 1])
      [low[axis], high[axis]] = [Math.min(low[axis], indices[axis]), Math.max(high[axis], indices[axis])];
    [area, heights] = [area + 1, heights + indices[2]];
  }
  if (area === 0) return floorPicture(undefined);
  const stride = Math.ceil((Math.max(high[0] - low[0], high[1] - low[1]) + 1) / MAX_SIDE);
  const [columns, rows] = [0, 1].map((axis) => 1 + Math.floor((high[axis] - low[axis]) / stride));
  const cells = Uint8Array.from({ length: columns * rows }, (_, at) =>
    floor[low[0] + stride * (at % columns) + size[0] * (low[1] + stride * Math.floor(at / columns))]
      ? COVERED
      : UNASKED,
  );
  const [cell, first] = [stride * spacing, roadmap.placeOf(low[0] + size[0] * low[1])];
  const [x, y, z] = [first[0] - cell / 2, first[1] - cell / 2, first[2] + (spacing * heights) / area];
  return {
    covered: area * spacing * spacing,
    picture: {
      edge: [
        [x, y, z],
        [x + columns * cell, y, z],
      ],
      across: [0, cell, 0],
      columns,
      runs: runsOf(cells),
    },
  };
}
