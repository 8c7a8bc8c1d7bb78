import type { RunEvent } from '../events/events.ts';
import { WorkDone } from '../events/work-done.ts';
import { InputError } from '../mission/input-error.ts';
import { withOrders } from '../mission/p-mission.ts';
import type { Mission } from '../mission/schema.ts';
import { keepSurveysLaid } from '../mission/survey-goals.ts';
import { isTask, withTasksPlaced } from '../mission/task-goals.ts';
import { isImported } from '../store/records.ts';
import type { RunStore } from '../store/runs.ts';

/**
 * What a run left undone, as a mission from the same start. A survey or an inspection carries what was covered of it. The
 * place before a task is kept too, since it says from which side that is worked, and so is a last goal that is home.
 */
export function restOfRun(store: RunStore, id: number): Mission {
  const run = store.require(id);
  if (isImported(run.summary)) throw new InputError(`run ${id} is an imported log, which had no goals`);
  const work = new WorkDone(run.mission.goals);
  let flown = run.mission;
  for (const event of store.log<RunEvent>(id)) {
    work.add(event);
    if (event.type === 'amend') flown = withOrders(flown, event.amendment);
  }
  const rest = structuredClone(flown);
  const { goals, surveys } = rest;
  for (const task of work.tasks) {
    const { inspect, survey = NaN } = goals[work.numberOf(task) - 1] ?? {};
    const keys = inspect ?? surveys?.[survey];
    if (keys) keys.covered = task.picture.runs;
  }
  const missed = work.missed.flatMap(({ goal }) => goals[goal - 1] ?? []);
  if (missed.length === 0) throw new InputError(`run ${id} has left nothing undone`);
  const isLeft = goals.map(
    (goal) => missed.includes(goal) || missed.some(({ survey }) => survey !== undefined && survey === goal.survey),
  );
  rest.goals = goals.filter((goal, i) => {
    const next = goals[i + 1];
    return (
      isLeft[i] || (next ? isLeft[i + 1] && isTask(next) && !isTask(goal) && goal.survey === undefined : goal.home)
    );
  });
  keepSurveysLaid(rest, flown);
  return withTasksPlaced({ ...rest, name: `${flown.name.slice(0, 160)}, the rest of run ${id}` });
}
