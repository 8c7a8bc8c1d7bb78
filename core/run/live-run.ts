import type { Worker } from 'node:worker_threads';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/manager/navigation.ts';
import type { Dispatch } from '../autonomy/manager/reports.ts';
import type { Task } from '../autonomy/manager/task.ts';
import { STEP } from '../autonomy/motion/model.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import type { Vehicle, VehicleListener } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import type { Outcome } from '../store/records.ts';
import type { FromAutonomy } from './autonomy-messages.ts';
import { AutonomyThread } from './autonomy-thread.ts';
import { RestartState } from './restart-state.ts';
import { RepeatFilter } from '../events/repeat-filter.ts';
import { CycleClock } from './cycle-clock.ts';
import type { CommandName, CommandOptions, PhaseEvent, RunEvent } from '../events/events.ts';
import { Failsafes, type FailsafeActions, type Lack } from './failsafes.ts';
import type { Recorder } from '../events/recorder.ts';

const FLUSH_INTERVAL_MS = 250;
/** Fewer in a row than this may be only another process's turn to write. */
const FAILED_FLUSHES = 4;
const MAX_PLANNER_FAILURES = 3;

export interface RunEnding {
  outcome: Outcome;
  reason: string;
}

export interface LiveRunOptions {
  /** Someone can give commands. Otherwise, whatever would wait for them ends the run. */
  attended?: boolean;
  failsafe?: Mission['failsafe'];
  /** Starts another worker like the first. Without it, a failed planner ends the run. */
  respawn?: () => Worker;
}

/** A mission under way on a linked vehicle. Mapping and planning run on `worker`, so this thread is free for Hold. */
export class LiveRun {
  readonly recorder: Recorder;
  readonly clock: CycleClock;
  readonly ended: Promise<RunEnding>;
  private readonly task: Task;
  private readonly vehicle: Vehicle;
  private readonly options: LiveRunOptions;
  private readonly autonomy: AutonomyThread;
  private readonly failsafes: Failsafes;
  private readonly restartState: RestartState;
  private readonly timer: NodeJS.Timeout;
  private readonly repeats = { alert: new RepeatFilter(), message: new RepeatFilter() };
  /** The vehicle moves only while this is empty. */
  private readonly holds = new Set<Lack | 'operator' | 'planner'>();
  private control: 'untaken' | 'taking' | 'ours' | 'lost' = 'untaken';
  private resolveEnded!: (ending: RunEnding) => void;
  private t = 0;
  private flying: Dispatch | undefined;
  /** The cycle under way began before a hold, so what it sends is void. */
  private cycleIsVoid = false;
  private plannerFailures = 0;
  private failedFlushes = 0;
  /** The outcome is settled, and the vehicle will have stopped at `at`. */
  private ending: (RunEnding & { at: number }) | undefined;
  private closed = false;

  constructor(task: Task, vehicle: Vehicle, worker: Worker, recorder: Recorder, options: LiveRunOptions = {}) {
    this.task = task;
    this.vehicle = vehicle;
    this.recorder = recorder;
    this.options = options;
    this.clock = new CycleClock(task.planner.period);
    this.restartState = new RestartState(task, vehicle);
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
    this.timer = setInterval(() => this.keepHouse(), FLUSH_INTERVAL_MS);
    this.autonomy = new AutonomyThread(worker, {
      message: (message) => this.hear(message),
      failed: (cause) => this.plannerFailed(cause),
    });
    this.failsafes = new Failsafes(task.vehicle, options.failsafe ?? {}, this.failsafeActions(), wallSeconds());
    vehicle.listen(this.vehicleListener());
  }

  get skippedScans(): number {
    return this.autonomy.skippedScans;
  }

  get mostQueuedScans(): number {
    return this.autonomy.mostQueuedScans;
  }

  /** Resume or Return would take control, which can change the vehicle's mode and arm it. */
  get needsControl(): boolean {
    // A hold before control was first taken puts off the arming that the launch allowed, perhaps for long.
    return this.control === 'lost' || (this.control === 'untaken' && this.holds.has('operator'));
  }

  /** Settles once the vehicle has acknowledged, or failed to. The log says which. */
  async command(name: CommandName, { mayTakeControl = true }: CommandOptions = {}): Promise<void> {
    if (this.closed) return;
    const isUnsent = this.control === 'lost' && (name === 'hold' || name === 'abort');
    const remark = isUnsent ? { detail: 'nothing was sent, since Searoom does not have control' } : {};
    this.record({ type: 'command', t: this.t, name, status: 'sent' });
    try {
      if (name === 'abort') await this.stop('stopped', 'the operator aborted the mission');
      else if (name === 'hold') await this.hold('operator');
      else await this.proceed(name === 'return', mayTakeControl);
      this.record({ type: 'command', t: this.t, name, status: 'acknowledged', ...remark });
    } catch (error) {
      this.record({ type: 'command', t: this.t, name, status: 'failed', detail: (error as Error).message });
    }
  }

