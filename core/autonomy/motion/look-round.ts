import { wrapAngle } from '../geometry/vector.ts';
import { STEP, type MotionState } from './model.ts';
import type { VehicleSpec } from './vehicle.ts';

/** Radians. A sector wider than this is the full circle. */
const ALL_ROUND = 6;
/** Of the sector, the share on each side of its axis that a look counts on. A sweeping head seldom visits its edges. */
const HALF_SECTOR = 1 / 3;
/** Sweeps for which the vehicle waits at each heading. */
const DWELL_SWEEPS = 1.1;

export function seesAllRound({ sensor }: VehicleSpec): boolean {
  return sensor.sector > ALL_ROUND;
}

/** The states of a turn on the spot by `angle`, after `from`. */
export function turnBy(from: MotionState, angle: number, { limits }: VehicleSpec): MotionState[] {
  const steps = Math.ceil(Math.abs(angle) / (limits.maxTurnRate * STEP));
  return Array.from({ length: steps }, (_, i) => {
    const state = from.clone();
    state.yaw = wrapAngle(from.yaw + (angle * (i + 1)) / steps);
    return state;
  });
}

/** From `from`, turns on the spot that show the sensor each of `bearings`, and end facing `course`. All are yaws. */
export function lookRound(from: MotionState, bearings: number[], course: number, vehicle: VehicleSpec): MotionState[] {
  const { sensor } = vehicle;
  const states = [from];
  const dwell = (): number =>
    states.push(...new Array<MotionState>(Math.ceil((DWELL_SWEEPS * sensor.sweepTime) / STEP)).fill(states.at(-1)!));
  if (seesAllRound(vehicle) || vehicle.limits.turningRadius) return (dwell(), states);
  const half = HALF_SECTOR * sensor.sector;
  // Headings count from the course, and from here on are mirrored so that the vehicle starts on the low side.
  const side = wrapAngle(from.yaw - course) > 0 ? -1 : 1;
  let facing = side * wrapAngle(from.yaw - course);
  const turnTo = (heading: number): void => {
    states.push(...turnBy(states.at(-1)!, side * (heading - facing), vehicle));
    facing = heading;
  };
  let unseen = bearings.map((bearing) => side * wrapAngle(bearing - (sensor.mount?.yaw ?? 0) - course));
  while (unseen.length > 0) {
    const [low, high] = [Math.min(...unseen), Math.max(...unseen)];
    const heading = Math.min(low + half, Math.max(high - half, 0));
    turnTo(heading);
    dwell();
    unseen = unseen.filter((bearing) => bearing > heading + half + 1e-9);
  }
  turnTo(0);
  return states;
}
