import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { frameOf } from '../../core/events/hindsight.ts';
import { queryPicture } from '../../core/events/picture-query.ts';
import { leavesOf } from '../../core/events/timeline.ts';
import type { SceneContent } from './scene-content.ts';

/** A point less likely than this to be solid gets no read-out, and at most this many of its submaps are named. */
const [MIN_SHOWN, MAX_NAMED] = [0.005, 3];

/** Such as "Solid 62%, from submap 4 (σ 0.08 m)". Empty for a point that is near nothing on the sensed map. */
export function describePoint({ mission, state }: SceneContent, point: Vec3 | undefined): string {
  if (!point?.every(Number.isFinite) || !state?.map || !state.cycle || !state.navigation) return '';
  const leaves = leavesOf(state.map).values();
  const { occupancy, submaps } = queryPicture(
    leaves,
    mission.map.resolution,
    state.cycle,
    frameOf(state.navigation),
    point,
  );
  if (occupancy < MIN_SHOWN) return '';
  const named = submaps.slice(0, MAX_NAMED).map(({ submap, sigma }) => `${submap} (σ ${sigma.toFixed(2)} m)`);
  const rest = submaps.length > MAX_NAMED ? ` and ${submaps.length - MAX_NAMED} more` : '';
  return `Solid ${Math.round(100 * occupancy)}%, from submap${submaps.length > 1 ? 's' : ''} ${named.join(', ')}${rest}`;
}
