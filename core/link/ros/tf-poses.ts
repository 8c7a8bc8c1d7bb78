import type { z } from 'zod';
import { compose, invert, type Pose } from '../../autonomy/geometry/pose.ts';
import { scaled, toVec3 } from '../../autonomy/geometry/vector.ts';
import { attitudeOf, frameName, FRAMES, isFixedFrame, secondsOf, vectorOf } from './messages.ts';
import { transformsSchema, type odometrySchema } from './odometry.ts';

/** A velocity is taken over about this many seconds, and over no more than the second figure. */
const [SPAN, LONGEST_SPAN] = [0.09, 2];
const MAX_FRAMES = 100;

/** Makes odometry of tf, for a robot that publishes none: the transform from a fixed frame to its body. */
export class TfPoses {
  /** The frame that is followed, once one has been chosen. */
  body: string | undefined;
  /** Those that tf moves within a fixed frame. */
  private readonly moving = new Set<string>();
  private recent: (Pose & { t: number })[] = [];

  constructor(body?: string) {
    this.body = body;
  }

  /** The frames that may be the body's. Tracked objects move in tf too, so those that are not named like a body are left out. */
  get candidates(): string[] {
    const named = [...this.moving].filter((name) => /(^|[/_])(base|body)(_|$)/.test(name));
    return named.includes(FRAMES.body) ? [FRAMES.body] : named;
  }

  /** Takes each message on /tf. */
  read(message: unknown): z.infer<typeof odometrySchema>[] {
    const transforms = transformsSchema.safeParse(message).data?.transforms ?? [];
    return transforms.flatMap(({ header, child_frame_id, transform: { translation, rotation } }) => {
      const child = frameName(child_frame_id);
      if (!isFixedFrame(frameName(header.frame_id)) || isFixedFrame(child)) return [];
      if (this.moving.size < MAX_FRAMES) this.moving.add(child);
      if (child !== this.body) return [];
      const now = { t: secondsOf(header.stamp), position: toVec3(translation), ...attitudeOf(rotation) };
      const recent = this.recent.filter(({ t }) => t < now.t && t > now.t - LONGEST_SPAN);
      const from = Math.max(
        0,
        recent.findLastIndex(({ t }) => t <= now.t - SPAN),
      );
      const then = recent.at(from);
      this.recent = [...recent.slice(from), now];
      const linear = vectorOf(then ? scaled(compose(invert(now), then).position, 1 / (then.t - now.t)) : [0, 0, 0]);
      const pose = {
        pose: { position: translation, orientation: rotation },
        covariance: new Array<number>(36).fill(0),
      };
      return { header, child_frame_id, pose, twist: { twist: { linear } } };
    });
  }
}
