import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { Nearby } from '../planning/nearby.ts';
import { DRIFT_HORIZON } from '../planning/open-water.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { coursePlotted } from '../reporting/encounters.ts';
import type { CycleReport } from '../reporting/reports.ts';
import type { Snapshot } from '../safety/certificate.ts';

import type { CycleInput, Helm } from './helm.ts';

/** A vehicle that is adrift is steered afresh after this many planning periods. */
const ADRIFT_PERIODS = 2;

/** Keeps watch over a vehicle that is not flying its mission: one that is held, adrift, or driven by a pilot. */
export class PausedWatch {
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;
  private readonly helm: Helm;
  private adrift = { steerAt: -Infinity, isEvading: false };

  constructor(context: PlanningContext, map: CumulativeMap, helm: Helm) {
    this.context = context;
    this.map = map;
    this.helm = helm;
  }

  /** The vehicle is not adrift, or no longer. */
  endDrift(): void {
    this.adrift = { steerAt: -Infinity, isEvading: false };
  }

  /** What a pilot risks is not the mission's to pay for. Waiting is. */
  cycle({ lookAhead, paused, mayLeave, set }: CycleInput, amendment?: () => Partial<CycleReport>): void {
    const { context } = this;
    const { committer, navigation, arbiter } = this.helm;
    const { commitment } = committer;
    this.helm.router.leaveAt(-Infinity);
    const snapshot = this.helm.snapshot();
    const nearby = set || paused === 'adrift' ? new Nearby(context, this.map, navigation) : undefined;
    if (paused === 'piloted') committer.ledger.suspend(navigation.t);
    else this.helm.leaveAt(committer.recheck(navigation, snapshot, paused === 'held' && !!mayLeave));
    if (paused === 'adrift') this.steerAdrift(snapshot, nearby!);
    else if (mayLeave && committer.isUncertified) {
      const planStart = this.helm.planStartAfter(lookAhead, snapshot);
      if (!arbiter.busyWith)
        this.helm.act('held', { snapshot, planStart, search: this.helm.search(planStart.time, planStart.state) });
    }
    const way =
      paused === 'piloted' ? coursePlotted(navigation, context.task.vehicle) : commitment.ahead(navigation, 0);
    this.helm.report(snapshot, paused === 'held' && !set ? [] : [this.helm.measured], undefined, {
      paused: true,
      ...this.helm.reporter.encounters(snapshot, navigation, way),
      ...(paused !== 'adrift' && amendment?.()),
      contactIn: set && nearby!.along(navigation.position, set, DRIFT_HORIZON).contact,
      ...(this.adrift.isEvading && { evading: true }),
    });
  }

  private steerAdrift(snapshot: Snapshot, nearby: Nearby): void {
    const { context, adrift } = this;
    const { committer, navigation } = this.helm;
    const { commitment } = committer;
    const { t } = navigation;
    if (t < adrift.steerAt) return;
    // To start again from where the vehicle is would give up the ground that it is fighting to regain.
    const isClose = adrift.isEvading && (commitment.errorOf(navigation) ?? Infinity) < context.sightReach;
    const { start, states } = isClose ? commitment.ahead(navigation, 0) : { start: t, states: [this.helm.measured] };
    const planStart = committer.planStartAt(start, states[0], snapshot);
    this.helm.visibility.moveTo(planStart.state);
    const { chosen } = this.helm.act(
      'adrift',
      { snapshot, planStart, search: snapshot.obstacles, nearby },
      !adrift.isEvading,
    );
    const steerAt = chosen?.name === 'look' ? commitment.end : t + ADRIFT_PERIODS * snapshot.lookAhead;
    this.adrift = { steerAt, isEvading: chosen?.name === 'recover' };
  }
}
