import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { mediumOfProfile } from '../../mission/medium.ts';
import { PROFILES, type ProfileName } from '../../mission/profiles.ts';
import { Remarks } from '../account.ts';
import type { PlannedRoute } from './planned-route.ts';

/** The route with a z for every place, as the vehicle's own autopilot would take them. `profile` is its kind, if known. */
export function withHeights(
  route: PlannedRoute,
  profile: ProfileName | undefined,
  file: string,
  warn: (text: string) => void,
): PlannedRoute {
  const { start, goals, surveys } = route;
  const given = [start?.[2] ?? NaN, ...goals.map(({ position }) => position[2])].filter((z) => !Number.isNaN(z));
  const medium = profile ? mediumOfProfile(profile) : route.dives || given.some((z) => z < 0) ? 'underwater' : 'air';
  const remarks = new Remarks();
  const canDive = profile !== undefined && PROFILES[profile].model !== 'unicycle';
  const isOverBottom = medium === 'underwater' && !start && goals[0]?.aboveGround !== undefined;
  let present = (isOverBottom || (given.length > 0 && start && Number.isNaN(start[2])) ? 0 : given[0]) ?? 0;
  const level = medium === 'surface' ? (route.surfaceZ ?? 0) : undefined;
  const at = ([x, y, z]: Vec3): Vec3 => [x, y, level ?? (present = Number.isNaN(z) ? present : z)];
  const first = start && at(start);
  const placed = goals.map(({ aboveGround, ...goal }, i) => {
    const [z, place] = [goal.position[2], `goal ${i + 1}`];
    if (level !== undefined) {
      if (Math.abs(z - level) > 0) remarks.add('left out its altitude, which a boat or a rover ignores', place);
    } else if (aboveGround && medium === 'underwater' && canDive && z > 0) {
      remarks.add('it keeps its altitude over the bottom, which the vehicle finds for itself', aboveGround);
      return { ...goal, altitude: z, position: at(goal.position.with(2, NaN) as Vec3) };
    } else if (aboveGround && medium === 'underwater')
      throw new InputError(
        `${file}: ${aboveGround}: its altitude counts from the terrain, which is the seabed, and the file does not say how deep that is; give it a depth instead, or a vehicle that can dive`,
      );
    else if (aboveGround) remarks.add('took the terrain to be level with home, having no heights for it', aboveGround);
    else if (Number.isNaN(z) && given.length > 0)
      remarks.add('it has no height of its own, so it keeps the one before it', place);
    return { ...goal, position: at(goal.position) };
  });
  if (given.length === 0 && goals.length > 0) warn(`${file}: it gives no depth or z, so the goals are at z = 0`);
  remarks.tell(file, warn);
  const levelOf = (index: number): number | undefined => placed.findLast(({ survey }) => survey === index)?.position[2];
  return {
    ...route,
    start: first,
    goals: placed,
    surveys: surveys?.map((survey, i) => ({ ...survey, z: levelOf(i) ?? survey.z })),
  };
}
