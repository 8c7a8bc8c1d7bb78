import { headingOfYaw } from '../geometry/pose.ts';
import { transform } from '../geometry/transform.ts';
import { distance, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { runAgainstCurrent } from '../motion/runs.ts';
import { MAX_RETRACED } from '../motion/trail.ts';
import { legToOpenWater, statesOf } from '../planning/open-water.ts';
import { findWayOut } from '../planning/way-out.ts';
import { isRefuge } from '../safety/budget.ts';
import { backTo } from './back-to.ts';
import { MIN_MOVE, type Behaviour, type Proposal, type Situation } from './behaviour.ts';

/** A cramped hull backs out after this many cycles of getting nowhere. */
const CRAMPED_STALLS = 2;
/** One that cannot turn on the spot backs by this many turning radii, and twice as far if that did not free it. */
const BACKED_RADII = 2;
/** A leg toward open water is sent for this many planning periods. */
const LEG_PERIODS = 4;

const TO_CLEAR_WATER: Proposal['says'] = ['contingency', 'Making for clear water by the least risky way'];

/** Takes the vehicle to a better place: one where it can stay, has room to turn, or will not be set onto anything. */
export class Recover implements Behaviour {
  private backed: { to: Vec3; by: number } | undefined;

  *propose(situation: Situation): Generator<Proposal> {
    const { snapshot, planStart, search, mustLeave, stalls } = situation;
    const { task, clearRisk } = snapshot.context;
    if (snapshot.set) return yield* this.toOpenWater(situation);
    // Waiting spends p_mission's budget. Without one, it need only keep to p_safe.
    const limit = task.pMission === undefined ? 1 - task.pSafe : clearRisk;
    const isIdleAtRisk = stalls > 0 && !search.isWithin(limit, planStart.beyond.at(-1)!, planStart.drift);
    if (mustLeave || isIdleAtRisk) yield* this.toClearWater(situation);
    if (stalls >= CRAMPED_STALLS) yield* this.toRoomToTurn(situation);
  }

  private *toClearWater(situation: Situation): Generator<Proposal> {
    const { snapshot, planStart, search, path, budget } = situation;
    const { obstacles, context } = snapshot;
    const way = findWayOut(
      snapshot,
      planStart,
      search,
      [path, planStart.trail.slice(-MAX_RETRACED).map(toVec3).reverse()],
      budget,
    );
    const astern = backTo(
      (pose) => obstacles.isWithin(context.clearRisk, pose) && isRefuge(obstacles, obstacles.begin(pose), budget),
      situation,
    );
    const common = { says: TO_CLEAR_WATER, runsToEnd: true };
    const onward: Proposal | undefined = way && { ...common, states: way.states, least: MIN_MOVE * context.scale };
    const back: Proposal | undefined = astern && { ...common, states: astern, least: 'all' };
    if (onward) yield { ...onward, least: 'all' };
    if (back) yield { ...back, waiver: 'own-track' };
    if (onward) yield onward;
    const riskOf = ({ states }: Proposal): number => {
      const belief = obstacles.begin(planStart.state, planStart.drift);
      for (const state of states.slice(1)) obstacles.moveTo(belief, state);
      return belief.totalRisk;
    };
    const overBudget = [onward, back].filter((each) => each !== undefined);
    for (const each of overBudget.sort((a, b) => riskOf(a) - riskOf(b)))
      yield { ...each, waiver: 'no-worse-than-staying' };
  }

  private *toRoomToTurn(situation: Situation): Generator<Proposal> {
    const { context, obstacles, visibility } = situation.snapshot;
    const { hull, limits } = context.task.vehicle;
    const { launchPlace } = visibility.trust;
    const common = { least: 'all', runsToEnd: true, onSent: () => visibility.blindCells.forget() } as const;
    const upstream = launchPlace && runAgainstCurrent(situation.planStart.state, launchPlace, context.dynamics.model);
    if (upstream) {
      const says: Proposal['says'] = [
        'contingency',
        'Backing up the current to where it was launched, for room to turn',
      ];
      yield { ...common, states: upstream, waiver: 'launch', says };
    }
    const here = toVec3(situation.planStart.beyond.at(-1)!);
    const step = BACKED_RADII * (limits.turningRadius ?? 0);
    const by = this.backed && distance(this.backed.to, here) < step ? 2 * this.backed.by : step;
    const hasRoom = ({ x, y, z }: MotionState): boolean =>
      distance([x, y, z], here) >= by && obstacles.isWithin(context.clearRisk, { x, y, z });
    const states = (hull || limits.turningRadius) && backTo(hasRoom, situation);
    if (!states) return;
    const says: Proposal['says'] = ['contingency', 'Backing out the way that it came, for room to turn'];
    const onSent = (): void => void ((this.backed = { to: toVec3(states.at(-1)!), by }), common.onSent());
    yield { ...common, states, waiver: 'own-track', says, onSent };
  }

  private *toOpenWater(situation: Situation): Generator<Proposal> {
    const { context, obstacles, set } = situation.snapshot;
    const { state } = situation.planStart;
    const zoneGap = (point: Vec3): number =>
      context.zones.clearance(...transform(point, obstacles.check.surroundings.frame));
    const least = Math.min(0, zoneGap(toVec3(state)));
    const leg = legToOpenWater(context, situation.nearby!, state, set!, (point) => zoneGap(point) >= least);
    if (!leg) return;
    const heading = Math.round(headingOfYaw(Math.atan2(leg.velocity[1], leg.velocity[0])));
    yield {
      states: statesOf(context, situation.planStart.state, leg, LEG_PERIODS * context.task.planner.period),
      waiver: 'no-worse-than-staying',
      says: ['contingency', `Making for more open water, on a course of ${heading}°`],
    };
  }
}
