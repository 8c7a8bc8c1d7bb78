import { z } from 'zod';
import { rotate } from '../../autonomy/geometry/pose.ts';
import { toVec3, type Vec3 } from '../../autonomy/geometry/vector.ts';
import type { Navigation } from '../../autonomy/estimation/navigation.ts';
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
  child_frame_id: z.string().optional(),
  pose: z.object({
    pose: z.object({ position: vectorSchema, orientation: quaternionSchema }),
    // JSON has null for NaN, which says that there is no covariance.
    covariance: z.preprocess(
      (terms) => (terms instanceof Float64Array ? [...terms] : terms),
      z.array(z.union([z.number(), z.literal(Infinity)]).catch(NaN)).length(36),
    ),
  }),
  twist: z.object({ twist: z.object({ linear: vectorSchema }) }),
});

export const transformsSchema = z.object({
  transforms: z.array(z.object({ header: headerSchema, child_frame_id: z.string(), transform: transformSchema })),
});

export function readOdometry({ pose, twist }: z.infer<typeof odometrySchema>, t: number, offset: Vec3): Navigation {
  const attitude = attitudeOf(pose.pose.orientation);
  const [vx, vy, vz] = rotate(toVec3(twist.twist.linear), attitude);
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
  const axes = rotate([1, 0, 0, 0, 1, 0, 0, 0, 1], navigation);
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

export function writeOffset(offset: Vec3, { stamp }: Header): object {
  const transform = { translation: vectorOf(offset), rotation: { x: 0, y: 0, z: 0, w: 1 } };
  return { transforms: [{ header: { stamp, frame_id: FRAMES.world }, child_frame_id: FRAMES.odometry, transform }] };
}
