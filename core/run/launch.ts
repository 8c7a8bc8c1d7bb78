import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { connect } from '../link/connect.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { entryPoint } from '../package/entry-point.ts';
import { spawnVehicle } from '../sim/spawn-vehicle.ts';
import type { RunStore } from '../store/runs.ts';
import type { AutonomySetup } from './autonomy-messages.ts';
import { LiveRun } from './live-run.ts';
import { Recorder } from '../events/recorder.ts';

export interface LaunchOptions {
  seed: number;
  /** The vehicle's address. Without one, a simulator is started on loopback. */
  link?: string;
  /** Of that simulator, times real time. */
  speed?: number;
  /** Someone can give commands, so a failsafe waits for them. */
  attended?: boolean;
}

/** Starts the autonomy's thread, connects to the vehicle and begins a run. If a step fails, nothing is left running. */
export async function launch(
  store: RunStore,
  mission: Mission,
  { seed, link, speed = 1, attended }: LaunchOptions,
): Promise<LiveRun> {
  const task = taskOf(mission);
  const { prior, map, origin, bounds, vehicle: body } = mission;
  const workerData: AutonomySetup = { task, prior, seed, map, origin, bounds, vehicle: body };
  const respawn = (): Worker =>
    new Worker(entryPoint('autonomy-worker', import.meta.url), { workerData, execArgv: [] });
  const worker = respawn();
  const opened: { close(): unknown }[] = [{ close: () => worker.terminate() }];
  try {
    await once(worker, 'message');
    const simulator = link === undefined ? await spawnVehicle(mission, { port: 0, seed, speed }) : undefined;
    if (simulator) opened.push(simulator);
    const vehicle = await connect(link ?? simulator!.url, task.vehicle.sensor, task);
    opened.push(vehicle);
    const recorder = new Recorder(store, mission, seed, link ?? null);
    const run = new LiveRun(task, vehicle, worker, recorder, { attended, respawn, failsafe: mission.failsafe });
    void run.ended.then(() => simulator?.close());
    return run;
  } catch (error) {
    await Promise.all(opened.map((each) => each.close()));
    throw error;
  }
}
