import { InputError } from '../mission/input-error.ts';
import { floats } from '../mission/medium.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { isMavlink, LinkAddress } from './address.ts';
import { openRos } from './ros/ros-vehicle.ts';
import type { LinkedTask, Vehicle } from './vehicle.ts';

/** What a link needs to know of `mission`. */
export function linkedTaskOf(mission: Mission): LinkedTask {
  return { ...taskOf(mission), origin: mission.origin, floats: floats(mission) };
}

/** Connects by the protocol that the URL's scheme names. */
export async function connect(url: string, task: LinkedTask): Promise<Vehicle> {
  const address = new LinkAddress(url);
  if (['ws', 'wss'].includes(address.scheme)) return openRos(address, task);
  if (isMavlink(url)) return (await import('./mavlink/mavlink-vehicle.ts')).openMavlink(address, task);
  throw new InputError(
    `the link "${url}" is not a ROS address such as ws://127.0.0.1:9090, or a MAVLink one such as udpin://0.0.0.0:14550 or serial:///dev/ttyUSB0`,
  );
}
