import { headingOfYaw } from '../geometry/pose.ts';
import { add, norm, wrapAngle, type Point, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import { measuredState } from '../motion/vehicle.ts';
import type { Propagator } from '../planning/propagator.ts';
import { watchCoast } from '../safety/coast.ts';
import type { Commitment } from './commitment.ts';
import { seesAllRound, turnBy } from '../motion/look-round.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { Nearby } from '../planning/nearby.ts';
import { legToOpenWater, statesOf } from '../planning/open-water.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { safePrefix } from './safe-prefix.ts';
import type { Visibility } from '../safety/visibility.ts';

/** A leg is chosen again after this many planning periods. Twice as much of it is sent. */
const RENEWAL_PERIODS = 2;
/** Of the sensor's sector, the share on each side of its axis within which the way of the drift counts as watched. */
const WATCHED_SECTOR = 0.25;

/** Takes a held vehicle that cannot keep its place toward the most open water that it can reach. */
export class Evasion {
  /** It has somewhere better to be. */
  isUnderWay = false;
  private renewAt = -Infinity;
  private readonly context: PlanningContext;
  private readonly commitment: Commitment;
  private readonly visibility: Visibility;
  private readonly ports: ManagerPorts;

  constructor(context: PlanningContext, commitment: Commitment, visibility: Visibility, ports: ManagerPorts) {
    this.context = context;
    this.commitment = commitment;
    this.visibility = visibility;
    this.ports = ports;
  }

  reset(): void {
    [this.isUnderWay, this.renewAt] = [false, -Infinity];
  }

  /** Every way may be over the limit of risk, so only sight, the zones and the coast bind what is sent. */
  cycle(navigation: Navigation, set: Vec3, nearby: Nearby, guarding: Propagator, lookAhead: number): void {
    const { context, visibility } = this;
    if (navigation.t < this.renewAt) return;
    const renewal = RENEWAL_PERIODS * Math.max(lookAhead, context.task.planner.period);
    this.renewAt = navigation.t + renewal;
    const from = this.startOf(navigation);
    const zoneGap = (point: Vec3): number => context.zones.clearance(...add(point, navigation.offset));
    const leastZoneGap = Math.min(0, zoneGap(navigation.position));
    const leg = legToOpenWater(context, nearby, from, set, (point) => zoneGap(point) >= leastZoneGap);
    if (leg && !this.isUnderWay) {
      const heading = Math.round(headingOfYaw(Math.atan2(leg.velocity[1], leg.velocity[0])));
      this.ports.decide('contingency', `Making for more open water, on a course of ${heading}°`);
    }
    this.isUnderWay = leg !== undefined;
    if (!leg) return this.lookDownstream(navigation, from, set, guarding);
    visibility.moveTo(from);
    guarding.rules.retreating = true;
    const isSeen = (point: Point): boolean => visibility.unseenAt(point, from).length === 0;
    const { states } = safePrefix(guarding.begin(from), statesOf(context, from, leg, 2 * renewal), guarding, () => {
      const [isInSight, canCoast] = [visibility.watch(from), watchCoast(context, guarding, isSeen)];
      return (at, belief) => isInSight(at) && canCoast(at, belief);
    });
    if (states) this.commitment.send({ start: navigation.t, states }, Infinity);
  }

  /** To start again from where the vehicle is would give up the ground that it is fighting to regain. */
  private startOf(navigation: Navigation): MotionState {
    const { commitment, context } = this;
    const isClose = (commitment.errorOf(navigation) ?? Infinity) < context.sightReach;
    return this.isUnderWay && isClose
      ? commitment.ahead(navigation, 0).states[0]
      : measuredState(navigation, context.task.vehicle);
  }

  /** Nothing can be said of where the vehicle is being set until the sensor has been turned that way. */
  private lookDownstream(
    { t, current }: Navigation,
    from: MotionState,
    [east, north]: Vec3,
    guarding: Propagator,
  ): void {
    // A hull that must stem a current cannot turn away from it.
    const { vehicle } = this.context.task;
    if (current || vehicle.limits.turningRadius) return;
    const turn = wrapAngle(Math.atan2(north, east) - from.yaw - (vehicle.sensor.mount?.yaw ?? 0));
    const isWatched = seesAllRound(vehicle) || Math.abs(turn) < WATCHED_SECTOR * vehicle.sensor.sector;
    if (isWatched || norm(east, north, 0) === 0 || t < this.commitment.end) return;
    const still = Object.assign(from.clone(), { speed: 0, vx: 0, vy: 0, vz: 0 });
    const states = [still, ...turnBy(still, turn, vehicle)];
    if (vehicle.hull && safePrefix(guarding.begin(still), states, guarding).blocked) return;
    this.commitment.send({ start: t, states }, Infinity);
  }
}
