import type { Vec2 } from '../../autonomy/geometry/polygon.ts';
import { toLocal, type Geographic } from '../../mission/local-frame.ts';
import { FURTHEST } from '../../mission/schema.ts';
import { crsOf, DEGREES, LOCAL, NAME_A_CRS, placeOn, tied } from '../crs.ts';
import { readPlaces } from '../places.ts';
import type { PlannedGoal, PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';

/** A table with a goal in each row. If it is placed on Earth, its first goal is the origin. */
export function readGoalList(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const { points, radii, names, isGeographic, hasZ } = readPlaces(bytes, file, { ...options, isRoute: true });
  const named = options.crs === undefined || LOCAL.test(options.crs) ? undefined : tied(crsOf(options.crs, file), file);
  const crs = isGeographic && (!named || named.metres) ? DEGREES : named;
  const first: Vec2 = [points[0], points[1]];
  const origin: Geographic | undefined = crs && placeOn(crs, first, file);
  const isFar = !crs && first.some((value) => Math.abs(value) > FURTHEST);
  if (isFar)
    options.warn(
      `${file}: its x and y are projected coordinates, such as UTM, so they now count from its first goal, at ${first.join(', ')}. To place it on Earth, ${NAME_A_CRS}`,
    );
  const local = ([x, y]: Vec2): Vec2 =>
    crs ? toLocal(placeOn(crs, [x, y], file), origin!) : isFar ? [x - first[0], y - first[1]] : [x, y];
  const goals = Array.from({ length: points.length / 3 }, (_, i): PlannedGoal => {
    const [x, y, z] = points.slice(3 * i, 3 * i + 3);
    return {
      position: [...local([x, y]), hasZ ? z : NaN],
      radius: Number.isNaN(radii?.[i]) ? undefined : radii?.[i],
      ...(names?.[i] && { name: names[i].slice(0, 200) }),
    };
  });
  return { origin, goals };
}
