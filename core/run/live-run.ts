import type { Worker } from 'node:worker_threads';
import type { Task } from '../autonomy/tasks/task.ts';
import type { Recorder } from '../events/recorder.ts';
import type { Vehicle } from '../link/vehicle.ts';
import { Connection, type ConnectionOptions } from './connection.ts';

/** A connection that launches its mission at once. */
export class LiveRun extends Connection {
  constructor(task: Task, vehicle: Vehicle, worker: Worker, recorder: Recorder, options: ConnectionOptions = {}) {
    super(task, vehicle, worker, recorder, { ...options, failsafe: options.failsafe ?? {} });
  }
}
