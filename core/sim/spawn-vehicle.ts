import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LinkError } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { entryPoint } from '../package/entry-point.ts';
import type { ServedVehicle } from './socket-server.ts';
import type { VehicleOptions } from './serve-vehicle.ts';

/** Node would let its short-lived objects fill several times this, to no gain in speed. */
const YOUNG_HEAP_MB = 12;

/** Starts the simulator on loopback. It gets a thread, since the desktop app's fuses forbid running it as a Node process. */
export async function spawnVehicle(mission: Mission, options: VehicleOptions): Promise<ServedVehicle> {
  const worker = new Worker(entryPoint('vehicle-worker', import.meta.url), {
    workerData: { mission, options },
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  });
  const [url] = (await once(worker, 'message').catch(({ message }: Error) => {
    throw new LinkError(`the simulator did not start: ${message}`);
  })) as [string];
  // A later failure shows as a link that has gone silent.
  worker.on('error', () => {});
  return { url, close: async () => void (await worker.terminate()) };
}