  /** `mission` is the one being flown, with other goals or another p_safe. */
  amend(mission: Mission): void {
    const { goals, pSafe, timeLimit } = taskOf(mission);
    this.autonomy.post(this.restartState.amend({ goals, pSafe, timeLimit: Math.max(timeLimit, this.task.timeLimit) }));
    this.record({ type: 'amend', t: this.t, amendment: { goals, p_safe: pSafe } });
  }

  note(text: string): void {
    this.record({ type: 'note', t: this.t, text });
  }

  /** Stops the vehicle and ends the run now, as when the station shuts down. */
  async interrupt(reason: string): Promise<void> {
    if (!this.closed) await this.hold('operator').catch(() => {});
    this.close(this.ending ?? { outcome: 'interrupted', reason });
  }

  private vehicleListener(): VehicleListener {
    const say = (type: 'alert' | 'message', text: string): void => {
      if (this.repeats[type].isNews(text, wallSeconds())) this.record({ type, t: this.t, text: text.slice(0, 500) });
    };
    return {
      navigation: (navigation, truth) => this.navigate(navigation, truth),
      scan: (scan, single = false) => {
        if (this.closed) return;
        this.recorder.scan(scan);
        this.failsafes.scan(single);
        this.autonomy.sense(scan);
      },
      collided: () => this.close({ outcome: 'collided', reason: 'the simulated vehicle touched an obstacle' }),
      warn: (text) => say('alert', text),
      inform: (text) => say('message', text),
      closed: () => say('alert', 'The link to the vehicle has dropped. Reconnecting.'),
      status: (status) => {
        this.record({ type: 'vehicle', t: this.t, ...status });
        if (status.battery !== undefined) this.failsafes.battery(status.battery);
      },
      reset: (cause) => {
        this.askOperator(`${cause}, so the map no longer fits and is begun again`, 'stopped');
        if (!this.ending) this.restartAutonomy();
      },
      takenOver: (cause) => {
        this.control = 'lost';
        this.askOperator(`${cause}, so Searoom has stopped commanding`, 'stopped');
      },
    };
  }

  private failsafeActions(): FailsafeActions {
    return {
      lacks: (lack, text) => this.holdBecause(text, lack),
      regained: (lack) => {
        // The first hold may have been lost along with the reports.
        if (lack === 'navigation') this.holdBecause(undefined, lack);
        this.record({ type: 'message', t: this.t, text: `The ${lack} is back` });
        this.release(lack);
      },
      settle: (text) => {
        this.holdBecause(text, 'navigation');
        this.release('navigation');
      },
      askOperator: (reason, outcome) => this.askOperator(reason, outcome),
      returnHome: (reason) => this.autonomy.post(this.restartState.returnHome(reason)),
      alert: (text) => this.alert(text),
    };
  }

  private navigate(navigation: Navigation, truth: Vec3 | undefined): void {
    if (this.closed) return;
    const wall = wallSeconds();
    this.t = navigation.t;
    this.restartState.navigation(navigation);
    this.recorder.navigation(navigation, truth, this.flying);
    this.failsafes.navigation(navigation, wall, this.ending ? undefined : this.flying);
    if (this.ending) return this.t >= this.ending.at ? this.close(this.ending) : undefined;
    this.autonomy.post({ kind: 'navigation', navigation });
    if (this.control === 'untaken' && this.holds.size === 0)
      this.takeControl().catch(({ message }: Error) =>
        this.askOperator(`control could not be taken: ${message}`, 'interrupted'),
      );
    const terms = this.holds.size === 0 && this.control === 'ours' ? this.clock.start(this.t, wall) : undefined;
    if (!terms) return;
    this.cycleIsVoid = false;
    this.autonomy.post({ kind: 'cycle', flying: this.flying?.id ?? 0, ...terms, coast: this.restartState.coast });
  }

  private async takeControl(): Promise<void> {
    this.control = 'taking';
    if (this.holds.size > 0) this.record(this.holding());
    try {
      await this.vehicle.engage?.();
      this.control = 'ours';
    } catch (error) {
      this.control = 'lost';
      throw error;
    }
    // A vehicle that was being piloted has to come to rest first.
    if (this.restartState.speed > this.task.vehicle.limits.maxSpeed / 2 && this.vehicle.coast)
      this.clock.waitUntil(this.stoppedBy());
  }

  private hear(message: FromAutonomy): void {
    if (message.kind === 'ready') this.release('planner');
    else if (message.kind === 'cycled') this.clock.finish(this.t + this.lag);
    else if (message.kind === 'dispatch') this.dispatch(message.dispatch);
    else if (message.kind === 'event') {
      const { event } = message;
      this.restartState.event(event);
      if (event.type === 'decision' && event.kind === 'strayed') this.failsafes.restarted(event.t);
      this.record(event.type === 'phase' && this.holds.size > 0 ? this.holding(event.t) : event);
    } else if (message.kind === 'finish') {
      const { verdict: outcome, reason } = message;
      const { flying } = this;
      if (outcome === 'stopped' || outcome === 'timeout') this.giveUp(outcome, reason);
      else this.ending ??= { outcome, reason, at: flying ? flying.start + flying.states.length * STEP : this.t };
    }
  }

