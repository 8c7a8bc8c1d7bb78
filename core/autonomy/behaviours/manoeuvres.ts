import { clamp, distance, norm, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';

/** What the vehicle does for `seconds`, before it goes on along its route. */
export interface Manoeuvre {
  /** The yaw that it steers for. Without one, it keeps to its route. */
  course?: number;
  /** A share of its top speed. */
  pace: number;
  seconds: number;
  /** After that, it waits until this many seconds from the start. */
  until?: number;
}

const COURSES = 24;
/** Shares of the horizon for which a course is held, or the vehicle slows. */
const DURATIONS = [0.15, 0.3, 0.55, 1];
const PACES = [0, 0.3, 0.6];

/** A short step aside may be followed by a wait until this share of the horizon. Else it would run along beside a crossing craft. */
const [STEPS_ASIDE, WAIT_UNTIL] = [[0.15, 0.3], 0.7];

export function manoeuvresOver(horizon: number): Manoeuvre[] {
  const courses = Array.from({ length: COURSES }, (_, i) => wrapAngle((2 * Math.PI * i) / COURSES));
  const held = (share: number, until?: number): Manoeuvre[] =>
    courses.map((course) => ({ course, pace: 1, seconds: share * horizon, until }));
  return [
    ...DURATIONS.flatMap((share) => [...PACES.map((pace) => ({ pace, seconds: share * horizon })), ...held(share)]),
    ...STEPS_ASIDE.flatMap((share) => held(share, WAIT_UNTIL * horizon)),
  ];
}

/** A route to rejoin: points about `spacing` apart, and how far down it the vehicle looks, m. */
export interface Route {
  path: Vec3[];
  spacing: number;
  lookAhead: number;
  topSpeed: number;
}

/** The states of `manoeuvre` from `from`, and of the way back to the route, until `horizon`. Also the seconds then left to go. */
export function rollOut(
  from: MotionState,
  { course, pace, seconds, until = 0 }: Manoeuvre,
  { path, spacing, lookAhead, topSpeed }: Route,
  model: MotionModel,
  horizon: number,
): { states: MotionState[]; toGo: number } {
  const { maxSpeed, maxAcceleration } = model.limits;
  const [state, states, last] = [from.clone(), [from], path.length - 1];
  let [at, arrived] = [0, Infinity];
  const left = (): number => distance(toVec3(state), path[at]) + (last - at) * spacing;
  for (let step = 0; step * STEP < horizon; step++, states.push(state.clone())) {
    const isUnderWay = step * STEP < seconds;
    const here = toVec3(state);
    while (at < last && distance(path[at + 1], here) <= distance(path[at], here)) at++;
    const ahead = clamp(at + Math.ceil((lookAhead + 2 * distance(path[at], here)) / spacing), 0, last);
    const [x, y, z] = path[ahead];
    const range = norm(x - state.x, y - state.y, z - state.z);
    const isThere = ahead === last && range < spacing + state.speed ** 2 / (2 * maxAcceleration);
    arrived = isThere ? Math.min(arrived, step * STEP) : Infinity;
    if (isUnderWay && course !== undefined) {
      const reach = lookAhead + maxSpeed * horizon;
      model.steer(state, {
        x: state.x + reach * Math.cos(course),
        y: state.y + reach * Math.sin(course),
        z: from.z,
        speed: maxSpeed,
      });
    } else if (isThere || (isUnderWay ? pace === 0 : step * STEP < until)) model.end(state, model.endings[0]);
    else model.steer(state, { x, y, z, speed: isUnderWay ? pace * topSpeed : topSpeed });
  }
  const direct = Math.hypot((last - at) * spacing, distance(toVec3(state), path[at]));
  return { states, toGo: arrived < Infinity ? arrived - horizon : (direct + left()) / 2 / topSpeed };
}
