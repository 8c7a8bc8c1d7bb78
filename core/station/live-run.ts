import type { Worker } from 'node:worker_threads';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/manager/navigation.ts';
import type { Dispatch, Phase } from '../autonomy/manager/reports.ts';
import type { Task } from '../autonomy/manager/task.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { STEP } from '../autonomy/motion/model.ts';
import type { Vehicle } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import type { Outcome } from '../store/records.ts';
import type { FromAutonomy, ToAutonomy } from './autonomy-messages.ts';
import { CycleClock } from './cycle-clock.ts';
import type { CommandName, RunEvent } from './events.ts';
import type { Recorder } from './recorder.ts';

const FLUSH_INTERVAL_MS = 250;
/** Without navigation for this long the operator is alerted, and then the run is given up. */
const STALE_MS = 2000;
const LOST_MS = 20_000;
/** Scans that may queue for the mapper. Skipping more is safe: unseen space is never entered. */
const MOST_QUEUED_SCANS = 30;

export interface RunEnding {
  outcome: Outcome;
  reason: string;
}

/** A mission under way on a linked vehicle. Mapping and planning run on `worker`, so this thread is free for Hold. */
export class LiveRun {
  readonly recorder: Recorder;
  readonly clock: CycleClock;
  readonly ended: Promise<RunEnding>;
  skippedScans = 0;
  mostQueuedScans = 0;
  private readonly task: Task;
  private readonly vehicle: Vehicle;
  private readonly worker: Worker;
  private readonly timer: NodeJS.Timeout;
  private readonly alerted = new Set<string>();
  private resolveEnded!: (ending: RunEnding) => void;
  private t = 0;
  private heardAt = performance.now();
  private flying: Dispatch | undefined;
  private progress: { phase: Phase; goal: number } = { phase: 'flying', goal: 0 };
  private held = false;
  /** The cycle under way began before a hold, so what it sends is void. */
  private cycleIsVoid = false;
  private queuedScans = 0;
  /** The outcome is settled, and the vehicle will have stopped at `at`. */
  private ending: (RunEnding & { at: number }) | undefined;
  private closed = false;

  constructor(task: Task, vehicle: Vehicle, worker: Worker, recorder: Recorder) {
    this.task = task;
    this.vehicle = vehicle;
    this.worker = worker;
    this.recorder = recorder;
    this.clock = new CycleClock(task.planner.period);
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
    this.timer = setInterval(() => this.keepHouse(), FLUSH_INTERVAL_MS);
    worker.on('message', (message: FromAutonomy) => this.closed || this.hear(message));
    worker.on(
      'error',
      (error: Error) => void this.stop('stopped', `the planner failed: ${error.message}`).catch(() => {}),
    );
    vehicle.listen({
      navigation: (navigation, truth) => this.navigate(navigation, truth),
      scan: (scan) => this.sense(scan),
      collided: () => this.close({ outcome: 'collided', reason: 'the simulated vehicle touched an obstacle' }),
      warn: (text) => this.alert(text),
      closed: () => this.close(this.ending ?? { outcome: 'interrupted', reason: 'the link to the vehicle was lost' }),
    });
  }

  /** Settles once the vehicle has acknowledged, or failed to. The log says which. */
  async command(name: CommandName): Promise<void> {
    if (this.closed) return;
    this.record({ type: 'command', t: this.t, name, status: 'sent' });
    try {
      if (name === 'abort') await this.stop('stopped', 'the operator aborted the mission');
      else if (name === 'hold') await this.hold();
      else if (this.ending) throw new Error('the run is ending');
      else this.proceed(name === 'return');
      this.record({ type: 'command', t: this.t, name, status: 'acknowledged' });
    } catch (error) {
      this.record({ type: 'command', t: this.t, name, status: 'failed', detail: (error as Error).message });
    }
  }

  /** `mission` is the one being flown, with other goals or another p_safe. */
  amend(mission: Mission): void {
    const { goals, pSafe, timeLimit } = taskOf(mission);
    this.post({ kind: 'amend', orders: { goals, pSafe, timeLimit: Math.max(timeLimit, this.task.timeLimit) } });
    this.record({ type: 'amend', t: this.t, amendment: { goals, p_safe: pSafe } });
  }

  note(text: string): void {
    this.record({ type: 'note', t: this.t, text });
  }

  /** Stops the vehicle and ends the run now, as when the station shuts down. */
  async interrupt(reason: string): Promise<void> {
    if (!this.closed) await this.hold().catch(() => {});
    this.close(this.ending ?? { outcome: 'interrupted', reason });
  }

