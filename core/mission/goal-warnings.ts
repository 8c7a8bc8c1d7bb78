import { signedDistanceToPolygon } from '../autonomy/geometry/polygon.ts';
import type { Fault } from './fault.ts';
import { hullSizeOf } from './profiles.ts';
import type { Goal, Mission } from './schema.ts';
import { isTask } from './task-goals.ts';

/** The goals that cannot be flown as they are written. They leave the mission valid, since it can still be run safely. */
export function goalWarnings(mission: Mission): Fault[] {
  const { max_speed: top } = mission.vehicle;
  const unreachable = mission.goals.flatMap((goal, i) => {
    const message = !isTask(goal) && whyUnreachable(goal, mission);
    return message ? [{ path: ['goals', i, 'position'], message }] : [];
  });
  const tooFast = mission.goals.flatMap(({ speed = 0 }, i) =>
    speed > top ? [{ path: ['goals', i, 'speed'], message: `exceeds max_speed, so it will be ${top} m/s` }] : [],
  );
  const keel = (hullSizeOf(mission.vehicle)?.[2] ?? 2 * mission.vehicle.radius) / 2;
  const message = `cannot be kept: the body reaches ${keel} m below its centre`;
  const tooLow = mission.goals.flatMap(({ altitude = Infinity }, i) =>
    altitude <= keel ? [{ path: ['goals', i, 'altitude'], message }] : [],
  );
  return [...unreachable, ...tooFast, ...tooLow];
}

/** Whether the vehicle holds its level, and no part of the goal is at that level. */
export function isOffLevel({ position, radius }: Goal, { vehicle, start }: Mission): boolean {
  return vehicle.model === 'unicycle' && Math.abs(position[2] - start.position[2]) >= radius;
}

function whyUnreachable(goal: Goal, mission: Mission): string | undefined {
  const { vehicle, start, bounds, keep_out } = mission;
  const [[x, y, z], level] = [goal.position, start.position[2]];
  if (isOffLevel(goal, mission)) {
    const rise = `${Number(Math.abs(z - level).toFixed(1))} m ${z < level ? 'below' : 'above'}`;
    return `cannot be reached: it is ${rise} the start, and this vehicle keeps to one level`;
  }
  // Only the part of the goal at heights that the vehicle may take counts.
  const [floor, ceiling] = vehicle.model === 'unicycle' ? [level, level] : [bounds.min[2], bounds.max[2]];
  const [low, high] = [Math.max(floor, z - goal.radius), Math.min(ceiling, z + goal.radius)];
  const width = Math.sqrt(goal.radius ** 2 - Math.max(0, low - z, z - high) ** 2);
  const zone = keep_out.findIndex(
    ({ polygon, z: [bottom, top] }) => bottom <= low && top >= high && signedDistanceToPolygon(x, y, polygon) <= -width,
  );
  return zone < 0 ? undefined : `cannot be reached: it is inside keep_out[${zone}]`;
}
