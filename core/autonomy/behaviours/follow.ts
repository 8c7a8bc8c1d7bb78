import { startOf, type Behaviour, type Proposal, type Situation } from './behaviour.ts';

/** Flies the plan. */
export class Follow implements Behaviour {
  *propose({ route, snapshot }: Situation): Generator<Proposal> {
    if (route) yield startOf(route, snapshot);
  }
}
