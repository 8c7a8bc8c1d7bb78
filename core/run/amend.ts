import { isDeepStrictEqual } from 'node:util';
import { add, formatPlace } from '../autonomy/geometry/vector.ts';
import type { Goal, Task } from '../autonomy/tasks/task.ts';
import { Zones } from '../autonomy/safety/zones.ts';
import type { Amendment } from '../events/events.ts';
import { InputError } from '../mission/input-error.ts';
import { withOrders } from '../mission/p-mission.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import type { RestartState } from './restart-state.ts';
import type { Supervised } from './supervised.ts';

/** Changes to goals that are told one by one. */
const MAX_TOLD = 6;

/** A run's `mission` as it would stand after `amendment`. What that leaves out stays as it is now. */
export function amended(
  mission: Mission,
  amendment: Amendment,
  { inForce, progress }: RestartState,
  validated: (draft: Mission) => Mission,
): Mission {
  const { bounds = inForce.bounds, keep_out = inForce.keepOut } = amendment;
  // A goal that has been reached may lie outside a new geofence.
  const done = amendment.goals.slice(0, Math.min(progress.goal, amendment.goals.length - 1));
  const goals = amendment.goals.map((goal, i) =>
    i < done.length ? { ...goal, position: mission.start.position } : goal,
  );
  const valid = validated(withOrders(mission, { ...amendment, goals, bounds, keep_out }));
  return { ...valid, goals: [...done, ...valid.goals.slice(done.length)] };
}

/** Gives a run the goals, zones, geofence and p_safe of `mission`, and logs what has changed. */
export function amend({ log, restartState, autonomy, assumptions, t }: Supervised, mission: Mission): void {
  const [before, after] = [restartState.inForce, taskOf(mission)];
  const { goals, pSafe, bounds, keepOut } = after;
  const { latest } = assumptions;
  const here = latest && add(latest.position, latest.offset);
  const isFree = (task: Task): boolean =>
    !here || new Zones(task.bounds, task.keepOut, task.vehicle.model === 'unicycle').clearance(...here) >= 0;
  if (isFree(before) && !isFree(after))
    throw new InputError(
      `the vehicle, at ${formatPlace(here!)}, would be in a zone or outside the geofence. Send it clear first`,
    );
  const timeLimit = Math.max(after.timeLimit, before.timeLimit);
  autonomy.post(restartState.amend({ goals, pSafe, bounds, keepOut, timeLimit }));
  const amendment = { goals: mission.goals, p_safe: pSafe, bounds, keep_out: keepOut };
  log.record({ type: 'amend', t, amendment, changes: describeChanges(before, after) });
}

function describeChanges(before: Task, after: Task): string {
  const goals = describeGoals(before.goals, after.goals);
  const { min, max } = after.bounds;
  const zones = after.keepOut.length;
  const changes = [
    ...(goals.length > MAX_TOLD
      ? [...goals.slice(0, MAX_TOLD), `${goals.length - MAX_TOLD} more changes to goals`]
      : goals),
    !isDeepStrictEqual(before.keepOut, after.keepOut) &&
      `the keep-out zones have changed, and there ${zones === 1 ? 'is' : 'are'} now ${zones}`,
    !isDeepStrictEqual(before.bounds, after.bounds) && `the geofence is now ${formatPlace(min)} to ${formatPlace(max)}`,
    before.pSafe !== after.pSafe && `p_safe is now ${after.pSafe}`,
  ];
  return changes.filter(Boolean).join('; ') || 'sent the same orders again';
}

function describeGoals(before: Goal[], after: Goal[]): string[] {
  const isIn = (goals: Goal[], { position }: Goal): boolean =>
    goals.some((goal) => isDeepStrictEqual(goal.position, position));
  const isResized = before.length !== after.length;
  const told = after.flatMap((goal, i) => {
    const place = formatPlace(goal.position);
    if (isResized) return isIn(before, goal) ? [] : [`goal ${i + 1} is now at ${place}`];
    if (!isDeepStrictEqual(goal.position, before[i].position))
      return [`goal ${i + 1} has moved from ${formatPlace(before[i].position)} to ${place}`];
    return isDeepStrictEqual(goal, before[i]) ? [] : [`goal ${i + 1}, at ${place}, has new settings`];
  });
  const dropped = before.filter((goal) => isResized && !isIn(after, goal));
  return [
    ...told,
    ...dropped.map(({ position }) => `the goal at ${formatPlace(position)} is dropped`),
    ...(isResized ? [`${after.length} goal(s) in all`] : []),
  ];
}
