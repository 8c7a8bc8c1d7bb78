import { z } from 'zod';
import type { Twist } from '../driver.ts';
import { swapNed, swapYaw } from '../ned.ts';
import type { Setpoint } from '../streamer.ts';
import { headerSchema, quaternionOf, quaternionSchema, vectorOf, vectorSchema, type Header } from './messages.ts';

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

export function writeTwist({ ahead, left, up, turn }: Twist, ned: boolean): z.infer<typeof twistSchema> {
  const sign = ned ? -1 : 1;
  return { linear: vectorOf([ahead, sign * left, sign * up]), angular: vectorOf([0, 0, sign * turn]) };
}
