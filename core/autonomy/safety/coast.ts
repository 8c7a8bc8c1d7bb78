import { wrapAngle } from '../geometry/vector.ts';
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
  const turnRate = coast?.turning ? wrapAngle(state.yaw - before.yaw) / STEP : 0;
  const swing = vehicle.hull ? vehicle.radius * Math.abs(turnRate) : 0;
  if (!coast || state.speed + swing === 0) return { points: [], seconds: 0 };
  const braking = state.speed / (2 * vehicle.limits.maxAcceleration);
  const duration = coast.seconds * (coast.overrun ?? 1) + braking;
  const strides = Math.ceil((state.speed * duration + swing * coast.seconds) / (scale / 2));
  const seconds = duration / strides;
  // Only the way through the water turns with the hull.
  const [cx, cy] = dynamics.model.current ?? [0, 0];
  const point = state.clone();
  const points = Array.from({ length: strides }, (_, stride) => {
    const turn = turnRate * Math.min((stride + 0.5) * seconds, coast.seconds);
    point.x += (cx + (state.vx - cx) * Math.cos(turn) - (state.vy - cy) * Math.sin(turn)) * seconds;
    point.y += (cy + (state.vx - cx) * Math.sin(turn) + (state.vy - cy) * Math.cos(turn)) * seconds;
    point.z += state.vz * seconds;
    point.yaw = wrapAngle(state.yaw + turnRate * Math.min((stride + 1) * seconds, coast.seconds));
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
