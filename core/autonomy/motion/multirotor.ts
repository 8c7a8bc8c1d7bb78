import { clamp, norm, wrapAngle } from '../geometry/vector.ts';
import {
  ATTITUDE_GAIN,
  moveAt,
  SLACK,
  STEP,
  stepsToSlow,
  type MotionLimits,
  type MotionModel,
  type MotionState,
} from './model.ts';

/** Accelerates in any direction, like a drone or an ROV, and turns its nose toward where it is going. */
export function multirotor(limits: MotionLimits): MotionModel {
  const mostTurn = limits.maxTurnRate * STEP;
  const mostChange = limits.maxAcceleration * STEP;

  function accelerate(state: MotionState, vx: number, vy: number, vz: number): void {
    const change = norm(vx - state.vx, vy - state.vy, vz - state.vz);
    const rest = change > mostChange * SLACK ? 1 - mostChange / change : 0;
    moveAt(state, vx + (state.vx - vx) * rest, vy + (state.vy - vy) * rest, vz + (state.vz - vz) * rest);
    state.speed = norm(state.vx, state.vy, state.vz);
  }

  return {
    limits,
    holdsZ: false,
    maxSlope: Infinity,
    endings: [0],
    steer(state, control) {
      const dx = control.x - state.x;
      const dy = control.y - state.y;
      const dz = control.z - state.z;
      const scale = Math.min(control.speed, limits.maxSpeed) / (norm(dx, dy, dz) || 1);
      accelerate(state, dx * scale, dy * scale, dz * scale);
      if (dx === 0 && dy === 0) return;
      const error = wrapAngle(Math.atan2(dy, dx) - state.yaw);
      state.yaw = wrapAngle(state.yaw + clamp(ATTITUDE_GAIN * error, -mostTurn, mostTurn));
    },
    end: (state) => accelerate(state, 0, 0, 0),
    endingSteps: (state) => stepsToSlow(state.speed, limits),
    cornerSpeed: (radius) => Math.sqrt(limits.maxAcceleration * radius),
  };
}
