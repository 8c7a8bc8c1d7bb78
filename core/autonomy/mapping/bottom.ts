import { boxesOverlap, emptyBox, enclose, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from './cumulative-map.ts';
import type { Obstacle, Obstacles } from './obstacles.ts';

/**
 * `obstacles`, and the bottom that was sounded `altitude` below `position`. No beam may have met it nearby, so it is taken
 * to go on level for `reach` metres, except where the water just under that level has been seen.
 */
export function withBottom(
  obstacles: Obstacles,
  map: CumulativeMap,
  [x, y, z]: Vec3,
  altitude: number | undefined,
  reach: number,
): Obstacles {
  if (altitude === undefined) return obstacles;
  const size = map.tree.resolution;
  const cellOf = (metres: number): number => Math.floor(metres / size);
  const [top, submap] = [z - altitude, Math.max(0, map.submaps.length - 1)];
  const boxes: Obstacle[] = [];
  for (let j = cellOf(y - reach); j <= cellOf(y + reach); j++)
    for (let i = cellOf(x - reach), last = cellOf(x + reach); i <= last; i++) {
      const first = i;
      while (i <= last && map.stateOf(i, j, cellOf(top) - 1) !== 'free') i++;
      if (i === first) continue;
      const row = boxes.findLast(
        ({ min, max }) => min[0] === first * size && max[0] === i * size && max[1] === j * size,
      );
      if (row) row.max[1] = (j + 1) * size;
      else
        boxes.push({
          min: [first * size, j * size, top - size],
          max: [i * size, (j + 1) * size, top],
          submap,
        });
    }
  return {
    extent: [obstacles.extent, ...boxes].reduce(enclose, emptyBox()),
    within: (region) => [...obstacles.within(region), ...boxes.filter((box) => boxesOverlap(box, region))],
  };
}