  private dispatch(dispatch: Dispatch): void {
    if (this.cycleIsVoid || this.ending || this.t + this.lag >= dispatch.validUntil) return;
    this.flying = dispatch;
    this.vehicle.follow(dispatch);
  }

  private hold(cause: Lack | 'operator' | 'planner'): Promise<void> {
    const acknowledged = this.control === 'lost' ? Promise.resolve() : this.vehicle.hold();
    this.holds.add(cause);
    this.cycleIsVoid = true;
    // A vehicle that cannot stop keeps to its trajectory, which ends in a circle.
    if (this.task.vehicle.limits.minSpeed === 0) this.flying = undefined;
    this.clock.waitUntil(this.stoppedBy());
    this.record(this.holding());
    return acknowledged;
  }

  private holding(t: number = this.t): PhaseEvent {
    const { needsControl } = this;
    return { type: 'phase', t, ...this.restartState.progress, phase: 'holding', ...(needsControl && { needsControl }) };
  }

  /** An unanswered hold needs no alert of its own: the trajectory ends in a stop, and silence has its failsafe. */
  private holdBecause(text: string | undefined, cause: Lack | 'operator' | 'planner'): void {
    if (text) this.alert(text);
    if (!this.closed) this.hold(cause).catch(() => {});
  }

  private release(cause: Lack | 'operator' | 'planner'): void {
    this.holds.delete(cause);
    if (this.holds.size === 0) this.record({ type: 'phase', t: this.t, ...this.restartState.progress });
  }

  private async proceed(homeward: boolean, mayTakeControl: boolean): Promise<void> {
    if (this.ending) throw new Error('the run is ending');
    const lack = (['navigation', 'sensor'] as const).find((each) => this.holds.has(each));
    if (lack) throw new Error(`the vehicle's ${lack} is silent`);
    if (this.needsControl && !mayTakeControl)
      throw new Error('Searoom does not have control, and taking it needs a confirmation');
    if (homeward) this.autonomy.post(this.restartState.returnHome('the operator ordered a return'));
    // Released first, so that a Hold given while control is being taken still stands.
    this.release('operator');
    if (this.control !== 'lost') return;
    await this.takeControl().catch((error: Error) => {
      this.holdBecause(undefined, 'operator');
      throw error;
    });
  }

  private askOperator(reason: string, outcome: Outcome): void {
    const text = `${reason[0].toUpperCase()}${reason.slice(1)}. Nothing moves until Resume.`;
    this.holdBecause(this.options.attended && !this.ending ? text : undefined, 'operator');
    if (!this.options.attended) this.ending ??= { outcome, reason, at: this.stoppedBy() };
  }

  private plannerFailed(cause: string): void {
    if (this.ending) return;
    if (!this.options.respawn || ++this.plannerFailures > MAX_PLANNER_FAILURES)
      return this.giveUp('stopped', `the planner failed: ${cause}`);
    this.alert(`The planner failed (${cause}). Holding while it starts again with an empty map.`);
    this.restartAutonomy();
  }

  private restartAutonomy(): void {
    if (!this.options.respawn) return this.giveUp('stopped', 'the map could not be begun again');
    this.holdBecause(undefined, 'planner');
    this.clock.abandon();
    this.autonomy.replace(this.options.respawn());
    for (const message of this.restartState.messages) this.autonomy.post(message);
    this.record({ type: 'map', t: this.t, leaves: [], cleared: true });
  }

  private giveUp(outcome: Outcome, reason: string): void {
    this.stop(outcome, reason).catch((error: Error) => this.alert(error.message));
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

  private get lag(): number {
    return this.vehicle.lag ?? 0;
  }

  private stoppedBy(): number {
    const { maxSpeed, maxAcceleration } = this.task.vehicle.limits;
    return this.t + this.lag + maxSpeed / maxAcceleration + 0.5;
  }

  private keepHouse(): void {
    this.failsafes.tick(wallSeconds());
    this.autonomy.tick(FLUSH_INTERVAL_MS / 1000);
    if (this.ending && this.ending.at < Infinity && this.failsafes.isSilent) this.close(this.ending);
    else this.flush();
  }

  /** A failing disk must not take the vehicle out of command. */
  private flush(): void {
    const error = this.recorder.tryFlush();
    this.failedFlushes = error ? this.failedFlushes + 1 : 0;
    if (error && this.failedFlushes === FAILED_FLUSHES)
      this.alert(`The log cannot be written (${error.message}). The vehicle is still under command.`);
  }

  private alert(text: string): void {
    this.record({ type: 'alert', t: this.t, text });
  }

  private close({ outcome, reason }: RunEnding): void {
    if (this.closed) return;
    this.record({ type: 'end', t: this.t, outcome, reason });
    this.closed = true;
    this.flush();
    clearInterval(this.timer);
    this.vehicle.close();
    void this.autonomy.close().then(() => this.resolveEnded({ outcome, reason }));
  }

  private record(event: RunEvent): void {
    if (!this.closed) this.recorder.record(event);
  }
}
