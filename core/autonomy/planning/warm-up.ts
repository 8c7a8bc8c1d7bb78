import type { Box, Vec3 } from '../geometry/vector.ts';
import { knownObstacles } from '../mapping/obstacles.ts';
import { planOnPrior } from './preflight.ts';
import { PlanningContext } from './planning-context.ts';
import type { Task } from '../tasks/task.ts';

const PLANS = 25;
const WORK = 40_000;

/**
 * Plans through a made-up field of pillars, so that the JavaScript engine has compiled the planner before the first real
 * query. It takes the vehicle and the settings from `task`, and nothing of its start, goals or surroundings.
 */
export function warmUp(task: Task): void {
  const unit = 2 * Math.max(task.map.resolution, task.vehicle.radius + 3 * task.vehicle.trackingSigma);
  const scaled = (...point: Vec3): Vec3 => point.map((value) => value * unit + 0.01) as Vec3;
  const pillars = Array.from({ length: 9 }, (_, i): Box => {
    const [x, y] = [5 + 7 * (i % 3), -9 + 7 * Math.floor(i / 3)];
    return { min: scaled(x, y, -6), max: scaled(x + 3.5, y + 3.5, 4) };
  });
  const mock: Task = {
    ...task,
    bounds: { min: scaled(-6, -14, -6), max: scaled(34, 14, 6) },
    keepOut: [],
    start: { position: scaled(0, 0, 0), yaw: 1 },
    goals: [{ position: scaled(27, 2, 1), radius: 2.5 * unit }],
  };
  const context = new PlanningContext(mock, knownObstacles(pillars));
  for (let seed = 0; seed < PLANS; seed++) planOnPrior(context, { seed, budget: { work: WORK } });
}
