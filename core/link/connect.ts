import type { SensorView } from '../autonomy/mapping/scan.ts';
import { InputError } from '../mission/input-error.ts';
import { connectRos } from './ros/ros-vehicle.ts';
import type { Vehicle } from './vehicle.ts';

/** Connects by the protocol that the URL's scheme names. */
export async function connect(url: string, sensor: SensorView): Promise<Vehicle> {
  const protocol = URL.parse(url)?.protocol;
  if (protocol === 'ws:' || protocol === 'wss:') return connectRos(url, sensor);
  throw new InputError(`the link "${url}" is not a rosbridge address such as ws://127.0.0.1:9090`);
}
