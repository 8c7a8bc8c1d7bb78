import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Recorder } from '../events/recorder.ts';
import { connect, linkedTaskOf } from '../link/connect.ts';
import { flownOver, launchedOver } from '../link/mavlink/level-flight.ts';
import type { Mission } from '../mission/schema.ts';
import { entryPoint } from '../package/entry-point.ts';
import { spawnVehicle } from '../sim/spawn-vehicle.ts';
import type { RunStore } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { videoSourceOf } from '../video/address.ts';
import { setupOf } from './autonomy-messages.ts';
import { Connection, type ConnectionOptions } from './connection.ts';
import { checkLaunch } from './launch-checks.ts';
import { LiveRun } from './live-run.ts';

/** Enough for a cycle's short-lived objects. Node's own limit would add over 100 MB to a long run. */
const YOUNG_HEAP_MB = 24;
/** Cells are kept off this heap, and a long run holds some 20 MB on it. Below 2048, Node collects its garbage sooner. */
const OLD_HEAP_MB = 2000;

export interface LaunchOptions extends Omit<ConnectionOptions, 'respawn' | 'failsafe' | 'camera'> {
  seed: number;
  /** The vehicle's address. Without one, a simulator is started on loopback. */
  link?: string;
  /** Of that simulator, times real time. */
  speed?: number;
  /** The address of the vehicle's video. */
  video?: string;
}

/** Connects to the vehicle and begins a run. If a step fails, nothing is left running. */
export async function launch(store: RunStore, mission: Mission, options: LaunchOptions): Promise<LiveRun> {
  return open(LiveRun, store, launchedOver(mission, options.link), options);
}

/** As `launch`, but the vehicle is not commanded until it has passed the launch checks. If it fails one, the run ends. */
export async function launchChecked(store: Store, mission: Mission, options: LaunchOptions): Promise<LiveRun> {
  const run = await launch(store.runs, mission, options);
  const { supervisor } = run;
  supervisor.control.holds.add('checks');
  const check = async (): Promise<void> => {
    const checks = await checkLaunch(mission, options.link, store.file, { connection: run, launches: [] });
    if (!supervisor.control.isOnMission) return;
    // The sensor's caution follows from the mission, and is given before connecting.
    for (const { name, caution } of checks) if (caution && name !== 'Sensor') supervisor.log.say('message', caution);
    const failed = checks.filter(({ name, ok }) => !ok && !(name === 'Goals' && options.pilot));
    if (failed.length === 0) return supervisor.control.lift('checks');
    const isOfLink = failed.some(({ name }) => name === 'Link' || name === 'Navigation');
    const causes = failed.map(({ name, text }) => `${name}: ${text}`).join('. ');
    supervisor.close({ outcome: isOfLink ? 'interrupted' : 'stopped', reason: `the launch check failed. ${causes}` });
  };
  check().catch(({ message }: Error) => supervisor.close({ outcome: 'interrupted', reason: message }));
  return run;
}

/** As `launch`, but the vehicle is only mapped and recorded. Without `recordWatch`, it is never to be commanded. */
export function watch(store: RunStore, mission: Mission, options: LaunchOptions): Promise<Connection> {
  return open(Connection, store, options.recordWatch ? flownOver(mission, options.link) : mission, options);
}

async function open(
  Kind: typeof LiveRun | typeof Connection,
  store: RunStore,
  mission: Mission,
  { seed, link, speed = 1, attended, recordWatch, isProfileGuessed, pilot, video }: LaunchOptions,
): Promise<Connection> {
  // A bad address is refused before anything is started.
  if (video !== undefined) videoSourceOf(video, link ?? 'ws://simulator');
  const workerData = { ...setupOf(mission, seed, isProfileGuessed), isPiloted: !!pilot, watching: Kind === Connection };
  const { task, watching } = workerData;
  const respawn = (): Worker =>
    new Worker(entryPoint('autonomy-worker', import.meta.url), {
      workerData,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB, maxOldGenerationSizeMb: OLD_HEAP_MB },
    });
  const worker = respawn();
  const opened: { close(): unknown }[] = [{ close: () => worker.terminate() }];
  try {
    await once(worker, 'message');
    const simulator = link === undefined ? await spawnVehicle(mission, { port: 0, seed, speed }) : undefined;
    if (simulator) opened.push(simulator);
    const watch = !watching ? undefined : recordWatch ? 'first' : 'only';
    const vehicle = await connect(link ?? simulator!.url, { ...linkedTaskOf(mission), watch });
    opened.push(vehicle);
    const recorder = new Recorder(store, mission, seed, link ?? null);
    const options = {
      attended,
      respawn,
      pilot,
      camera: { link: link ?? simulator!.url, db: store.file },
      recordWatch,
      isProfileGuessed,
      failsafe: watching ? undefined : mission.failsafe,
    };
    const connection = new Kind(task, vehicle, worker, recorder, options);
    if (video !== undefined) void connection.video!.show(video);
    void connection.ended.then(() => simulator?.close());
    return connection;
  } catch (error) {
    await Promise.all(opened.map((each) => each.close()));
    throw error;
  }
}
