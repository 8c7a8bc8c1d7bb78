import { loadWorld } from '../formats/scenery.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import type { MavlinkOptions } from './mavlink-server.ts';
import { servePing360 } from './ping360-server.ts';
import { Rig, type RigOptions } from './rig.ts';
import { serveRosbridge } from './rosbridge-server.ts';
import type { ServedVehicle } from './socket-server.ts';
import { Simulator } from './simulator.ts';
import { World } from './world.ts';

export interface VehicleOptions extends RigOptions, MavlinkOptions {
  /** 0 picks a free one. */
  port: number;
  protocol?: 'ros' | 'foxglove' | 'mavlink';
}

/** Puts a mission's simulated vehicle on the network. Its URL is all that a station needs. */
export async function serveVehicle(mission: Mission, options: VehicleOptions): Promise<ServedVehicle & { rig: Rig }> {
  if (options.ping360 && mission.vehicle.sensor.type !== 'scanning-sonar')
    throw new InputError('a Ping360 needs vehicle.sensor.type: scanning-sonar');
  const rig = new Rig(new Simulator(mission, new World(loadWorld(mission)), options.seed), mission, options);
  const { url, close } =
    options.protocol === 'mavlink'
      ? await (await import('./mavlink-server.ts')).serveMavlink(rig, options.port, options)
      : options.protocol === 'foxglove'
        ? await (await import('./foxglove-server.ts')).serveFoxglove(rig, options.port)
        : await serveRosbridge(rig, options.port);
  if (!options.ping360) return { url, close, rig };
  const sonar = await servePing360(rig);
  return {
    url: `${url}${url.includes('?') ? '&' : '?'}ping360=127.0.0.1:${sonar.port}`,
    close: () => close().then(sonar.close),
    rig,
  };
}