  private navigate(navigation: Navigation, truth: Vec3 | undefined): void {
    if (this.closed) return;
    [this.t, this.heardAt] = [navigation.t, performance.now()];
    this.recorder.navigation(navigation, truth, this.flying);
    if (this.ending) return this.t >= this.ending.at ? this.close(this.ending) : undefined;
    this.post({ kind: 'navigation', navigation });
    const terms = this.held ? undefined : this.clock.start(this.t, this.heardAt / 1000);
    if (!terms) return;
    this.cycleIsVoid = false;
    this.post({ kind: 'cycle', flying: this.flying?.id ?? 0, ...terms });
  }

  private sense(scan: Scan): void {
    if (this.closed) return;
    this.recorder.scan(scan);
    if (this.queuedScans >= MOST_QUEUED_SCANS) return void this.skippedScans++;
    this.mostQueuedScans = Math.max(this.mostQueuedScans, ++this.queuedScans);
    this.post({ kind: 'scan', scan });
  }

  private hear(message: FromAutonomy): void {
    if (message.kind === 'scanned') this.queuedScans--;
    else if (message.kind === 'cycled') this.clock.finish(this.t);
    else if (message.kind === 'dispatch') this.dispatch(message.dispatch);
    else if (message.kind === 'event') {
      const { event } = message;
      if (event.type === 'phase') this.progress = { phase: event.phase, goal: event.goal };
      this.record(event.type === 'phase' && this.held ? { ...event, phase: 'holding' } : event);
    } else if (message.kind === 'finish') {
      const { verdict: outcome, reason } = message;
      if (outcome === 'stopped' || outcome === 'timeout')
        this.stop(outcome, reason).catch((error: Error) => this.alert(error.message));
      else
        this.ending ??= {
          outcome,
          reason,
          at: this.flying ? this.flying.start + this.flying.states.length * STEP : this.t,
        };
    }
  }

  private dispatch(dispatch: Dispatch): void {
    if (this.cycleIsVoid || this.ending || this.t >= dispatch.validUntil) return;
    this.flying = dispatch;
    this.vehicle.follow(dispatch);
  }

  private hold(): Promise<void> {
    const acknowledged = this.vehicle.hold();
    this.held = this.cycleIsVoid = true;
    // A vehicle that cannot stop keeps to its trajectory, which ends in a circle.
    if (this.task.vehicle.limits.minSpeed === 0) this.flying = undefined;
    this.clock.waitUntil(this.stoppedBy());
    this.record({ type: 'phase', t: this.t, ...this.progress, phase: 'holding' });
    return acknowledged;
  }

  private proceed(homeward: boolean): void {
    this.held = false;
    if (homeward) this.post({ kind: 'return' });
    else this.record({ type: 'phase', t: this.t, ...this.progress });
  }

  /** The run stays open until the vehicle has answered, so that the log holds its answer. */
  private async stop(outcome: Outcome, reason: string): Promise<void> {
    const ending = (this.ending = { outcome, reason, at: Infinity });
    this.flying = undefined;
    try {
      await this.vehicle.emergency();
    } finally {
      ending.at = this.stoppedBy();
    }
  }

  private stoppedBy(): number {
    const { maxSpeed, maxAcceleration } = this.task.vehicle.limits;
    return this.t + maxSpeed / maxAcceleration + 0.5;
  }

  private keepHouse(): void {
    const silence = performance.now() - this.heardAt;
    const stale = 'No navigation from the vehicle. It will stop at the end of its trajectory.';
    if (silence > LOST_MS)
      return this.close(this.ending ?? { outcome: 'interrupted', reason: 'the vehicle sent no navigation' });
    if (silence > STALE_MS) this.alert(stale);
    else this.alerted.delete(stale);
    this.flush();
  }

  /** A failing disk must not take the vehicle out of command. */
  private flush(): void {
    try {
      this.recorder.flush();
    } catch (error) {
      this.alert(`The log cannot be written (${(error as Error).message}). The vehicle is still under command.`);
    }
  }

  private alert(text: string): void {
    if (!this.alerted.has(text)) this.record({ type: 'alert', t: this.t, text });
    this.alerted.add(text);
  }

  private close({ outcome, reason }: RunEnding): void {
    if (this.closed) return;
    this.record({ type: 'end', t: this.t, outcome, reason });
    this.flush();
    this.closed = true;
    clearInterval(this.timer);
    this.vehicle.close();
    void this.worker.terminate().then(() => this.resolveEnded({ outcome, reason }));
  }

  private record(event: RunEvent): void {
    if (!this.closed) this.recorder.record(event);
  }

  private post(message: ToAutonomy): void {
    this.worker.postMessage(message);
  }
}
