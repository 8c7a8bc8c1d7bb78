import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Surroundings } from '../safety/risk-check.ts';
import type { Commitment } from './commitment.ts';
import { trafficRiskOf } from '../reporting/encounters.ts';
import { Escape } from '../safety/escape.ts';
import { searchedIn, viewOf, type Views } from '../planning/map-views.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Retreat } from './retreat.ts';

/** What one cycle's search must keep to. */
interface SearchTerms extends Pick<Surroundings, 'blind'> {
  riskBudget: number;
  /** It must go round the guessed solids too. */
  isWary: boolean;
  /** Metres, if more than the profile's. */
  trackingSigma: number | undefined;
}

/** Makes the risk checks of the map as it is seen from the vehicle's present pose, each with what is left of its escape. */
export class ViewMaker {
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;
  private readonly commitment: Commitment;
  private readonly retreat: Retreat;
  private readonly escapes = { planning: new Escape(), guarding: new Escape() };

  constructor(context: PlanningContext, map: CumulativeMap, commitment: Commitment, retreat: Retreat) {
    this.context = context;
    this.map = map;
    this.commitment = commitment;
    this.retreat = retreat;
  }

  solids(navigation: Navigation): Partial<Surroundings> {
    return viewOf(this.map, this.map.solids, this.context, navigation);
  }

  guarding(navigation: Navigation, solids: Partial<Surroundings> = this.solids(navigation)): Propagator {
    const rules = { riskBudget: Infinity, driftHorizon: Infinity, retreating: this.retreat.isUnderWay };
    const guarding = this.context.propagator(solids, rules);
    this.escapes.guarding.bind(guarding, this.reference(navigation));
    return guarding;
  }

  all(
    navigation: Navigation,
    solids: Partial<Surroundings>,
    { riskBudget, isWary, trackingSigma, blind }: SearchTerms,
  ): Views {
    const { map, context } = this;
    const searched = isWary ? solids : viewOf(map, searchedIn(map, context), context, navigation);
    const trackingVariance = trackingSigma && trackingSigma ** 2;
    const planning = context.propagator(
      { ...searched, blind, trackingVariance, biasAhead: context.committedLength },
      { riskBudget, berth: context.berth },
    );
    this.escapes.planning.bind(planning, this.reference(navigation));
    const traffic = trafficRiskOf(map.tracks, navigation.t, context.task.vehicle);
    return { planning, guarding: this.guarding(navigation, solids), traffic };
  }

  /** Where the vehicle should be now. */
  private reference(navigation: Navigation): MotionState {
    return this.commitment.ahead(navigation, 0).states[0];
  }
}
