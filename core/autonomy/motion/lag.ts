import { clamp } from '../geometry/vector.ts';
import type { MotionLimits } from './model.ts';

/** The time constants with which a vehicle's speed and its rate of turn follow what it is told, s. */
export interface Lags {
  speed: number;
  turn: number;
}

/** A vehicle that lags by more than this many seconds is told more than is wanted, so that it responds as if by this. */
export const BRISK = 0.4;
/** It is told at most this multiple of its limits. */
export const OVERDRIVE = 1.5;
/** A plan's acceleration may take this share of the top speed to overcome the lag. */
const SPEED_SHARE = 0.4;
/** A plan's turns begin at once, and a real one cannot. So plans turn no faster than it can reach in this many seconds. */
const TURN_WITHIN = 0.9;
/** Limits come down in steps of this ratio, so that each small change in the estimate does not outdate the plan. */
const NOTCH = 0.8;

/** What to tell a vehicle that is making `present`, so that it comes briskly to `wanted`. */
export function overdriven(wanted: number, present: number, lag: number, limit: number): number {
  if (lag <= BRISK) return wanted;
  const most = Math.max(OVERDRIVE * limit, Math.abs(wanted));
  return clamp(present + ((wanted - present) * lag) / BRISK, -most, most);
}

/** The limits within which a vehicle with these lags can keep to a plan. */
export function limitsWith({ speed, turn }: Lags, limits: MotionLimits): MotionLimits {
  const notched = (share: number): number => NOTCH ** Math.max(0, Math.round(Math.log(share) / Math.log(NOTCH)));
  const { maxSpeed, maxAcceleration, maxTurnRate } = limits;
  return {
    ...limits,
    maxAcceleration:
      maxAcceleration * (speed > BRISK ? notched((SPEED_SHARE * maxSpeed) / speed / maxAcceleration) : 1),
    maxTurnRate: maxTurnRate * notched(OVERDRIVE * (1 - Math.exp(-TURN_WITHIN / turn))),
  };
}
