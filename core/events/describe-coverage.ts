import { TASK_NAMES, type Coverage } from '../autonomy/coverage/coverage.ts';
import { GuideLine } from '../autonomy/coverage/guide-line.ts';
import { formatPlace } from '../autonomy/geometry/vector.ts';
import { mediumOf } from '../mission/medium.ts';
import type { Goal, Mission } from '../mission/schema.ts';
import { placeOnScreen } from '../mission/screen-words.ts';
import { bandOf, type InspectKeys } from '../mission/task-goals.ts';

/** Rounded down, so that no more is claimed than was covered. */
export function formatShare(share: number): string {
  return `${Math.floor(100 * share + 1e-9)}%`;
}

export function formatArea(area: number): string {
  return `${Math.floor(area + 1e-6).toLocaleString('en-GB')} m²`;
}

/** Such as "94% of 480 m² covered". */
export function describeCoverage({ asked, covered }: Coverage): string {
  return asked
    ? `${formatShare(covered / asked)} of ${formatArea(asked)} covered`
    : `${formatArea(covered)} of floor seen`;
}

/** Rows of a table, for a task and each opening that it left. */
export function describeWork(task: Coverage): [string, string][] {
  const left = (task.openings ?? []).map(({ position, reason }): [string, string] => [
    'left',
    `the opening at ${formatPlace(position)}: ${reason}`,
  ]);
  return [[TASK_NAMES[task.kind], describeCoverage(task)], ...left];
}

/** What a goal asks for. A lane's end stands for its survey. */
export function describeGoal(goal: Goal, mission: Mission): string {
  const { name, inspect, explore, survey = NaN, home, position, radius } = goal;
  const area = mission.surveys?.[survey];
  const limits = [explore?.distance && `${explore.distance} m`, explore?.time && `${explore.time} s`].filter(Boolean);
  const asked = inspect
    ? describeInspection(inspect, mission)
    : explore
      ? `Explore all that can be reached${limits.length > 0 ? `, for at most ${limits.join(' or ')}` : ''}`
      : area
        ? `Survey an area in lanes ${area.spacing} m apart`
        : `Come within ${radius} m of ${home ? 'the launch place' : placeOnScreen(position, mediumOf(mission))}`;
  return name ? `${name}. ${asked}` : asked;
}

function describeInspection(keys: InspectKeys, mission: Mission): string {
  const { length } = new GuideLine(keys.line, keys.closed);
  const [low, high] = bandOf(keys, mission).map((z) => Number(z.toFixed(2)));
  const band = mediumOf(mission) === 'underwater' ? `${0 - high} to ${0 - low} m deep` : `${low} to ${high} m up`;
  return `Inspect ${Math.round(length)} m of face from ${keys.distance} m, ${band}`;
}
