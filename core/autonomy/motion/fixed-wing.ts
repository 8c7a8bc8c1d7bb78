import { clamp, norm, wrapAngle } from '../geometry/vector.ts';
import {
  approach,
  ATTITUDE_GAIN,
  glide,
  speedToMeet,
  STEP,
  stepsToSlow,
  type MotionLimits,
  type MotionModel,
} from './model.ts';

/** Goes where its nose points, in yaw and pitch. With a minimum speed it cannot stop, and ends in a loiter circle. */
export function fixedWing(limits: MotionLimits): MotionModel {
  const { minSpeed, maxSpeed, maxPitch, maxTurnRate, maxPitchRate } = limits;
  const mostTurn = maxTurnRate * STEP;
  const mostPitch = maxPitchRate * STEP;
  const mostChange = limits.maxAcceleration * STEP;
  const circleSteps = Math.ceil((2 * Math.PI) / mostTurn);
  return {
    limits,
    holdsZ: false,
    maxSlope: Math.tan(maxPitch),
    endings: minSpeed > 0 ? [1, -1] : [0],
    steer(state, control) {
      const dx = control.x - state.x;
      const dy = control.y - state.y;
      const dz = control.z - state.z;
      const range = norm(dx, dy, dz);
      const yawError = wrapAngle(Math.atan2(dy, dx) - state.yaw);
      const pitchError = clamp(Math.atan2(dz, norm(dx, dy, 0)), -maxPitch, maxPitch) - state.pitch;
      const meet = Math.min(speedToMeet(range, yawError, maxTurnRate), speedToMeet(range, pitchError, maxPitchRate));
      glide(
        state,
        approach(state.speed, clamp(Math.min(control.speed, meet), minSpeed, maxSpeed), mostChange),
        clamp(ATTITUDE_GAIN * yawError, -mostTurn, mostTurn),
        state.pitch + clamp(ATTITUDE_GAIN * pitchError, -mostPitch, mostPitch),
      );
    },
    end(state, ending) {
      const pitch = ending === 0 ? state.pitch : approach(state.pitch, 0, mostPitch);
      glide(state, approach(state.speed, minSpeed, mostChange), ending * mostTurn, pitch);
    },
    endingSteps(state) {
      const slowing = stepsToSlow(state.speed, limits);
      return minSpeed > 0 ? Math.max(slowing, Math.ceil(Math.abs(state.pitch) / mostPitch)) + circleSteps : slowing;
    },
    cornerSpeed: (radius) => maxTurnRate * radius,
  };
}
