import { distance, toVec3 } from '../geometry/vector.ts';
import { MAX_RETRACED, withoutLoops } from '../motion/trail.ts';
import { backTo } from './back-to.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** The search gets this many cycles to find a way home. */
const SEARCHED_STALLS = 6;
/** The way is retraced by up to these multiples of the length to which the vehicle is usually committed. */
const STAGES = [2, 1, 4];

/** With no route home, goes back along the vehicle's own track for a stage, astern if it must. The search then tries again. */
export class Retrace implements Behaviour {
  *propose(situation: Situation): Generator<Proposal> {
    const { target, stalls, planStart, snapshot } = situation;
    if (!target.home || stalls < SEARCHED_STALLS) return;
    const says: Proposal['says'] = ['contingency', 'No route home is found yet, so it goes back along its own track'];
    // A hull goes astern, which takes its poses off the trail. Anything else may turn round, and so adds to it.
    const { task, scale, committedLength } = snapshot.context;
    const trail = task.vehicle.hull ? planStart.trail : withoutLoops(planStart.trail.slice(-MAX_RETRACED), scale);
    const [here, along] = [toVec3(planStart.state), { ...situation, planStart: { ...planStart, trail } }];
    for (const share of STAGES) {
      const states = backTo((pose) => distance(toVec3(pose), here) > share * committedLength, along);
      if (states) yield { states, says, waiver: 'own-track', least: 'all', runsToEnd: true };
    }
  }
}
