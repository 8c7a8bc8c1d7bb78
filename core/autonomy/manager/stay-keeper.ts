import { add, distance, toVec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { Commitment } from './commitment.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Frame } from '../planning/frame.ts';
import type { Itinerary } from '../tasks/itinerary.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import type { RiskBudget } from './risk-budget.ts';
import { turnToFace } from '../tasks/stay.ts';
import type { Visibility } from '../safety/visibility.ts';

/** The manager's parts that a stay needs. */
interface Parts {
  context: PlanningContext;
  itinerary: Itinerary;
  commitment: Commitment;
  dispatcher: Dispatcher;
  visibility: Visibility;
  budget: RiskBudget;
  ports: ManagerPorts;
}

/** Turns and waits at a goal that asks for it, for as long as that is safe. */
export class StayKeeper {
  private readonly parts: Parts;
  private toldOfHeading: Itinerary['stay'];

  constructor(parts: Parts) {
    this.parts = parts;
  }

  /** Returns whether the vehicle is in its place, so that nothing need be planned. */
  cycle(navigation: Navigation, frame: Frame, guarding: Propagator): boolean {
    const { context, itinerary, commitment, dispatcher, ports } = this.parts;
    const { stay, target } = itinerary;
    if (!stay) return false;
    const rest = frame.beyond.at(-1)!;
    const why = this.whyNotStay(frame, guarding);
    if (why) {
      ports.decide('contingency', `The wait is cut short: ${why}`);
      return (stay.isCut = true);
    }
    if (distance(add(toVec3(rest), navigation.offset), target.position) >= target.radius) {
      stay.unsettle();
      return false;
    }
    if (target.yaw !== undefined && context.dynamics.model.current && this.toldOfHeading !== stay) {
      ports.decide('contingency', 'The heading cannot be kept: the hull must stem the current');
      this.toldOfHeading = stay;
    }
    const wanted = turnToFace(rest, target, context);
    const isBarred = context.task.vehicle.hull && wanted.length > 0 && !this.canSwing(rest, wanted, guarding);
    if (isBarred && this.toldOfHeading !== stay) {
      ports.decide('contingency', 'The heading cannot be kept: the hull has no room to turn');
      this.toldOfHeading = stay;
    }
    const turn = isBarred ? [] : wanted;
    if (turn.length > 0) stay.unsettle();
    // A vehicle with no trajectory is not steered back to its place.
    if (turn.length > 0 || commitment.isWaiting) dispatcher.sendFrom(frame, [...frame.beyond, ...turn]);
    else {
      const { start, states } = commitment.ahead(navigation, 0);
      stay.settle(start + STEP * (1 + states.findLastIndex(({ speed, yaw }) => speed > 0 || yaw !== rest.yaw)));
    }
    return true;
  }

  private canSwing(from: MotionState, turn: MotionState[], guarding: Propagator): boolean {
    const { visibility, context } = this.parts;
    return turn.every((state) => guarding.isWithin(context.clearRisk, state) && visibility.isSwingSeen(state, from));
  }

  private whyNotStay({ beyond }: Frame, guarding: Propagator): string | undefined {
    const limit = 1 - this.parts.context.task.pSafe;
    if (!guarding.isWithin(limit, beyond.at(-1)!) || guarding.check.trespass > limit)
      return 'the place does not meet p_safe';
    return this.parts.budget.allowance === 0 ? 'p_mission can spare no more for it' : undefined;
  }
}
