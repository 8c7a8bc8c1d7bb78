import { distance } from '../autonomy/geometry/vector.ts';
import { isSame } from './merge-edits.ts';
import type { Goal, Mission } from './schema.ts';
import { keepSurveysLaid } from './survey-goals.ts';
import { withTasksPlaced } from './task-goals.ts';

/** Brings up to date what depends on the parts of `mission` that have been edited since `earlier`. */
export function followEdit(mission: Mission, earlier: Mission): void {
  keepSurveysLaid(mission, earlier);
  for (const goal of mission.goals) keepAtHome(goal, mission, earlier);
  for (const [i, goal] of withTasksPlaced(mission).goals.entries())
    if (!isSame(goal.position, mission.goals[i].position)) mission.goals[i].position = goal.position;
  forgetStaleCoverage(mission, earlier);
  // A zone that reached the geofence's floor or ceiling was never meant to be passed under or over.
  const [{ min, max }, before] = [mission.bounds, earlier.bounds];
  for (const { z } of mission.keep_out) {
    if (z[0] <= before.min[2] && z[0] > min[2]) z[0] = min[2];
    if (z[1] >= before.max[2] && z[1] < max[2]) z[1] = max[2];
  }
}

/** A home goal follows the start. One that has itself been moved away is an ordinary goal from then on. */
function keepAtHome(goal: Goal, { start, goals }: Mission, earlier: Mission): void {
  if (!goal.home || distance(goal.position, start.position) === 0) return;
  const wasHome = goals.length === earlier.goals.length && earlier.goals[goals.indexOf(goal)].home;
  if (wasHome && distance(start.position, earlier.start.position) === 0) delete goal.home;
  else goal.position = [...start.position];
}

/** What an earlier run covered says nothing of an area or a face that has since been changed. */
function forgetStaleCoverage(mission: Mission, earlier: Mission): void {
  const [now, before] = [mission, earlier].map(({ goals, surveys = [] }) => [
    ...surveys,
    ...goals.flatMap(({ inspect }) => inspect ?? []),
  ]);
  const shapeOf = (keys: object): object => ({ ...keys, speed: 0, radius: 0 });
  for (const keys of now)
    if (keys.covered && !before.some((old) => isSame(shapeOf(old), shapeOf(keys)))) delete keys.covered;
}
