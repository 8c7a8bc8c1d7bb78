import { untransform } from '../geometry/transform.ts';
import { norm, toVec3, type Vec3 } from '../geometry/vector.ts';
import { uprightRun } from '../motion/runs.ts';
import { isLineClear } from '../tasks/height-change.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** Takes a vehicle that can hover straight up or down to its goal's height, where a slope would make it go round. */
export class Climb implements Behaviour {
  *propose({
    snapshot: { context, visibility },
    planStart: { state },
    search,
    target,
  }: Situation): Generator<Proposal> {
    const { task, dynamics, scale } = context;
    if (task.vehicle.model !== 'multirotor' || state.speed > 0 || target.altitude !== undefined) return;
    const goal = untransform(target.position, search.check.surroundings.frame);
    const rise = Math.abs(goal[2] - state.z);
    const run = norm(goal[0] - state.x, goal[1] - state.y, 0);
    if (rise < scale || rise <= visibility.maxSlope * run) return;
    // Otherwise the way to the goal may lie at another height.
    const corner = toVec3(state).with(2, goal[2]) as Vec3;
    if (!isLineClear(search.check, toVec3(state), corner, scale) || !isLineClear(search.check, corner, goal, scale))
      return;
    const states = uprightRun(state, goal[2], dynamics.model, target.speed);
    const verb = goal[2] > state.z ? 'Climbing' : 'Diving';
    const says: Proposal['says'] = ['planned', `${verb} ${rise.toFixed(1)} m on the spot`];
    yield { states, says, least: 'all', runsToEnd: true };
    if (visibility.trust.spot.levelOnly)
      yield { states, says: ['planned', `${verb} on the spot, as far as it has seen`], least: scale, runsToEnd: true };
  }
}
