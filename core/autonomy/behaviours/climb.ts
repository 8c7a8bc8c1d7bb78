import { untransform } from '../geometry/transform.ts';
import { distance, lerp, norm, toVec3, type Vec3 } from '../geometry/vector.ts';
import { uprightRun } from '../motion/runs.ts';
import { NO_MARGINS } from '../safety/risk-check.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** Takes a vehicle that can hover straight up or down to its goal's height, where a slope would make it go round. */
export class Climb implements Behaviour {
  *propose({ snapshot: { context, visibility }, frame: { state }, search, target }: Situation): Generator<Proposal> {
    const { task, dynamics, scale } = context;
    if (task.vehicle.model !== 'multirotor' || state.speed > 0 || target.altitude !== undefined) return;
    const goal = untransform(target.position, search.check.surroundings.frame);
    const rise = Math.abs(goal[2] - state.z);
    const run = norm(goal[0] - state.x, goal[1] - state.y, 0);
    if (rise < scale || rise <= visibility.maxSlope * run) return;
    // Otherwise the way to the goal may lie at another height.
    const corner = toVec3(state).with(2, goal[2]) as Vec3;
    const pieces = Math.ceil(distance(corner, goal) / scale);
    for (let i = 1; i <= pieces; i++)
      if (search.check.roomAt(...lerp(corner, goal, i / pieces), NO_MARGINS) < 0) return;
    const states = uprightRun(state, goal[2], dynamics.model, target.speed);
    const says: Proposal['says'] = [
      'planned',
      `${goal[2] > state.z ? 'Climbing' : 'Diving'} ${rise.toFixed(1)} m on the spot`,
    ];
    yield { states, says, least: 'all', runsToEnd: true };
  }
}
