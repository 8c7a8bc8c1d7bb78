// The entry point of the thread that maps and plans for a live connection.
import { parentPort, workerData } from 'node:worker_threads';
import { warmUp } from '../autonomy/planning/warm-up.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import { AutonomyHost } from './autonomy-host.ts';
import type { AutonomySetup, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';

const setup = workerData as AutonomySetup;
const post = (message: FromAutonomy): void => parentPort!.postMessage(message);
let interruption: Int32Array | undefined;
const isInterrupted = (): boolean => !!interruption && Atomics.load(interruption, 0) !== 0;
const host = new AutonomyHost(setup, post, { now: wallSeconds, isInterrupted });

parentPort!.on('message', (message: ToAutonomy | Int32Array) =>
  message instanceof Int32Array ? (interruption = message) : host.handle(message),
);
warmUp(setup.task);
post({ kind: 'ready' });
