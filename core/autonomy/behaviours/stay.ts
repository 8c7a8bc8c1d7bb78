import { turnToFace } from '../tasks/stay.ts';
import type { Goal } from '../tasks/task.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** Gives a vehicle that waits with no trajectory one that keeps it in its place. */
export class KeepPlace implements Behaviour {
  *propose({ frame, isWaiting }: Situation): Generator<Proposal> {
    if (!isWaiting) return;
    yield { states: frame.beyond, least: 'all' };
    yield { states: frame.beyond, least: 'all', waiver: 'no-worse-than-staying' };
  }
}

/** Turns a vehicle that waits at a goal to the goal's heading. */
export class Face implements Behaviour {
  private givenUp: Goal | undefined;

  *propose({ snapshot: { context, obstacles }, frame, target }: Situation): Generator<Proposal> {
    if (target.yaw === undefined || target === this.givenUp) return;
    const isCarried = context.dynamics.model.current !== undefined;
    const yaw = target.yaw - (obstacles.check.surroundings.frame.turn ?? 0);
    const turn = turnToFace(frame.beyond.at(-1)!, { ...target, yaw }, context);
    if (turn.length > 0) yield { states: [...frame.beyond, ...turn], least: 'all' };
    else if (!isCarried) return;
    const why = isCarried ? 'the hull must stem the current' : 'the hull has no room to turn';
    yield {
      states: frame.beyond,
      least: 'all',
      says: ['contingency', `The heading cannot be kept: ${why}`],
      onSent: () => (this.givenUp = target),
    };
  }
}
