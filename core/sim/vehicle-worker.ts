// The entry point of the thread that `spawnVehicle` starts.
import { parentPort, workerData } from 'node:worker_threads';
import type { Mission } from '../mission/schema.ts';
import { serveVehicle, type VehicleOptions } from './serve-vehicle.ts';

const { mission, options } = workerData as { mission: Mission; options: VehicleOptions };
parentPort!.postMessage((await serveVehicle(mission, options)).url);
