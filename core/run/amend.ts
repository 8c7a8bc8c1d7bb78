import { isDeepStrictEqual } from 'node:util';
import { transform } from '../autonomy/geometry/transform.ts';
import { formatPlace } from '../autonomy/geometry/vector.ts';
import { Zones } from '../autonomy/safety/zones.ts';
import type { Goal, Task } from '../autonomy/tasks/task.ts';
import type { NewOrders } from '../events/events.ts';
import type { Fault } from '../mission/fault.ts';
import { goalWarnings } from '../mission/goal-warnings.ts';
import { InputError } from '../mission/input-error.ts';
import { withOrders } from '../mission/p-mission.ts';
import type { Mission } from '../mission/schema.ts';
import { describeOnScreen } from '../mission/screen-words.ts';
import { isSameGoal } from '../mission/task-goals.ts';
import { taskOf } from '../mission/task-of.ts';
import { command } from './operator-commands.ts';
import type { RestartState } from './restart-state.ts';
import type { Supervised } from './supervised.ts';

/** Changes to goals that are told one by one. */
const MAX_TOLD = 6;

/**
 * A run's `mission` as it would stand after `orders`, and its goals' ids. What they leave out stays as it is now. The
 * goals that have been reached come first, wherever the orders have them.
 */
export function amended(
  mission: Mission,
  orders: NewOrders,
  state: RestartState,
  validated: (draft: Mission) => Mission,
): [Mission, number[]] {
  const { inForce, progress, goals: known = mission.goals } = state;
  const { bounds = inForce.bounds, keep_out = inForce.keepOut } = orders;
  const ids = inForce.goals.map(({ id }, i) => id ?? i);
  const [done, ahead, goalIds] = [known.slice(0, progress.goal), [] as Mission['goals'], ids.slice(0, progress.goal)];
  for (const { id = NaN, ...goal } of orders.goals) {
    const at = ids.indexOf(id);
    const isKnown = at >= 0 && isSameGoal(known[at], goal);
    if (isKnown && at < done.length) continue;
    ahead.push(goal);
    goalIds.push(isKnown && !goalIds.includes(id) ? id : state.newGoalId());
  }
  if (ahead.length === 0) throw new InputError('every goal that is left has been reached. Add one, or press Return');
  // A goal that has been reached may lie outside a new geofence.
  const goals = [
    ...done.map((goal) => (goal.inspect ? goal : { ...goal, explore: undefined, position: mission.start.position })),
    ...ahead,
  ];
  const valid = validated(withOrders(mission, { ...orders, goals, bounds, keep_out }));
  return [{ ...valid, goals: [...done, ...valid.goals.slice(done.length)] }, goalIds];
}

/** Gives a run the goals, zones, geofence and p_safe of `mission`, and logs what has changed. New goals end a return. */
export function amend(supervisor: Supervised, mission: Mission, goalIds: number[] = [...mission.goals.keys()]): void {
  const { log, restartState, autonomy, assumptions, t } = supervisor;
  const [before, after] = [restartState.inForce, taskOf(mission)];
  const { pSafe, bounds, keepOut } = after;
  const endsReturn = restartState.isHomeward && !isDeepStrictEqual(withoutIds(before.goals), after.goals);
  if (endsReturn && restartState.isRecalled)
    throw new InputError('the vehicle is returning on a low battery. To send it elsewhere, call off the return first');
  const { corrected } = assumptions;
  const here = corrected && transform(corrected.position, corrected);
  const isFree = (task: Task): boolean =>
    !here || new Zones(task.bounds, task.keepOut, task.vehicle.model === 'unicycle').clearance(...here) >= 0;
  if (isFree(before) && !isFree(after))
    throw new InputError(
      `the vehicle, at ${formatPlace(here!)}, would be in a zone or outside the geofence. Send it clear first`,
    );
  const timeLimit = Math.max(after.timeLimit, before.timeLimit);
  const goals = after.goals.map((goal, i) => ({ ...goal, id: goalIds[i] }));
  autonomy.post(restartState.amend({ goals, pSafe, bounds, keepOut, timeLimit }));
  restartState.goals = mission.goals;
  const amendment = { goals: mission.goals, p_safe: pSafe, bounds, keep_out: keepOut };
  log.record({ type: 'amend', t, amendment, goalIds, changes: describeChanges(before, after) });
  if (endsReturn) command(supervisor, 'rejoin');
  warnOfGoals(supervisor, mission);
}

function warnOfGoals({ log, restartState }: Supervised, mission: Mission): void {
  const isAhead = ({ path }: Fault): boolean => (path[1] as number) >= restartState.progress.goal;
  const warning = goalWarnings(mission).find(isAhead);
  if (warning)
    log.raise(
      'orders',
      `${describeOnScreen(warning, mission)}.`,
      () => restartState.goals === mission.goals && isAhead(warning),
    );
}

function withoutIds(goals: Goal[]): Goal[] {
  const copies = goals.map((goal) => ({ ...goal }));
  for (const copy of copies) delete copy.id;
  return copies;
}

function describeChanges(before: Task, after: Task): string {
  const goals = describeGoals(withoutIds(before.goals), after.goals);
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
