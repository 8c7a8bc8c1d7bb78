import { turnToFace } from '../tasks/stay.ts';
import type { Goal } from '../tasks/task.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** Gives a vehicle that waits with no trajectory one that keeps it in its place. */
export class KeepPlace implements Behaviour {
  *propose({ planStart, isWaiting }: Situation): Generator<Proposal> {
    if (!isWaiting) return;
    yield { states: planStart.beyond, least: 'all' };
    yield { states: planStart.beyond, least: 'all', waiver: 'no-worse-than-staying' };
  }
}

/** Turns a vehicle that waits at a goal to the goal's heading. */
export class Face implements Behaviour {
  private givenUp: Goal | undefined;

  *propose({ snapshot: { context, obstacles }, planStart, target }: Situation): Generator<Proposal> {
    if (target.yaw === undefined || target === this.givenUp) return;
    const isCarried = context.dynamics.model.current !== undefined;
    const yaw = target.yaw - (obstacles.check.surroundings.frame.turn ?? 0);
    const turn = turnToFace(planStart.beyond.at(-1)!, { ...target, yaw }, context);
    if (turn.length > 0) yield { states: [...planStart.beyond, ...turn], least: 'all' };
    else if (!isCarried) return;
    const why = isCarried ? 'the hull must stem the current' : 'the hull has no room to turn';
    yield {
      states: planStart.beyond,
      least: 'all',
      says: ['contingency', `The heading cannot be kept: ${why}`],
      onSent: () => (this.givenUp = target),
    };
  }
}
