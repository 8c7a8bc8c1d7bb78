import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { IDENTITY, transform } from '../autonomy/geometry/transform.ts';
import { type Vec3 } from '../autonomy/geometry/vector.ts';
import { describeEvent } from '../events/describe-event.ts';
import type { LeafPicture, RunEvent } from '../events/events.ts';
import { frameOf } from '../events/hindsight.ts';
import { boxesOf } from '../events/map-pictures.ts';
import { isFeedEvent } from '../events/timeline.ts';
import { FRAMES, quaternionOf, vectorOf } from '../link/ros/messages.ts';
import { toGeographic } from '../mission/local-frame.ts';
import type { Mission } from '../mission/schema.ts';

/** A topic, the name of a Foxglove schema, and a message of it without its timestamp. */
type Shown = [topic: string, schema: string, message: object];

const FLOAT32 = 7;
const LEVELS = { good: 2, warn: 3, bad: 4 };
/** The whole map is written again after this share of the time so far, and at least these seconds. */
const [MAP_SHARE, MAP_SECONDS] = [0.1, 5];

const poseAt = (position: Vec3, heading: number = 90): { position: object; orientation: object } => ({
  position: vectorOf(position),
  orientation: quaternionOf({ yaw: yawOfHeading(heading), pitch: 0, roll: 0 }),
});

function cloudOf(points: number[]): object {
  const fields = ['x', 'y', 'z'].map((name, axis) => ({ name, offset: 4 * axis, type: FLOAT32 }));
  return {
    frame_id: FRAMES.world,
    pose: poseAt([0, 0, 0]),
    point_stride: 12,
    fields,
    data: Buffer.from(Float32Array.from(points).buffer).toString('base64'),
  };
}

/** A function that gives, for each of a run's events in turn, what Foxglove or Lichtblick can draw of it. */
export function foxgloveMessages({ origin, map }: Mission): (event: RunEvent) => Shown[] {
  const leaves = new Map<string, LeafPicture>();
  const frame_id = FRAMES.world;
  let [frame, mappedAt] = [IDENTITY, -Infinity];

  function wholeMap(t: number): Shown {
    const points: number[] = [];
    mappedAt = t;
    for (const { min, max } of [...leaves.values()].flatMap(boxesOf))
      for (let k = min[2]; k < max[2]; k++)
        for (let j = min[1]; j < max[1]; j++)
          for (let i = min[0]; i < max[0]; i++)
            points.push(...transform([i, j, k].map((cell) => (cell + 0.5) * map.resolution) as Vec3, frame));
    return ['/map', 'PointCloud', cloudOf(points)];
  }

  return (event) => {
    const shown: Shown[] = [];
    if (event.type === 'navigation') {
      const pose = poseAt(event.position, event.heading);
      frame = frameOf(event);
      shown.push(['/pose', 'PoseInFrame', { frame_id, pose }]);
      shown.push([
        '/tf',
        'FrameTransform',
        {
          parent_frame_id: frame_id,
          child_frame_id: FRAMES.body,
          translation: pose.position,
          rotation: pose.orientation,
        },
      ]);
      const place = origin && toGeographic([event.position[0], event.position[1]], origin);
      const spread = { position_covariance: event.covariance, position_covariance_type: 3 };
      if (place)
        shown.push([
          '/fix',
          'LocationFix',
          { frame_id: FRAMES.body, latitude: place.lat, longitude: place.lon, altitude: event.position[2], ...spread },
        ]);
    } else if (event.type === 'scan')
      shown.push(['/scan', 'PointCloud', cloudOf(event.ends.flatMap((end) => (end[3] ? end.slice(0, 3) : [])))]);
    else if (event.type === 'cycle')
      shown.push([
        '/plan',
        'PosesInFrame',
        { frame_id, poses: event.route?.waypoints.map(({ position, heading }) => poseAt(position, heading)) ?? [] },
      ]);
    else if (event.type === 'map') {
      if (event.cleared) leaves.clear();
      for (const leaf of event.leaves) leaves.set(leaf.key.join(), leaf);
    }
    if (
      event.type === 'end' ||
      (event.type === 'map' && event.t - mappedAt >= Math.max(MAP_SECONDS, MAP_SHARE * event.t))
    )
      shown.push(wholeMap(event.t));
    const entry = isFeedEvent(event) ? describeEvent(event) : undefined;
    if (entry)
      shown.push([
        '/log',
        'Log',
        { level: LEVELS[entry.tone ?? 'good'], message: entry.text, name: event.type, file: '', line: 0 },
      ]);
    return shown;
  };
}
