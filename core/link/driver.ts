import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Estimates } from '../autonomy/estimation/estimates.ts';
import { Response } from '../autonomy/estimation/response.ts';
import { add, clamp, norm, subtract, wrapAngle } from '../autonomy/geometry/vector.ts';
import { steerToMake } from '../autonomy/motion/crabbing.ts';
import { BRISK, OVERDRIVE, overdriven, type Lags } from '../autonomy/motion/lag.ts';
import { dynamicsOf, type VehicleSpec } from '../autonomy/motion/vehicle.ts';
import { YAW_GAIN_RATIO } from './correction-gain.ts';
import type { Setpoint } from './streamer.ts';
import { Trim } from './trim.ts';

/** Velocities in the body's frame, and the rate of turn to the left. */
export type Twist = Record<(typeof AXES)[number], number>;

const AXES = ['ahead', 'left', 'up', 'turn'] as const;
export const STOP: Twist = { ahead: 0, left: 0, up: 0, turn: 0 };
/** After this many seconds without a report, the only twist that is sent is a stop. */
export const BLIND_LIMIT = 2;
/** Below about this share of its top speed, a hull gives up steering for its path, and keeps its heading. */
const STEERAGE = 0.1;
/** Each rate is taken to waver by at least this share of its limit. */
const WAVERING = 0.03;
/** A turn may bring a current of this share of the top speed round to the nose. */
const CURRENT_SHARE = 0.3;

/** Makes twists of setpoints, for a vehicle that takes no positions. It learns how slowly the vehicle obeys, and allows for that. */
export class Driver {
  private readonly vehicle: VehicleSpec;
  private readonly estimates: Estimates;
  private readonly isOverGround: boolean;
  private readonly trim: Trim | undefined;
  private readonly responses: Record<keyof Twist, Response>;
  private last: Navigation | undefined;

  /** With `isOverGround`, the vehicle is known to keep its speed over the ground. Otherwise that is learnt. */
  constructor(vehicle: VehicleSpec, estimates: Estimates, isOverGround: boolean = false) {
    const { limits, model } = (this.vehicle = vehicle);
    this.estimates = estimates;
    this.isOverGround = isOverGround;
    if (model === 'unicycle') this.trim = new Trim(limits, isOverGround);
    const noise = Math.hypot(WAVERING * limits.maxSpeed, Math.sqrt(dynamicsOf(vehicle).tracking.steady[2] / 2));
    const [ahead, left, up] = [0, 1, 2].map(() => new Response(noise));
    this.responses = { ahead, left, up, turn: new Response(WAVERING * limits.maxTurnRate) };
  }

  get lags(): Lags {
    const { ahead, left, up, turn } = this.responses;
    // Sideways and up, most orders answer noise, which passes for a short lag. So only a long one counts there.
    return { speed: Math.max(ahead.lag, ...[left.lag, up.lag].filter((lag) => lag > BRISK)), turn: turn.lag };
  }

  /** The twist that is then taken to have been sent. With `mustStop` it is zero. */
  drive(setpoint: Setpoint, mustStop: boolean = false): Twist {
    const { responses, vehicle } = this;
    const { t, navigation } = setpoint;
    if (navigation !== this.last) this.learn(navigation);
    const [wanted, twist] = [this.wanted(setpoint), { ...STOP }];
    for (const axis of AXES) {
      const limit = axis === 'turn' ? vehicle.limits.maxTurnRate : vehicle.limits.maxSpeed;
      const response = responses[axis];
      if (!mustStop) twist[axis] = overdriven(wanted[axis], response.expectedAt(t), response.lag, limit);
      response.told(t, twist[axis]);
    }
    if (!this.isOverGround) this.estimates.told(t, twist.ahead, responses.ahead.lag);
    return twist;
  }

  private learn(navigation: Navigation): void {
    const { last = navigation, responses } = this;
    const [dx, dy, up] = subtract(navigation.position, last.position);
    const turn = wrapAngle(navigation.yaw - last.yaw);
    const [cos, sin] = [Math.cos(last.yaw + turn / 2), Math.sin(last.yaw + turn / 2)];
    const moved: Twist = { ahead: dx * cos + dy * sin, left: dy * cos - dx * sin, up, turn };
    const doubt = CURRENT_SHARE * this.vehicle.limits.maxSpeed * Math.abs(turn);
    for (const axis of AXES) responses[axis].follow(navigation.t, moved[axis], axis === 'turn' ? 0 : doubt);
    if (this.vehicle.model === 'multirotor') responses.left.expectAtLeast(responses.ahead.lag);
    else responses.ahead.expectAtLeast(responses.turn.lag);
    this.last = navigation;
  }

  /** A vehicle that cannot move sideways steers toward its path instead. */
  private wanted(setpoint: Setpoint): Twist {
    const { model, limits } = this.vehicle;
    const { navigation, velocity, yawError, gain } = setpoint;
    const { current } = navigation;
    const [east, north, up] = add(velocity, setpoint.correction);
    const [cos, sin] = [Math.cos(setpoint.yaw - yawError), Math.sin(setpoint.yaw - yawError)];
    const sideways = model === 'multirotor';
    const speed = norm(...velocity);
    const steering = sideways ? 0 : speed ** 2 / (speed ** 2 + (STEERAGE * limits.maxSpeed) ** 2);
    const error = current
      ? wrapAngle(yawError + steerToMake(east - current[0], north - current[1], setpoint.yaw, limits))
      : yawError + steering * towardPath(setpoint);
    const most = OVERDRIVE * limits.maxTurnRate;
    return {
      ahead: east * cos + north * sin + (this.trim?.follow(navigation, setpoint.error, velocity) ?? 0),
      left: sideways ? north * cos - east * sin : 0,
      up,
      turn: clamp(setpoint.yawRate + YAW_GAIN_RATIO * gain * error, -most, most),
    };
  }
}

/** The turn from the path's own heading that makes good the correction across it. */
function towardPath({ velocity, correction: [east, north], yaw }: Setpoint): number {
  const way = velocity[0] * Math.cos(yaw) + velocity[1] * Math.sin(yaw) < 0 ? -1 : 1;
  return way * Math.atan2(north * Math.cos(yaw) - east * Math.sin(yaw), norm(...velocity));
}
