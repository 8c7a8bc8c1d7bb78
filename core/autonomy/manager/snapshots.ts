import type { Navigation } from '../estimation/navigation.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { MotionState } from '../motion/model.ts';
import { searchedIn, viewOf } from '../planning/map-views.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Propagator } from '../planning/propagator.ts';
import { trafficRiskOf } from '../reporting/encounters.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { Escape } from '../safety/escape.ts';
import type { Visibility } from '../safety/visibility.ts';

/** Risks below both of these are priced at a quick bound: a chance, and a share of clear water's. */
const [NEGLIGIBLE, NEGLIGIBLE_SHARE] = [1e-7, 0.01];

/** To a search, the whole of its budget is worth a detour of this many times the map's scale. */
const BUDGET_SCALES = 40;
/**
 * A search prices as the verifier does for this share of a cycle's length, doubled at each refusal up to this many times.
 * More would turn the vehicle from gaps that a closer look shows to be open.
 */
const [EXACT_SHARE, MAX_DOUBLINGS] = [0.25, 5];
/** Far along a plan and clear of everything, its risk is assessed at least once in this many times the map's scale. */
const COARSE_SCALES = 2;
/** From this many refusals on, it counts the age of what is near. */
const TRUSTED_REFUSALS = 2;

interface SearchTerms {
  from: MotionState;
  riskBudget: number;
  /** The error that plans must leave room for, m, while that is more than the profile's. */
  trackingSigma: number | undefined;
  /** Routes in a row that the verifier has found too risky to set off on. */
  refusals: number;
}

/** Takes the map as it is seen from the vehicle's present pose: for the verifier, and for the search. */
export class Snapshots {
  private readonly context: PlanningContext;
  private readonly map: CumulativeMap;
  private readonly visibility: Visibility;
  private readonly escapes = { verifier: new Escape(), search: new Escape() };

  constructor(context: PlanningContext, map: CumulativeMap, visibility: Visibility) {
    this.context = context;
    this.map = map;
    this.visibility = visibility;
  }

  /** `reference` is where the vehicle should be now. What is sent counts on no fix, and on seeing no wall again. */
  take(navigation: Navigation, reference: MotionState, terms: Pick<Snapshot, 'lookAhead' | 'set'>): Snapshot {
    const { context, map, visibility } = this;
    const view = viewOf(map, map.solids, context, navigation);
    const precision = Math.min(NEGLIGIBLE, NEGLIGIBLE_SHARE * context.clearRisk);
    const obstacles = context.propagator(view, { riskBudget: Infinity, driftHorizon: Infinity, precision });
    this.escapes.verifier.bind(obstacles, reference);
    const traffic = trafficRiskOf(map.tracks, navigation.t, context.task.vehicle);
    return { context, obstacles, visibility, traffic, ...terms };
  }

  forSearch(
    navigation: Navigation,
    reference: MotionState,
    { from, riskBudget, trackingSigma, refusals }: SearchTerms,
  ): Propagator {
    const { context, map, visibility } = this;
    const ahead = EXACT_SHARE * context.cycleLength * 2 ** Math.min(refusals, MAX_DOUBLINGS);
    // Until the verifier says otherwise, a look is counted on to freshen what is near.
    const since = refusals < TRUSTED_REFUSALS ? map.submaps.length - 1 : 0;
    const view = viewOf(map, searchedIn(map, context, from, { ahead, since }), context, navigation);
    const trackingVariance = trackingSigma && trackingSigma ** 2;
    const search = context.propagator(
      { ...view, blind: visibility.blindCells.asObstacles(), trackingVariance, biasAhead: ahead },
      {
        riskBudget,
        riskCost: (BUDGET_SCALES * context.scale) / riskBudget,
        berth: context.berth,
        coarse: { from: context.cycleLength, stride: COARSE_SCALES * context.scale },
        driftHorizon: context.driftHorizon(navigation.localised?.fixLength),
        ...visibility.rules,
      },
    );
    this.escapes.search.bind(search, reference);
    return search;
  }
}
