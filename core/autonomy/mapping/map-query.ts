import { Covariance } from '../geometry/covariance.ts';
import { growBox, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from './cumulative-map.ts';
import { occupancyOf, QUERY_SIGMAS, type PointOccupancy, type SubmapBox } from './point-query.ts';
import { EVEN, LEAF_SIZE } from './voxel-block-map.ts';

/** The chance that one point lies in a sensed surface, each submap blurred by its own uncertainty. */
export function queryAt(map: CumulativeMap, point: Vec3): PointOccupancy {
  const { tree, firstSubmap } = map;
  const region = growBox({ min: point, max: point }, QUERY_SIGMAS * map.chain.sigmaOf(firstSubmap, point[0], point[1]));
  const boxes: SubmapBox[] = [];
  for (const { key, logOdds, submap } of tree.leavesIn(region))
    logOdds.forEach((value, cell) => {
      if (value < EVEN || submap[cell] < firstSubmap) return;
      const corner = (more: number): Vec3 =>
        key.map((leaf, axis) => (LEAF_SIZE * leaf + ((cell >> (4 * axis)) & 15) + more) * tree.resolution) as Vec3;
      boxes.push({ min: corner(0), max: corner(1), submap: submap[cell] });
    });
  return occupancyOf(point, boxes, (submap) => {
    const sigmas: Vec3 = [0, 0, 0];
    return {
      sigmas,
      cover: map.chain.driftSince(submap).addAt(point[0], point[1], new Covariance()).diagonalCover(sigmas),
    };
  });
}
