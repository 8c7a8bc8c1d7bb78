import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { FUNNEL_SIGMAS } from '../../core/autonomy/geometry/gaussian.ts';
import { add, distance, scaled, subtract, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Waypoint } from '../../core/autonomy/reporting/describe.ts';
import { cross, unit } from './surface.ts';

type Belief = Pick<Waypoint, 'position' | 'covariance'>;

const SIDES = 12;
const MAX_RINGS = 200;
/** Metres. Waypoints nearer than this to the last, as in a turn on the spot, give no direction. */
const MIN_STEP = 0.01;

/** The tube's cross-sections: the outline of each 95% ellipsoid, as seen along the route. */
export function funnelRings(waypoints: Belief[]): Vec3[][] {
  const stride = Math.ceil(waypoints.length / MAX_RINGS);
  const beliefs: Belief[] = [];
  for (const [i, belief] of waypoints.entries()) {
    const isDue = i % stride === 0 || i === waypoints.length - 1;
    if (isDue && (i === 0 || distance(belief.position, beliefs.at(-1)!.position) > MIN_STEP)) beliefs.push(belief);
  }
  if (beliefs.length < 2) return [];
  let left: Vec3 = [0, 1, 0];
  return beliefs.map(({ position, covariance }, i) => {
    const ahead = unit(subtract((beliefs[i + 1] ?? beliefs[i]).position, (beliefs[i - 1] ?? beliefs[i]).position));
    // Straight up or down there is no left, so the last one holds.
    if (Math.hypot(ahead[0], ahead[1]) > 0.05) left = unit(cross([0, 0, 1], ahead));
    const up = unit(cross(ahead, left));
    const spread = Covariance.fromRows(covariance);
    const [wide, tall] = [spread.along(...left), spread.along(...up)];
    const lean = wide > 0 ? (spread.along(...add(left, up)) - wide - tall) / 2 / Math.sqrt(wide) : 0;
    const first = add(scaled(left, Math.sqrt(wide)), scaled(up, lean));
    const second = scaled(up, Math.sqrt(Math.max(0, tall - lean * lean)));
    return Array.from({ length: SIDES }, (_, side) => {
      const angle = (2 * Math.PI * side) / SIDES;
      return add(position, scaled(add(scaled(first, Math.cos(angle)), scaled(second, Math.sin(angle))), FUNNEL_SIGMAS));
    });
  });
}
