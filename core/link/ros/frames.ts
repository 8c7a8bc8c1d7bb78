import type { z } from 'zod';
import { compose, invert, NO_MOVE, type Pose } from '../../autonomy/geometry/pose.ts';
import { toVec3 } from '../../autonomy/geometry/vector.ts';
import { attitudeOf, frameName } from './messages.ts';
import type { transformsSchema } from './odometry.ts';

const MAX_FRAMES = 1000;

/** The latest transforms of tf's tree. */
export class FrameTree {
  private readonly links = new Map<string, { parent: string; pose: Pose }>();

  add({ transforms }: z.infer<typeof transformsSchema>): void {
    for (const { header, child_frame_id, transform } of transforms) {
      const child = frameName(child_frame_id);
      const pose = { position: toVec3(transform.translation), ...attitudeOf(transform.rotation) };
      if (this.links.has(child) || this.links.size < MAX_FRAMES)
        this.links.set(child, { parent: frameName(header.frame_id), pose });
    }
  }

  /** The pose of `frame` in `base`, if tf connects them. */
  find(base: string, frame: string): Pose | undefined {
    const ofBase = this.ancestry(base);
    for (const [ancestor, pose] of this.ancestry(frame))
      if (ofBase.has(ancestor)) return compose(invert(ofBase.get(ancestor)!), pose);
    return undefined;
  }

  /** A frame's pose in itself and in each of its ancestors, the nearest first. */
  private ancestry(frame: string): Map<string, Pose> {
    const poses = new Map([[frame, NO_MOVE]]);
    for (let link, pose = NO_MOVE; (link = this.links.get(frame)) && !poses.has(link.parent); frame = link.parent)
      poses.set(link.parent, (pose = compose(link.pose, pose)));
    return poses;
  }
}
