import { fork } from 'node:child_process';
import { LinkError } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { entryPoint } from './entry-point.ts';
import type { ServedVehicle } from './rosbridge-server.ts';
import type { VehicleOptions } from './serve-vehicle.ts';

/** Starts the simulator as a process of its own, on loopback. */
export function spawnVehicle(mission: Mission, options: VehicleOptions): Promise<ServedVehicle> {
  const child = fork(entryPoint('vehicle-process', import.meta.url), { execArgv: [] });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  const close = (): Promise<void> => {
    child.kill();
    return exited;
  };
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void => reject(new LinkError(`the simulator did not start: ${cause}`));
    child.on('error', (error) => fail(error.message));
    void exited.then(() => fail('it exited'));
    child.once('message', ({ url, error }: { url?: string; error?: string }) => {
      if (url) return resolve({ url, close });
      fail(error!);
      void close();
    });
    child.send({ mission, options });
  });
}
