import { InputError } from '../../mission/input-error.ts';
import { toGeographic, toLocal } from '../../mission/local-frame.ts';
import { missionSchema, type Mission } from '../../mission/schema.ts';
import { counted } from '../account.ts';
import { readRoute } from './read-plan.ts';
import { checkedMission, describeAreas, zonesOf, type PlanOptions } from './route.ts';

/** `mission` with the fences and keep-out zones of `file` as well as its own. Its bounds still hold. */
export function addAreas(mission: Mission, file: string, options: PlanOptions): Mission {
  const { origin, start, bounds, keep_out } = mission;
  if (!origin) throw new InputError(`${file}: it is placed on Earth, so the mission needs an origin`);
  const route = readRoute(file, { ...options, start: toGeographic([start.position[0], start.position[1]], origin) });
  const [fences, keepOut] = [route?.fences ?? [], route?.keepOut ?? []].map((polygons) =>
    polygons.map((polygon) => polygon.map((corner) => toLocal(toGeographic(corner, route!.origin!), origin))),
  );
  if (!route || fences.length + keepOut.length === 0)
    throw new InputError(`${file}: it holds no fence or keep-out zone; the option "areas" takes its lines for one`);
  if (route.goals.length > 0)
    options.warn(`${file}: left out ${counted(route.goals.length, 'goal')}, since only its areas are added`);
  if (fences.flat().some((corner) => corner.some((at, axis) => at < bounds.min[axis] || at > bounds.max[axis])))
    options.warn(`${file}: the fence reaches beyond the mission's bounds, which still hold as well`);
  options.onUsed?.(`${file}: used ${describeAreas({ fences, keepOut }).join(' and ')}`);
  const zones = zonesOf({ fences, keepOut }, bounds, file);
  if (missionSchema.safeParse(mission).success)
    return checkedMission({ ...mission, keep_out: [...keep_out, ...zones] }, file, options);
  // A draft's own faults, such as having no goal yet, are no fault of the file. Its zones are checked by themselves.
  const place = { position: start.position, radius: 1 };
  const bare = { bounds: { min: start.position, max: start.position }, start, goals: [place], keep_out: zones };
  return { ...mission, keep_out: [...keep_out, ...checkedMission(bare, file, { ...options, warn() {} }).keep_out] };
}
