import { distance, toVec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import type { Belief } from '../planning/belief.ts';
import type { Propagator } from '../planning/propagator.ts';
import { watchCoast } from '../safety/coast.ts';
import type { Look } from './look-in-current.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { safePrefix, type Prefix } from './safe-prefix.ts';
import { levelRun } from './stand-off.ts';
import type { Visibility } from '../safety/visibility.ts';

/** Sweeps for which a hull lies still before it first moves or turns, and at the end of a turn that is cut short. */
const STILL_SWEEPS = 2;
/** It eases ahead by this many times the reach that must have been seen. That puts its stern in water that was in view. */
const EASE_REACHES = 1.6;
/** A shorter run than this share of the map's scale is not worth making. */
const MIN_RUN = 0.5;
/** Times that it may ease ahead. */
const MAX_EASES = 2;

/**
 * A turn on the spot swings a hull's ends, so it is checked like any move. At launch nothing beside the hull has been seen,
 * so it first eases straight ahead. Only if it cannot, and has seen nothing within its swing, does it take that on trust.
 */
export class HullLook {
  private readonly context: PlanningContext;
  private readonly visibility: Visibility;
  private looks = 0;
  private eases = 0;

  constructor(context: PlanningContext, visibility: Visibility) {
    this.context = context;
    this.visibility = visibility;
  }

  /** What is sent in place of `turn`, which starts at `start`. */
  inPlaceOf(turn: MotionState[], start: Belief, guarding: Propagator): Look {
    const { context, visibility } = this;
    const { state, drift } = start;
    const isLaunch = visibility.trust.launchPlace !== undefined;
    const check = (states: MotionState[], allows: (at: MotionState) => boolean): Prefix =>
      safePrefix(guarding.begin(state, drift), states, guarding, () => {
        const canCoast = watchCoast(context, guarding);
        return (at, belief) => allows(at) && canCoast(at, belief);
      });
    const isSeen = (at: MotionState): boolean => visibility.isSwingSeen(at, state);
    const seen = check(turn, isSeen);
    if (!seen.blocked) return { states: turn };
    if (this.looks++ === 0) return { states: this.stillAfter([state]), isLeadIn: true };
    const hasRoom = ({ x, y, z }: MotionState): boolean => guarding.isWithin(context.clearRisk, { x, y, z });
    const hadRoom = hasRoom(state);
    if (isLaunch && this.eases < MAX_EASES && (!hadRoom || this.looks === 2)) {
      const ahead = Math.max(0, context.task.vehicle.sensor.mount?.position[0] ?? 0);
      const run = levelRun(state, state.yaw, EASE_REACHES * context.sightReach + ahead, context.dynamics.model);
      // It does not give up room to turn that it has.
      const { states } = check(run, (at) => isSeen(at) && (hasRoom(at) || !hadRoom));
      if (states && distance(toVec3(state), toVec3(states.at(-1)!)) > MIN_RUN * context.scale) {
        this.eases++;
        return { states, isLeadIn: true };
      }
    }
    // Something seen within the swing may go on beside the hull, so then nothing is trusted.
    const allows = isLaunch && hadRoom ? (): boolean => true : isSeen;
    if (!check(turn, allows).blocked) return { states: turn };
    // A turn that cannot be finished shows little, and is not worth going to the limit of risk for.
    const most = Math.max(context.clearRisk, guarding.begin(state, drift).risk);
    const { states = [state] } = check(turn, (at) => allows(at) && guarding.isWithin(most, at, drift));
    return { states: this.stillAfter(states), isCramped: !hadRoom };
  }

  private stillAfter(states: MotionState[]): MotionState[] {
    const steps = Math.ceil((STILL_SWEEPS * this.context.task.vehicle.sensor.sweepTime) / STEP);
    return [...states, ...new Array<MotionState>(steps).fill(states.at(-1)!)];
  }
}
