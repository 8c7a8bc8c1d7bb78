import { FUNNEL_SIGMAS } from '../../core/autonomy/geometry/gaussian.ts';
import { titleOf, type PlacedFinding } from '../../core/events/findings.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { isTask } from '../../core/mission/task-goals.ts';

/** Seconds for which the vehicle waits at a finding, so that its pilot can take the sticks. */
const WAIT = 30;

/** A goal where the finding was seen from, as wide as the mission's own. The finding itself lies on an obstacle. */
export function goalAt(finding: PlacedFinding, { goals, start, vehicle }: Mission): Mission['goals'][number] {
  const [x, y, z] = finding.viewpoint.position.map((metres) => Number(metres.toFixed(2)));
  const radius = Math.max(2 * FUNNEL_SIGMAS * finding.sigma, goals.find((goal) => !isTask(goal))?.radius ?? 1);
  return {
    name: titleOf(finding).slice(0, 40),
    position: [x, y, vehicle.model === 'unicycle' ? start.position[2] : z],
    radius: Math.ceil(10 * radius) / 10,
    ...(vehicle.min_speed === 0 && !vehicle.turning_radius && { heading: Math.round(finding.viewpoint.heading) }),
    wait: WAIT,
  };
}

/** The mission of the run in which it was found, with that one goal. */
export function missionBackTo(finding: PlacedFinding, flown: Mission): Mission {
  const name = `${flown.name.slice(0, 140)}, back to ${titleOf(finding).slice(0, 40)}`;
  return { ...flown, name, goals: [goalAt(finding, flown)], surveys: undefined, repeat: undefined };
}
