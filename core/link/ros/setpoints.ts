import { z } from 'zod';
import { add, clamp, norm, wrapAngle, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { steerToMake } from '../../autonomy/motion/crabbing.ts';
import type { VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import { GENTLE_GAIN, YAW_GAIN_RATIO } from '../correction-gain.ts';
import { swapNed, swapYaw } from '../ned.ts';
import type { Setpoint } from '../streamer.ts';
import { headerSchema, quaternionOf, quaternionSchema, vectorOf, vectorSchema, type Header } from './messages.ts';

/** Below about this share of its top speed, a hull gives up steering for its path, and keeps its heading. */
const STEERAGE = 0.1;

/** ROS has no standard time-out for a twist, so that of ArduPilot is assumed. A pose is simply stopped at. */
export const COASTS = {
  trajectory: undefined,
  velocity: { seconds: 3, turning: true },
  pose: { seconds: 0.3 },
} as const;

/** What a vehicle is sent. */
export type CommandForm = keyof typeof COASTS;
export const COMMAND_FORMS = Object.keys(COASTS) as CommandForm[];

export const twistSchema = z.object({ linear: vectorSchema, angular: vectorSchema });
export const poseStampedSchema = z.object({
  header: headerSchema,
  pose: z.object({ position: vectorSchema, orientation: quaternionSchema }),
});

export function writePose({ position, yaw }: Setpoint, header: Header, ned: boolean): object {
  const orientation = quaternionOf({ yaw: ned ? swapYaw(yaw) : yaw, pitch: 0, roll: 0 });
  return { header, pose: { position: vectorOf(ned ? swapNed(position) : position), orientation } };
}

/** A twist in the body frame. A vehicle that cannot move sideways steers toward its path instead. */
export function writeTwist(
  setpoint: Setpoint,
  { model, limits }: VehicleSpec,
  ned: boolean,
): z.infer<typeof twistSchema> {
  const [east, north, up] = add(setpoint.velocity, setpoint.correction);
  const yaw = setpoint.yaw - setpoint.yawError;
  const [ahead, left] = [east * Math.cos(yaw) + north * Math.sin(yaw), north * Math.cos(yaw) - east * Math.sin(yaw)];
  const sideways = model === 'multirotor';
  const { current, trim = 0, gain = GENTLE_GAIN } = setpoint;
  const speed = norm(...setpoint.velocity);
  const steering = sideways ? 0 : speed ** 2 / (speed ** 2 + (STEERAGE * limits.maxSpeed) ** 2);
  const error = current
    ? wrapAngle(setpoint.yawError + steerToMake(east - current[0], north - current[1], setpoint.yaw, limits))
    : setpoint.yawError + steering * towardPath(setpoint);
  const turn = clamp(
    setpoint.yawRate + YAW_GAIN_RATIO * gain * error,
    -1.5 * limits.maxTurnRate,
    1.5 * limits.maxTurnRate,
  );
  const sign = ned ? -1 : 1;
  const linear: Vec3 = [ahead + trim, sideways ? sign * left : 0, sign * up];
  return { linear: vectorOf(linear), angular: vectorOf([0, 0, sign * turn]) };
}

/** The turn from the path's own heading that makes good the correction across it. */
function towardPath({ velocity, correction: [east, north], yaw }: Setpoint): number {
  const way = velocity[0] * Math.cos(yaw) + velocity[1] * Math.sin(yaw) < 0 ? -1 : 1;
  return way * Math.atan2(north * Math.cos(yaw) - east * Math.sin(yaw), norm(...velocity));
}
