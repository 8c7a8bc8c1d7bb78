import type { Worker } from 'node:worker_threads';
import type { Task } from '../autonomy/tasks/task.ts';
import type { CommandName, CommandOptions } from '../events/events.ts';
import type { Recorder } from '../events/recorder.ts';
import { WALL_CLOCK } from '../link/clock.ts';
import type { Vehicle } from '../link/vehicle.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { amend } from './amend.ts';
import { setupOf } from './autonomy-messages.ts';
import { AutonomyThread } from './autonomy-thread.ts';
import type { RunEnding } from './control.ts';
import type { CycleClock } from './cycle-clock.ts';
import { command, takeSticks } from './operator-commands.ts';
import type { PilotSource } from './piloting.ts';
import { Supervisor } from './supervisor.ts';
import { VideoFeed } from './video-feed.ts';

/** Seconds between writes of the log. */
const FLUSH_INTERVAL = 0.25;
/** Fewer in a row than this may be only another process's turn to write. */
const FAILED_FLUSHES = 4;

export interface ConnectionOptions {
  /** Someone can give commands. Otherwise, whatever would wait for them ends the run. */
  attended?: boolean;
  /** With this, the mission is launched at once. Without, the vehicle is only watched. */
  failsafe?: Partial<Mission['failsafe']>;
  /** Starts another worker like the first. Without it, a failed planner ends the run. */
  respawn?: () => Worker;
  /** Begins the log of the watch that follows a mission. Without it, the connection closes with the mission. */
  recordWatch?: () => Recorder;
  isProfileGuessed?: boolean;
  /** The launch is for the sticks, and not for the goals. */
  pilot?: PilotSource;
  /** The vehicle's address and the database's file, without which there can be no video. */
  camera?: { link: string; db: string };
}

/** A vehicle on a real link, with one run after another. The autonomy has a thread, so this one is free for Hold. */
export class Connection {
  /** Of the run under way, or the last. */
  recorder: Recorder;
  readonly supervisor: Supervisor;
  readonly vehicle: Vehicle;
  readonly video: VideoFeed | undefined;
  /** Settles once the connection has closed, with how its last run ended. */
  readonly ended: Promise<RunEnding>;
  /** Told of each run whose log has ended, some of which may still be unwritten. */
  onRunEnded: (recorder: Recorder) => void = () => {};
  private readonly options: ConnectionOptions;
  private readonly stopFlushing: () => void;
  private autonomy!: AutonomyThread;
  private resolveEnded!: (ending: RunEnding) => void;
  private failedFlushes = 0;

  constructor(task: Task, vehicle: Vehicle, worker: Worker, recorder: Recorder, options: ConnectionOptions = {}) {
    this.recorder = recorder;
    this.options = options;
    this.vehicle = vehicle;
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
    this.supervisor = new Supervisor({
      vehicle,
      clock: WALL_CLOCK,
      autonomy: (listener) => (this.autonomy = new AutonomyThread(worker, listener, options.respawn)),
      task,
      sink: recorder,
      failsafe: options.failsafe,
      pilot: options.pilot,
      attended: options.attended,
      staysConnected: options.recordWatch !== undefined,
      isProfileGuessed: options.isProfileGuessed,
      onEnd: (ending) => this.runEnded(ending),
    });
    this.video = options.camera && new VideoFeed(this, options.camera);
    this.stopFlushing = WALL_CLOCK.every(FLUSH_INTERVAL, () => this.flush());
  }

  /** Why the vehicle can be watched, but not commanded. */
  get unfit(): string | undefined {
    return this.vehicle.unfit;
  }

  get clock(): CycleClock {
    return this.supervisor.cycles.planning;
  }

  get skippedScans(): number {
    return this.autonomy.skippedScans;
  }

  get mostQueuedScans(): number {
    return this.autonomy.mostQueuedScans;
  }

  get isOpen(): boolean {
    return !this.supervisor.isClosed;
  }

  /** A mission has been launched, and has not ended. */
  get isFlying(): boolean {
    return this.isOpen && this.supervisor.control.state !== 'watching';
  }

  /** Resume or Return would take control, which can change the vehicle's mode and arm it. */
  get needsControl(): boolean {
    return this.supervisor.control.state === 'piloted';
  }

  /** Ends the watch, and flies `mission` on the same map. It must have the same vehicle and map settings. */
  launch(mission: Mission, seed: number, recorder: Recorder, isPiloted: boolean = false): void {
    const watch = this.recorder;
    this.adopt(recorder);
    this.supervisor.launch({ ...setupOf(mission, seed), isPiloted }, mission.failsafe, recorder);
    this.onRunEnded(watch);
  }

  /** Settles once the vehicle has acknowledged, or failed to. The log says which. */
  async command(name: CommandName, options?: CommandOptions): Promise<void> {
    if (this.isOpen) await new Promise<void>((resolve) => command(this.supervisor, name, options, resolve));
  }

  /** Gives the vehicle to the sticks, which `supervisor.piloting` must then be told of again and again. */
  pilot({ mayTakeControl = false }: CommandOptions = {}): Promise<void> {
    return new Promise((resolve, reject) =>
      takeSticks(this.supervisor, mayTakeControl, (error) =>
        error ? reject(new InputError(`the vehicle cannot be piloted: ${error.message}`)) : resolve(),
      ),
    );
  }

  /** `mission` is the one being flown, with other goals, zones, geofence or p_safe. */
  amend(mission: Mission, goalIds?: number[]): void {
    amend(this.supervisor, mission, goalIds);
  }

  note(text: string): void {
    this.supervisor.log.record({ type: 'note', t: this.supervisor.t, text });
  }

  /** Holds a vehicle that is on a mission, and closes the connection now, as when the station shuts down. */
  async interrupt(reason: string): Promise<void> {
    const { control } = this.supervisor;
    if (this.isFlying && control.order.status !== 'overdue')
      await new Promise((resolve) => control.hold('operator', resolve));
    this.supervisor.interrupt(reason);
  }

  private adopt(recorder: Recorder): Recorder {
    recorder.epoch = this.supervisor.t;
    return (this.recorder = recorder);
  }

  private runEnded(ending: RunEnding): void {
    const { supervisor, recorder } = this;
    recorder.tryFlush();
    this.onRunEnded(recorder);
    if (supervisor.isClosed) {
      this.stopFlushing();
      return void Promise.all([this.autonomy.close(), this.video?.close()]).then(() => this.resolveEnded(ending));
    }
    try {
      supervisor.watch(this.adopt(this.options.recordWatch!()), { run: recorder.run, ...ending });
    } catch {
      // No log could be begun, as on a full disk. The vehicle has been released, so closing leaves it as it is.
      supervisor.close(ending);
    }
  }

  /** A failing disk must not take the vehicle out of command. */
  private flush(): void {
    const error = this.recorder.tryFlush();
    this.failedFlushes = error ? this.failedFlushes + 1 : 0;
    const remark = this.isFlying ? ' The vehicle is still under command.' : '';
    if (error && this.failedFlushes === FAILED_FLUSHES)
      this.supervisor.log.raise(
        'log',
        `The log cannot be written (${error.message}).${remark}`,
        () => this.failedFlushes > 0,
      );
  }
}
