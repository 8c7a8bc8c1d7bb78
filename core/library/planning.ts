import type { z } from 'zod';
import { describeMisses } from '../autonomy/coverage/coverage.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { knownObstacles } from '../autonomy/mapping/obstacles.ts';
import { PlanningContext } from '../autonomy/planning/planning-context.ts';
import { planOnPrior } from '../autonomy/planning/preflight.ts';
import type { Route } from '../autonomy/reporting/describe.ts';
import { riskOfBelief } from '../autonomy/safety/belief-risks.ts';
import { beliefsOf } from '../formats/beliefs-file.ts';
import { loadPrior } from '../formats/scenery.ts';
import { describeFault } from '../mission/fault.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission, missionSchema } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { validateMission } from '../mission/validate.ts';
import type { OccupancyMap } from './occupancy-map.ts';

/** The keys of a mission file. Most may be left out. */
export type MissionInput = z.input<typeof missionSchema>;

export interface Belief {
  mean: Vec3;
  /** Of the position, nine numbers by rows, m^2. */
  covariance: number[];
  /** For a hull, in degrees. Without a heading, it counts as the ball round it. */
  heading?: number;
  heading_sigma?: number;
  pitch?: number;
}

/** A safe route, or why there is none. */
export type Plan = { route: Route; reason?: undefined } | { route?: undefined; reason: string };

/** Checks a mission and fills in its defaults. Throws an `InputError` that lists its faults. */
export function defineMission(keys: MissionInput): Mission {
  const { mission, faults } = validateMission(keys);
  if (!mission || faults.length > 0) throw new InputError(faults.map(describeFault).join('\n'));
  return mission;
}

/** For each belief, an upper bound on the chance that the body touches the mission's prior or `map`. */
export function collisionRisks(mission: Mission, beliefs: Belief[], { map }: { map?: OccupancyMap } = {}): number[] {
  const checked = beliefsOf(beliefs, 'the beliefs');
  for (const { covariance } of checked) covariance.widen((mission.prior.sigma ?? 0) ** 2);
  const context = situationOf(mission, map);
  context.prior.prepareFor(checked);
  return checked.map((belief) => riskOfBelief(context, belief));
}

/** The shortest route through every goal that keeps to `p_safe`, among the prior and `map`. A seed repeats exactly. */
export function planRoute(mission: Mission, { map, seed = 1 }: { map?: OccupancyMap; seed?: number } = {}): Plan {
  const context = situationOf(mission, map);
  const { route, reason, skipped } = planOnPrior(context, { seed, budget: { work: context.task.planner.work } });
  return route && !skipped ? { route } : { reason: reason ?? describeMisses(skipped!) };
}

function situationOf(mission: Mission, map: OccupancyMap | undefined): PlanningContext {
  const prior = loadPrior(mission);
  return new PlanningContext(taskOf(mission), map ? knownObstacles(prior.within(prior.extent), [map.tree]) : prior);
}
