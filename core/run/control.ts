import { norm } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Dispatch } from '../autonomy/reporting/reports.ts';
import { STEP, type MotionLimits } from '../autonomy/motion/model.ts';
import type { StateName } from '../events/events.ts';
import type { Clock } from '../link/clock.ts';
import type { Answer, Vehicle } from '../link/vehicle.ts';
import type { Outcome } from '../store/records.ts';
import { MAX_NAVIGATION_AGE } from './assumptions/assumptions.ts';
import type { Lack } from './failsafes.ts';
import { giveOrder, StandingOrder } from './orders.ts';
import { STATES, type Trigger } from './states.ts';

export interface RunEnding {
  outcome: Outcome;
  reason: string;
}

/** Why a vehicle is held. Only the operator lifts the operator's hold. */
export type HoldCause = Lack | 'checks' | 'operator' | 'planner' | 'settling' | 'stalled' | 'sticks';

/** Seconds that a stop is given beyond its braking time. */
const STOP_SLACK = 0.5;
/** Below this share of its top speed, a vehicle is at rest. */
const RESTING_SHARE = 0.25;
/** A vehicle that is taken over above this share of its top speed must come to rest before it is sent anywhere. */
const MOVING_SHARE = 0.5;

/** Once a link is back, an order has been tried over it within this many seconds. */
const TRIED_WITHIN = 6;

/** Who has the vehicle and what it has been told. It is the one place that commands it, and that changes the state. */
export class Control {
  state: StateName = 'watching';
  /** Counts the changes of state. */
  changes = 0;
  /** The mission goes on only while this is empty. */
  readonly holds = new Set<HoldCause>();
  readonly order: StandingOrder;
  flying: Dispatch | undefined;
  /** When the vehicle will have stopped after its last order, on its own clock. */
  restAt = -Infinity;
  /** As `restAt`, but an order to a vehicle that was not being moved leaves it as it is. */
  stillAt = -Infinity;
  /** How the run will end, once that is settled. */
  ending: RunEnding | undefined;
  private readonly vehicle: Vehicle;
  private readonly limits: MotionLimits;
  private readonly changed: () => void;
  private t = 0;
  private speed = 0;
  /** When the last trajectory that was called off would have stopped by itself. */
  private drivenUntil = -Infinity;
  private readonly clock: Clock;
  /** On the station's clock: when the vehicle was last heard, and since when without a break. */
  private heard = { at: -Infinity, since: 0 };

  constructor(vehicle: Vehicle, limits: MotionLimits, clock: Clock, changed: () => void) {
    this.vehicle = vehicle;
    this.limits = limits;
    this.changed = changed;
    this.clock = clock;
    this.order = new StandingOrder(vehicle, clock, changed);
  }

  get lag(): number {
    return this.vehicle.lag ?? 0;
  }

  /** Seconds ahead for which a trajectory has been acted on already. */
  get notice(): number {
    return this.lag + (this.vehicle.lead ?? 0);
  }

  /** When the trajectory being flown last moves. */
  get movesUntil(): number {
    const { flying } = this;
    return flying ? flying.start + (flying.states.findLastIndex(({ speed }) => speed > 0) + 1) * STEP : -Infinity;
  }

  /** A mission has been launched, and is not ending. */
  get isOnMission(): boolean {
    return this.can('finish') && this.state !== 'stopping';
  }

  /** Only the operator holds it, so it can see, and knows where it is. */
  get isHeldByChoice(): boolean {
    return this.state === 'holding' && !this.ending && this.holds.size === 1 && this.holds.has('operator');
  }

  /** For a command that comes too late. */
  get whyEnding(): string {
    return this.order.name === 'emergency' ? 'the Abort stands, and has yet to be confirmed' : 'the run is ending';
  }

  can(trigger: Trigger): boolean {
    return trigger in STATES[this.state].on;
  }

  /** Takes a stop that the vehicle has not confirmed as done, if it can be seen to be at rest. An Abort asks for more than rest. */
  navigation({ t, velocity }: Navigation): void {
    const isAfterGap = t - this.t > MAX_NAVIGATION_AGE;
    [this.t, this.speed] = [t, norm(...velocity)];
    // A vehicle that has not been heard, or has not heard its order, may still be on its trajectory.
    if (isAfterGap || (this.order.status && t < this.drivenUntil)) this.stillAt = this.stoppedBy();
    const now = this.clock.now();
    this.heard = { at: now, since: now - this.heard.at > MAX_NAVIGATION_AGE ? now : this.heard.since };
    if (now < this.heard.since + TRIED_WITHIN) return;
    if (this.order.status !== 'overdue' || t < this.restAt || this.speed > RESTING_SHARE * this.limits.maxSpeed) return;
    if ((this.state !== 'stopping' && this.state !== 'releasing') || this.order.name === 'emergency') return;
    this.ending!.reason += '; the vehicle did not confirm the order, but is at rest';
    this.order.withdraw();
    this.go(this.state === 'stopping' ? 'finish' : 'end');
  }

