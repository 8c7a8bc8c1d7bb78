import { z } from 'zod';
import { placePoints } from '../../autonomy/geometry/pose.ts';
import { toVec3, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { Navigation } from '../../autonomy/manager/navigation.ts';
import {
  attitudeOf,
  FRAMES,
  headerSchema,
  quaternionOf,
  quaternionSchema,
  transformSchema,
  vectorOf,
  vectorSchema,
  type Header,
} from './messages.ts';

export const odometrySchema = z.object({
  header: headerSchema,
  pose: z.object({
    pose: z.object({ position: vectorSchema, orientation: quaternionSchema }),
    covariance: z.array(z.number()).length(36),
  }),
  twist: z.object({ twist: z.object({ linear: vectorSchema }) }),
});

export const transformsSchema = z.object({
  transforms: z.array(z.object({ header: headerSchema, child_frame_id: z.string(), transform: transformSchema })),
});

export function readOdometry({ pose, twist }: z.infer<typeof odometrySchema>, t: number, offset: Vec3): Navigation {
  const attitude = attitudeOf(pose.pose.orientation);
  const [vx, vy, vz] = placePoints(toVec3(twist.twist.linear), { ...attitude, position: [0, 0, 0] });
  return {
    t,
    position: toVec3(pose.pose.position),
    ...attitude,
    velocity: [vx, vy, vz],
    offset,
    covariance: pose.covariance,
  };
}

export function writeOdometry(navigation: Navigation, header: Header): object {
  const axes = placePoints([1, 0, 0, 0, 1, 0, 0, 0, 1], { ...navigation, position: [0, 0, 0] });
  const [vx, vy, vz] = navigation.velocity;
  const [x, y, z] = [0, 3, 6].map((at) => axes[at] * vx + axes[at + 1] * vy + axes[at + 2] * vz);
  return {
    header,
    child_frame_id: FRAMES.body,
    pose: {
      pose: { position: vectorOf(navigation.position), orientation: quaternionOf(navigation) },
      covariance: navigation.covariance,
    },
    twist: { twist: { linear: { x, y, z }, angular: vectorOf([0, 0, 0]) }, covariance: new Array<number>(36).fill(0) },
  };
}

/** Where position fixes have put the odometry frame in the world (REP 105), if the message says. */
export function readOffset({ transforms }: z.infer<typeof transformsSchema>): Vec3 | undefined {
  const found = transforms.find(
    (each) => each.header.frame_id === FRAMES.world && each.child_frame_id === FRAMES.odometry,
  );
  if (!found) return undefined;
  if (Object.values(attitudeOf(found.transform.rotation)).some((angle) => Math.abs(angle) > 1e-3))
    throw new Error(`${FRAMES.world} to ${FRAMES.odometry} has a rotation, and only a shift can be used`);
  return toVec3(found.transform.translation);
}

export function writeOffset(offset: Vec3, { stamp }: Header): object {
  const transform = { translation: vectorOf(offset), rotation: { x: 0, y: 0, z: 0, w: 1 } };
  return { transforms: [{ header: { stamp, frame_id: FRAMES.world }, child_frame_id: FRAMES.odometry, transform }] };
}
