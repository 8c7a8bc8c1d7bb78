import { norm, wrapAngle } from '../geometry/vector.ts';
import { crab } from './crabbing.ts';
import { STEP, type MotionModel, type MotionState } from './model.ts';
import { runUpstream } from './runs.ts';
import { uncheckedEnding } from './trajectory.ts';
import type { VehicleSpec } from './vehicle.ts';

/** Radians. A sector wider than this is the full circle. */
const ALL_ROUND = 6;
/** Of the sector, the share on each side of its axis that a look counts on. A sweeping head seldom visits its edges. */
const HALF_SECTOR = 1 / 3;
/** Sweeps for which the vehicle waits at each heading. */
const DWELL_SWEEPS = 1.1;
/** A hull in a current cannot dwell, so it counts on this share of the sector, and swings on for a sweep. */
const SWEPT_SECTOR = 0.45;
/** While it turns, it thrusts back toward its place at this many times its rate of turn. */
const RETURN_GAIN = 2;
/** The runs upstream that are tried, in units of the reach that must have been seen, or of this share of a half turn's drift. */
const [RUNS, DRIFT_SHARE] = [[2.4, 1.6, 1, 0.6, 0.3], 0.8];
const CIRCLES = [[2 * Math.PI], [-2 * Math.PI]];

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

/** `states`, and then lying still for some sweeps. */
export function dwell(states: MotionState[], { sensor }: VehicleSpec, sweeps: number = DWELL_SWEEPS): MotionState[] {
  return states.concat(new Array<MotionState>(Math.ceil((sweeps * sensor.sweepTime) / STEP)).fill(states.at(-1)!));
}

/** From `from`, turns on the spot that show the sensor each of `bearings`, and end facing `course`. All are yaws. */
export function lookRound(from: MotionState, bearings: number[], course: number, vehicle: VehicleSpec): MotionState[] {
  const { sensor } = vehicle;
  let states = [from];
  if (seesAllRound(vehicle) || vehicle.limits.turningRadius) return dwell(states, vehicle);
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
    states = dwell(states, vehicle);
    unseen = unseen.filter((bearing) => bearing > heading + half + 1e-9);
  }
  turnTo(0);
  return states;
}

/**
 * The turn of the sensor's sector that shows the furthest round of `bearings`, and as many others as it can. Undefined if that
 * would reach dead astern, which a Ping360 cannot sweep across by itself.
 */
export function sectorToShow(bearings: number[], from: MotionState, { sensor }: VehicleSpec): number | undefined {
  const aside = bearings.map((bearing) => wrapAngle(bearing - from.yaw - (sensor.mount?.yaw ?? 0)));
  const furthest = aside.reduce((most, each) => (Math.abs(each) > Math.abs(most) ? each : most));
  const turn = Math.max(0, Math.abs(furthest) - SWEPT_SECTOR * sensor.sector);
  return turn + sensor.sector / 2 < ALL_ROUND / 2 ? Math.sign(furthest) * turn : undefined;
}

/**
 * The ways in which a hull that is stemming a current can show its sensor each of `bearings`, best first. It is carried off
 * whenever it lies across the current, so it swings out and back, or else runs upstream by `lead` and turns right round.
 */
export function* turnsInCurrent(
  from: MotionState,
  bearings: number[],
  vehicle: VehicleSpec,
  hull: MotionModel,
  reach: number,
): Generator<Record<'lead' | 'states', MotionState[]>> {
  const { sensor, limits } = vehicle;
  const aside = bearings.map((bearing) => wrapAngle(bearing - (sensor.mount?.yaw ?? 0) - from.yaw));
  const swings = [1, -1].flatMap((side) => {
    const beyond = Math.max(...aside.map((angle) => side * angle)) - SWEPT_SECTOR * sensor.sector;
    return beyond > 0 ? side * (beyond + sensor.sweepTime * limits.maxTurnRate) : [];
  });
  // A head that goes to and fro has visited every bearing within two sweeps.
  if (swings.length === 0 || seesAllRound(vehicle))
    return yield { lead: [from], states: dwell(uncheckedEnding(from, hull), vehicle, 2) };
  const unit = Math.max(reach, (DRIFT_SHARE * norm(...hull.current!) * Math.PI) / limits.maxTurnRate);
  // Many hulls steer badly astern, so a look drifts where it would have to back, if there is room for that.
  for (const mayBack of [false, true]) {
    const turns = [[...swings, 0], ...CIRCLES].map((headings) => turnThrough(from, headings, hull, mayBack));
    for (const states of turns.sort((a, b) => a.length - b.length)) yield { lead: [from], states };
    for (const lead of RUNS.map((share) => runUpstream(from, share * unit, hull)))
      for (const circle of CIRCLES)
        yield { lead, states: [...lead.slice(0, -1), ...turnThrough(lead.at(-1)!, circle, hull, mayBack)] };
  }
}

/** `headings` count from the yaw of `from`. */
function turnThrough(from: MotionState, headings: number[], hull: MotionModel, mayBack: boolean): MotionState[] {
  const [{ limits }, current] = [hull, hull.current!];
  const gain = RETURN_GAIN * limits.maxTurnRate;
  const [states, state] = [[from], from.clone()];
  headings.forEach((heading, i) => {
    const angle = heading - (headings[i - 1] ?? 0);
    const steps = Math.ceil(Math.abs(angle) / (limits.maxTurnRate * STEP));
    for (let step = 0; step < steps; step++) {
      const [x, y] = [gain * (from.x - state.x), gain * (from.y - state.y)];
      const drifts = !mayBack && (x - current[0]) * Math.cos(state.yaw) + (y - current[1]) * Math.sin(state.yaw) < 0;
      crab(state, angle / steps, drifts ? current[0] : x, drifts ? current[1] : y, current, limits);
      states.push(state.clone());
    }
  });
  return [...states, ...uncheckedEnding(state, hull).slice(1)];
}
