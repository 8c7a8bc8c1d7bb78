import { turned } from '../geometry/transform.ts';
import { add, lerp, norm, scaled, subtract, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { BRISK } from '../motion/lag.ts';
import { STEP, type MotionModel, type MotionState } from '../motion/model.ts';
import { slowedTo } from '../motion/trajectory.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** Shares of the top speed at which a path is tried again, when the coast from it is barred. */
const PACES = [0.7, 0.5, 0.35, 0.25, 0.15];

/**
 * Where a vehicle on streamed setpoints goes if the link dies at `state`: on until its time-out, and then braking. The
 * points are half the map's scale apart at most, and each takes `seconds`.
 */
export function coastFrom(
  { task: { coast, vehicle }, scale, dynamics }: PlanningContext,
  before: MotionState,
  state: MotionState,
): { points: MotionState[]; seconds: number } {
  if (!coast) return { points: [], seconds: 0 };
  const { speed: lag = 0, turn: turnLag = 0 } = coast.lags ?? {};
  const turnRate = coast.turning ? wrapAngle(state.yaw - before.yaw) / STEP : 0;
  const swing = vehicle.hull ? vehicle.radius * Math.abs(turnRate) : 0;
  // Only the way through the water turns with the hull.
  const current = dynamics.model.current ?? [0, 0, 0];
  const [was, way] = [before, state].map(({ vx, vy, vz }) => subtract([vx, vy, vz], current));
  // A sluggish vehicle is told more than its speed as it speeds up, and astern as it stops.
  const told = lag > BRISK ? add(way, scaled(subtract(way, turned(was, turnRate * STEP)), lag / STEP)) : way;
  const fastest = Math.max(state.speed, told === way ? 0 : norm(...add(told, current)));
  if (fastest + swing === 0) return { points: [], seconds: 0 };
  const [heeded, turning] = [coast.seconds * (coast.overrun ?? 1), coast.seconds + turnLag];
  const wayAt = (t: number): Vec3 => (told === way ? way : lerp(told, way, Math.exp(-Math.min(t, heeded) / lag)));
  const braking = Math.max(lag, fastest / (2 * vehicle.limits.maxAcceleration));
  const duration = heeded + braking;
  const strides = Math.ceil((fastest * duration + swing * turning) / (scale / 2));
  const seconds = duration / strides;
  const point = state.clone();
  const points = Array.from({ length: strides }, (_, stride) => {
    const t = (stride + 0.5) * seconds;
    const [vx, vy, vz] = add(current, turned(wayAt(t), turnRate * Math.min(t, turning)));
    point.x += vx * seconds;
    point.y += vy * seconds;
    point.z += vz * seconds;
    point.yaw = wrapAngle(state.yaw + turnRate * Math.min((stride + 1) * seconds, turning));
    return point.clone();
  });
  // Braking takes twice as long as covering its distance at speed would.
  return { points, seconds: (duration + braking) / strides };
}

/** A slower vehicle coasts less far. Yields the same path at ever lower paces. */
export function* slowerPaces(
  { task: { vehicle }, dynamics: { model } }: PlanningContext,
  states: readonly MotionState[],
): Generator<MotionState[]> {
  for (const pace of PACES)
    yield model.current
      ? steeredAt(pace * vehicle.limits.maxSpeed, states, model)
      : slowedTo(pace, states, vehicle.limits, vehicle.hull !== undefined);
}

/** In a current a slower hull must head further up it, so it is steered for the path's end and not merely slowed. */
function steeredAt(speed: number, states: readonly MotionState[], model: MotionModel): MotionState[] {
  const [state, { x, y, z }] = [states[0].clone(), states.at(-1)!];
  return states.map((_, step) => {
    if (step > 0) model.steer(state, { x, y, z, speed });
    return state.clone();
  });
}
