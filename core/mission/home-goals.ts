import { USUAL_RADIUS } from './goal-radius.ts';

type Keys = Record<string, unknown>;

const isKeys = (value: unknown): value is Keys => typeof value === 'object' && value !== null && !Array.isArray(value);

/**
 * Plain data, with each `home: {radius}` made a goal that lies at the start and has `home: true`. So whatever draws or
 * exports a goal can take it for a place. A task is put there too, until its keys have been checked.
 */
export function withPlaces(data: unknown): unknown {
  if (!isKeys(data) || !Array.isArray(data.goals) || !isKeys(data.start)) return data;
  const { position } = data.start;
  const goals = data.goals.map((goal: unknown) => {
    if (goal === 'home') return { position, radius: USUAL_RADIUS, home: true };
    if (goal === 'explore') return { position, radius: USUAL_RADIUS, explore: {} };
    if (isKeys(goal) && ('inspect' in goal || 'explore' in goal))
      return { position, radius: USUAL_RADIUS, ...goal, ...(goal.explore === null && { explore: {} }) };
    if (!isKeys(goal) || goal.home === undefined || goal.home === false) return goal;
    // Anything else is left for the schema to refuse.
    const home = goal.home === null || isKeys(goal.home) || goal.home;
    return { radius: USUAL_RADIUS, ...goal, ...(isKeys(goal.home) && goal.home), position, home };
  });
  return { ...data, goals };
}
