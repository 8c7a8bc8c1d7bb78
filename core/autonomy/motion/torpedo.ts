import { clamp, norm, wrapAngle } from '../geometry/vector.ts';
import { fixedWing } from './fixed-wing.ts';
import { approach, ATTITUDE_GAIN, brake, glide, STEP, type MotionLimits, type MotionModel } from './model.ts';

/** A point that lies within this share of a turning circle's radius from its centre cannot be met by turning toward it. */
const INSIDE_SHARE = 0.7;

/** Steers by fins, so it turns and pitches only as it moves, and no more tightly than its turning circle. */
export function torpedo(limits: MotionLimits): MotionModel {
  const { minSpeed, maxSpeed, maxPitch, maxTurnRate, maxPitchRate, turningRadius = 0 } = limits;
  const mostChange = limits.maxAcceleration * STEP;
  const circling = fixedWing({ ...limits, maxTurnRate: Math.min(maxTurnRate, minSpeed / turningRadius || Infinity) });
  return {
    ...circling,
    limits: minSpeed > 0 ? circling.limits : limits,
    steer(state, control) {
      const [dx, dy, dz] = [control.x - state.x, control.y - state.y, control.z - state.z];
      const run = norm(dx, dy, 0);
      const yawError = wrapAngle(Math.atan2(dy, dx) - state.yaw);
      const pitchError = clamp(Math.atan2(dz, run), -maxPitch, maxPitch) - state.pitch;
      const fromCentre = norm(run * Math.cos(yawError), run * Math.abs(Math.sin(yawError)) - turningRadius, 0);
      const speed = approach(state.speed, clamp(control.speed, minSpeed, maxSpeed), mostChange);
      const bend = (Math.min(speed, state.speed) * Math.cos(state.pitch) * STEP) / turningRadius;
      const [mostTurn, mostPitch] = [Math.min(maxTurnRate * STEP, bend), Math.min(maxPitchRate * STEP, bend)];
      glide(
        state,
        speed,
        fromCentre < INSIDE_SHARE * turningRadius ? 0 : clamp(ATTITUDE_GAIN * yawError, -mostTurn, mostTurn),
        state.pitch + clamp(ATTITUDE_GAIN * pitchError, -mostPitch, mostPitch),
      );
    },
    end: minSpeed > 0 ? circling.end : (state) => brake(state, mostChange),
    // Slowing does not tighten its turn.
    cornerSpeed: (radius) => maxTurnRate * Math.max(radius, turningRadius),
  };
}
