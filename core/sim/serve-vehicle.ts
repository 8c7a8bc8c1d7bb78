import { loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { serveRos, type ServedVehicle } from './rosbridge-server.ts';
import { Simulator } from './simulator.ts';
import { World } from './world.ts';

export interface VehicleOptions {
  /** 0 picks a free one. */
  port: number;
  seed: number;
  /** Times real time. */
  speed: number;
}

/** Puts a mission's simulated vehicle on the network. */
export function serveVehicle(mission: Mission, { port, seed, speed }: VehicleOptions): Promise<ServedVehicle> {
  return serveRos(new Simulator(mission, new World(loadWorld(mission)), seed), mission, port, speed);
}