  launch(): void {
    this.holds.clear();
    [this.ending, this.flying, this.restAt] = [undefined, undefined, -Infinity];
    this.go('launch');
  }

  /** Takes the vehicle, which can change its mode and arm it. That is never repeated unasked. */
  engage(answer: Answer): void {
    this.go('engage');
    giveOrder(this.vehicle, 'engage', (error) => {
      if (this.state === 'engaging' && error) this.lose();
      else if (this.state === 'engaging') {
        if (this.speed > MOVING_SHARE * this.limits.maxSpeed && this.vehicle.coast)
          this.stillAt = this.restAt = this.stoppedBy();
        this.go('engaged');
        this.resumeIfFree();
      }
      answer(error);
    });
  }

  follow(dispatch: Dispatch): void {
    this.order.withdraw();
    this.flying = dispatch;
    this.vehicle.follow(dispatch);
    this.changed();
  }

  hold(cause: HoldCause, answer?: Answer): void {
    if (!this.can('stop')) return answer?.(new Error(this.whyEnding));
    this.holds.add(cause);
    if (this.state === 'piloted') return answer?.();
    this.brake('hold', answer);
    // A hold before control was first taken puts off the arming that the launch allowed, perhaps for long.
    this.go(this.state === 'launching' && cause === 'operator' ? 'lose' : 'hold');
  }

  lift(cause: HoldCause): void {
    this.holds.delete(cause);
    this.resumeIfFree();
    this.changed();
  }

  /** Call this while the vehicle is held, with whether it must be taken to open water. */
  setAdrift(isAdrift: boolean): void {
    if (isAdrift) this.go('drift');
    else if (this.state === 'adrift') {
      this.brake('hold');
      this.go('hold');
    }
  }

  /** Someone else has the vehicle. */
  lose(): void {
    this.order.withdraw();
    this.holds.add('operator');
    [this.flying, this.restAt] = [undefined, -Infinity];
    this.go('lose');
  }

  /** Ends the run once the vehicle has confirmed `order` and come to rest. */
  stop(ending: RunEnding, order: 'hold' | 'emergency', answer?: Answer): void {
    if (!this.can('stop') && this.state !== 'stopping') return answer?.(new Error('the run is ending'));
    const isOurs = this.state !== 'piloted';
    this.ending = { ...ending };
    this.go('stop');
    const confirmed: Answer = (error) => {
      answer?.(error);
      if (!error) this.go('finish');
    };
    if (isOurs) this.brake(order, confirmed);
    else confirmed();
  }

  /** Ends the run where the trajectory being flown ends. One that cannot stop is left on its circle. */
  finish(ending: RunEnding): void {
    if (!this.can('finish') || this.state === 'stopping') return;
    this.ending = { ...ending };
    this.restAt = this.limits.minSpeed > 0 ? this.t : Math.max(this.restAt, this.movesUntil);
    this.go('finish');
  }

  /** Gives up the vehicle after a run, and goes on listening. */
  release(): void {
    this.flying = undefined;
    this.go('release');
    this.order.give('release', (error) => error || this.go('end'));
  }

  private brake(order: 'hold' | 'emergency', answer?: Answer): void {
    this.restAt = this.stoppedBy();
    this.drivenUntil = Math.max(this.drivenUntil, this.movesUntil + this.lag);
    if (this.t < this.drivenUntil) this.stillAt = this.restAt;
    // A vehicle that cannot stop keeps to its trajectory, which ends in a circle.
    if (this.limits.minSpeed === 0) this.flying = undefined;
    this.order.give(order, answer);
  }

  private resumeIfFree(): void {
    if (this.holds.size === 0 && !this.ending) this.go('resume');
  }

  private stoppedBy(): number {
    const { maxSpeed, maxAcceleration } = this.limits;
    return this.t + this.lag + maxSpeed / maxAcceleration + STOP_SLACK;
  }

  private go(trigger: Trigger): void {
    const next = STATES[this.state].on[trigger];
    if (next) [this.state, this.changes] = [next, this.changes + 1];
    this.changed();
  }
}
