import { distance, pathLength } from '../../core/autonomy/geometry/vector.ts';
import type { RunState } from '../../core/events/timeline.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { arrivalsOf, isTask, lanesOf } from '../../core/mission/task-goals.ts';

/** Seconds from having done goal `from` to the mission's end, by straight lines. NaN if nobody can say. */
function secondsAfter(from: number, mission: Mission): number {
  const { goals, vehicle } = mission;
  const arrivals = arrivalsOf(mission).slice(from + 1);
  return goals.slice(from + 1).reduce((sum, { position, speed = Infinity, wait = 0, inspect, explore }, i) => {
    const lanes = inspect ? pathLength(lanesOf(inspect, arrivals[i], mission).flat()) : 0;
    const exploring = explore ? (explore.time ?? (explore.distance ?? NaN) / vehicle.max_speed) : 0;
    return sum + wait + exploring + (distance(arrivals[i], position) + lanes) / Math.min(speed, vehicle.max_speed);
  }, 0);
}

function estimate(mission: Mission, { cycle, goal, end, phase, diversion, t, coverage, goalIds }: RunState): number {
  const { goals } = mission;
  if (end || phase === 'holding' || cycle?.pilot) return NaN;
  if (cycle?.waiting !== undefined) return cycle.waiting + secondsAfter(goal, mission);
  const last = cycle?.route?.waypoints.at(-1);
  const left = Math.max(0, (last?.t ?? NaN) - t);
  if (diversion || phase === 'returning') return left;
  if (isTask(goals[goal])) {
    const task = coverage?.find((each) => each.goal === (goalIds?.[goal] ?? goal));
    return (task?.secondsLeft ?? NaN) + secondsAfter(goal, mission);
  }
  if (!last) return NaN;
  // A route goes on through goals that are passed.
  let reached = goal;
  while (
    goals[reached].pass &&
    goals[reached + 1] &&
    distance(goals[reached].position, last.position) > goals[reached].radius
  )
    reached++;
  return left + (goals[reached].wait ?? 0) + secondsAfter(reached, mission);
}

/** Undefined while the vehicle holds or has no route, and before an exploration that has no limit. */
export function secondsToGo(mission: Mission, state: RunState): number | undefined {
  const seconds = estimate(mission, state);
  return Number.isNaN(seconds) ? undefined : seconds;
}
