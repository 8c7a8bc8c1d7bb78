import { TASK_NAMES, type Coverage } from '../autonomy/coverage/coverage.ts';
import { formatPlace } from '../autonomy/geometry/vector.ts';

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
