import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { distance, RADIANS_PER_DEGREE, toVec3, wrapAngle } from '../autonomy/geometry/vector.ts';
import type { MotionState } from '../autonomy/motion/model.ts';
import { stateAt } from '../autonomy/motion/trajectory.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import { asClause } from '../events/describe-event.ts';
import type { Vehicle } from '../link/vehicle.ts';
import type { Control } from './control.ts';
import type { StatusLog } from './status-log.ts';
import { UNTIL_NEXT_CYCLE } from './warnings.ts';

/** A vehicle is still within the first many sigmas of tracking error, and left behind beyond the second, plus these metres. */
const [STILL_SIGMAS, BEHIND_SIGMAS, SLACK] = [3, 5, 0.02];
/** Likewise for its heading, rad. */
const [STILL_TURN, BEHIND_TURN] = [5, 30].map((degrees) => degrees * RADIANS_PER_DEGREE);
/** It is given this many of its seconds to obey, and this many of ours once left behind, in case the station was what stalled. */
const [TOLD_FOR, BEHIND_FOR] = [3, 1];
/** Seconds for which one that fails only to turn is borne with. A boat with a rudder turns once it has way on. */
const UNTURNED_FOR = 20;
/** Seconds for which it may be sent nowhere before the operator is owed a reason. */
const IDLE_FOR = 8;
/** Seconds after which a fault of the ranges is taken to keep it where it is for good. A slow sonar's first looks take less. */
const BLIND_FOR = 50;

const CHECK_IT = 'check that it is powered, and free to move';

/** Why the mission cannot go on. If the vehicle `mayBeDeaf`, that is the reason only if it answers an order. */
export interface Stall {
  reason: string;
  mayBeDeaf?: boolean;
}

/** Where a vehicle was when it was first told to move, and since when on our clock it has been left behind. */
interface Rest {
  navigation: Navigation;
  behindSince: number;
  hasFailedToMove: boolean;
}

/** Says why a vehicle that is on a mission does not move, whether it has been told to or not. */
export class StallWatch {
  /** The last decision, if it was that there is no route. */
  noPlan: string | undefined;
  private readonly sigma: number;
  private readonly vehicle: Vehicle;
  private rest: Rest | undefined;
  private reference: MotionState | undefined;
  /** When it was last told to move or turn, and to move. */
  private toldAt: number | undefined;
  private sentAt: number | undefined;

  constructor({ trackingSigma }: VehicleSpec, vehicle: Vehicle) {
    this.sigma = trackingSigma;
    this.vehicle = vehicle;
  }

  /** Raises the alerts, and returns why the mission cannot go on, if so. `whyBlind` says why the sensor shows no way ahead. */
  navigation(
    navigation: Navigation,
    wall: number,
    control: Control,
    log: StatusLog,
    whyBlind: () => string | undefined,
  ): Stall | undefined {
    const { t } = navigation;
    const reference = control.flying && stateAt(control.flying, t);
    const isTold = !!reference && (reference.speed > 0 || reference.yaw !== (this.reference ?? reference).yaw);
    this.reference = reference;
    this.toldAt = isTold ? t : (this.toldAt ?? t);
    this.sentAt = reference?.speed ? t : (this.sentAt ?? t);
    this.follow(navigation, wall, isTold ? reference : undefined);

    const { rest, vehicle } = this;
    if (rest && wall > rest.behindSince + BEHIND_FOR && t > rest.navigation.t + TOLD_FOR + control.lag) {
      if (rest.hasFailedToMove || t > rest.navigation.t + UNTURNED_FOR) return unmoved(vehicle);
      const advice = asClause(vehicle.whyStill ?? `its commands may not be reaching it. If they are, ${CHECK_IT}`);
      return void log.raise('stuck', `The vehicle does not move as it is told: ${advice}.`, UNTIL_NEXT_CYCLE, 'stuck');
    }
    // Turning to look gets it nowhere, if the ranges cannot show space to be free.
    const fault = t > this.sentAt + IDLE_FOR ? vehicle.rangesFault : undefined;
    const why = fault ?? (t > this.toldAt + IDLE_FOR ? (whyBlind() ?? this.noPlan) : undefined);
    if (why) log.raise('idle', `The vehicle is not being sent anywhere: ${asClause(why)}.`, UNTIL_NEXT_CYCLE, 'idle');
    return fault && t > this.sentAt + BLIND_FOR
      ? { reason: `the vehicle cannot be sent anywhere: ${asClause(fault)}` }
      : undefined;
  }

  /** Call this while it is not meant to be getting anywhere. */
  forget(): void {
    this.rest = this.reference = this.toldAt = this.sentAt = undefined;
  }

  /** `told` is where it should be, if that is changing. */
  private follow(navigation: Navigation, wall: number, told: MotionState | undefined): void {
    const { position, yaw, current } = navigation;
    const isBeyond = (place: Navigation['position'], sigmas: number): boolean =>
      distance(place, position) > sigmas * this.sigma + SLACK;
    const turnTo = (other: number): number => Math.abs(wrapAngle(other - yaw));
    const from = this.rest?.navigation;
    // One that is only told to turn shakes about its place, which is no sign that it obeys.
    if (!from || isBeyond(from.position, told?.speed ? STILL_SIGMAS : BEHIND_SIGMAS) || turnTo(from.yaw) > STILL_TURN)
      this.rest = told && { navigation, behindSince: Infinity, hasFailedToMove: false };
    const { rest } = this;
    if (!rest || !told) return;
    // A current can hold back a vehicle that is doing all it is told.
    rest.hasFailedToMove ||= !current && isBeyond(toVec3(told), BEHIND_SIGMAS);
    if (rest.hasFailedToMove || turnTo(told.yaw) > BEHIND_TURN) rest.behindSince = Math.min(rest.behindSince, wall);
  }
}

export function unmoved({ whyStill }: { whyStill?: string }): Stall {
  return { reason: `the vehicle does not move as it is told: ${asClause(whyStill ?? CHECK_IT)}`, mayBeDeaf: true };
}
