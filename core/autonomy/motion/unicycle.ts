import { clamp, wrapAngle } from '../geometry/vector.ts';
import {
  approach,
  ATTITUDE_GAIN,
  brake,
  glide,
  speedToMeet,
  STEP,
  stepsToSlow,
  type MotionLimits,
  type MotionModel,
} from './model.ts';

/** A second-order unicycle at constant z, such as a boat or a torpedo AUV. It can turn on the spot. */
export function unicycle(limits: MotionLimits): MotionModel {
  const mostTurn = limits.maxTurnRate * STEP;
  const mostChange = limits.maxAcceleration * STEP;
  return {
    limits,
    holdsZ: true,
    maxSlope: 0,
    endings: [0],
    steer(state, control) {
      const dx = control.x - state.x;
      const dy = control.y - state.y;
      const error = wrapAngle(Math.atan2(dy, dx) - state.yaw);
      const meet = speedToMeet(Math.sqrt(dx * dx + dy * dy), error, limits.maxTurnRate);
      const speed = approach(state.speed, Math.min(control.speed, limits.maxSpeed, meet), mostChange);
      glide(state, speed, clamp(ATTITUDE_GAIN * error, -mostTurn, mostTurn), 0);
    },
    end: (state) => brake(state, mostChange),
    endingSteps: (state) => stepsToSlow(state.speed, limits),
    cornerSpeed: (radius) => limits.maxTurnRate * radius,
  };
}
