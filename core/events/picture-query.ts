import { untransform, type Transform } from '../autonomy/geometry/transform.ts';
import { boxesOverlap, growBox, scaled, type Vec3 } from '../autonomy/geometry/vector.ts';
import { occupancyOf, QUERY_SIGMAS, type PointOccupancy } from '../autonomy/mapping/point-query.ts';
import { LEAF_SIZE } from '../autonomy/mapping/voxel-block-map.ts';
import type { CycleEvent, LeafPicture } from './events.ts';
import { boxesOf } from './map-pictures.ts';

type Submaps = Pick<CycleEvent, 'submaps' | 'firstSubmap' | 'submapSigmas'>;

/**
 * The point query, on the map as a run's log has it. A log keeps one sigma for a submap, as seen from the vehicle, and
 * gives neighbouring cells to the newest of their submaps. `frame` is where the map lies in the world.
 */
export function queryPicture(
  leaves: Iterable<LeafPicture>,
  resolution: number,
  { submaps, firstSubmap, submapSigmas: sigmas = [] }: Submaps,
  frame: Transform,
  inWorld: Vec3,
): PointOccupancy {
  const point = untransform(inWorld, frame);
  const region = growBox({ min: point, max: point }, QUERY_SIGMAS * Math.max(0, ...sigmas));
  const boxes = [...leaves].flatMap((leaf) => {
    const min = scaled(leaf.key, LEAF_SIZE * resolution);
    if (!boxesOverlap(region, { min, max: min.map((value) => value + LEAF_SIZE * resolution) as Vec3 })) return [];
    return boxesOf(leaf).map((box, i) => ({
      min: scaled(box.min, resolution),
      max: scaled(box.max, resolution),
      submap: leaf.boxes[2 * i + 1],
    }));
  });
  return occupancyOf(
    point,
    boxes.filter(({ submap }) => submap >= firstSubmap),
    (submap) => {
      const at = ((submap - firstSubmap) * (sigmas.length - 1)) / Math.max(1, submaps - 1 - firstSubmap);
      const [before = 0, after = before] = sigmas.slice(Math.min(sigmas.length - 1, Math.floor(at)));
      const sigma = before + (after - before) * (at % 1);
      return { sigmas: [sigma, sigma, sigma], cover: 1 };
    },
  );
}
