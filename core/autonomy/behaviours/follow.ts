import { startOf, type Behaviour, type Proposal, type Situation } from './behaviour.ts';

/** Without slowing for a closer look, a stretch of the plan may cost only this share of the budget. */
const HASTY_SHARE = 0.1;

/** Flies the plan. It slows before a tight place, so that it goes in on echoes from close by, which later ones will hardly move. */
export class Follow implements Behaviour {
  *propose({ route, snapshot, budget }: Situation): Generator<Proposal> {
    if (!route) return;
    const { limits, current } = snapshot.context.dynamics.model;
    const start = startOf(route, snapshot);
    if (limits.minSpeed === 0 && !current && budget < Infinity)
      yield { ...start, atMost: HASTY_SHARE * budget, isOneWay: true };
    yield start;
  }
}
