import { transform } from '../autonomy/geometry/transform.ts';
import { RADIANS_PER_DEGREE, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { NavigationEvent, RunEvent, ScanEvent, TrackEvent } from '../events/events.ts';
import { Hindsight } from '../events/hindsight.ts';
import { quaternionOf } from '../link/ros/messages.ts';

/** A run's final poses, one for each scan, as the TUM benchmark's tools read them: `t x y z qx qy qz qw`. */
export async function writeTum(events: AsyncIterable<RunEvent>): Promise<string> {
  const scans: { navigation: NavigationEvent; poses: NonNullable<ScanEvent['poses']> }[] = [];
  const corrections: TrackEvent[] = [];
  let navigation: NavigationEvent | undefined;
  for await (const event of events) {
    if (event.type === 'navigation') navigation = event;
    if (event.type === 'track') corrections.push(event);
    if (event.type === 'scan' && navigation) scans.push({ navigation, poses: event.poses ?? [poseOf(navigation)] });
  }
  const hindsight = new Hindsight(corrections);
  const lines = scans.flatMap((scan) =>
    scan.poses.map(([stamp, x, y, z, ...degrees]) => {
      const frame = hindsight.frameAt(scan.navigation, [x, y, z]);
      const [yaw, pitch, roll] = degrees.map((angle) => angle * RADIANS_PER_DEGREE);
      const turn = quaternionOf({ yaw: yaw + (frame.turn ?? 0), pitch, roll });
      const place = transform([x, y, z], frame).map((value) => value.toFixed(4));
      return `${[stamp.toFixed(6), ...place, ...[turn.x, turn.y, turn.z, turn.w].map((part) => part.toFixed(7))].join(' ')}\n`;
    }),
  );
  return lines.join('');
}

/** For a run that was stored without its scans' poses. */
function poseOf({ t, position, offset, heading, pitch = 0 }: NavigationEvent): NonNullable<ScanEvent['poses']>[number] {
  return [t, ...(position.map((value, axis) => value - offset[axis]) as Vec3), 90 - heading, pitch, 0];
}
