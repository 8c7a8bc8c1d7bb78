// The entry point of the process that `spawnVehicle` starts. It ends with its parent.
import type { Mission } from '../mission/schema.ts';
import { serveVehicle, type VehicleOptions } from './serve-vehicle.ts';

process.once('disconnect', () => process.exit());
process.once('message', async ({ mission, options }: { mission: Mission; options: VehicleOptions }) => {
  try {
    process.send!({ url: (await serveVehicle(mission, options)).url });
  } catch (error) {
    process.send!({ error: (error as Error).message });
  }
});
