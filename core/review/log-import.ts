import { distance } from '../autonomy/geometry/vector.ts';
import { Inspector } from '../autonomy/manager/inspector.ts';
import type { Navigation } from '../autonomy/manager/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { MAX_LEAVES } from '../formats/octomap-bt.ts';
import type { VehicleStatus } from '../link/vehicle.ts';
import type { LogListener } from '../logs/log.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { RepeatFilter } from '../events/repeat-filter.ts';
import { ManagerEvents } from '../events/manager-events.ts';
import type { Recorder } from '../events/recorder.ts';

/** Seconds of the log between judgements of the risk. */
const JUDGE_EVERY = 0.5;

/** Turns a log into a run's events. */
export class LogImport implements LogListener {
  scans = 0;
  private readonly recorder: Recorder;
  private readonly inspector: Inspector;
  private readonly managerEvents: ManagerEvents;
  private readonly repeats = new RepeatFilter();
  private last: Navigation | undefined;
  private judgedAt = -Infinity;

  constructor(mission: Mission, recorder: Recorder) {
    this.recorder = recorder;
    this.inspector = new Inspector(taskOf(mission), MAX_LEAVES);
    this.managerEvents = new ManagerEvents((event) => recorder.record(event));
  }

  navigation(given: Navigation): void {
    const { last } = this;
    // The last pose is judged now, when its scans have come.
    if (last && last.t >= this.judgedAt + JUDGE_EVERY) this.judge();
    const speed = last && given.t > last.t + 0.02 ? distance(given.position, last.position) / (given.t - last.t) : 0;
    this.last = this.inspector.navigate(given.velocity.some(Boolean) ? given : { ...given, velocity: [speed, 0, 0] });
    this.managerEvents.t = given.t;
    this.recorder.navigation(this.last, undefined, undefined);
  }

  scan(scan: Scan): void {
    this.scans++;
    this.inspector.sense(scan);
    this.recorder.scan(scan);
  }

  status(status: VehicleStatus): void {
    this.recorder.record({ type: 'vehicle', t: this.managerEvents.t, ...status });
  }

  remark(text: string): void {
    if (this.repeats.isNews(text, this.managerEvents.t))
      this.recorder.record({ type: 'message', t: this.managerEvents.t, text });
  }

  end(reason: string): void {
    this.judge();
    this.recorder.record({ type: 'end', t: this.managerEvents.t, outcome: 'imported', reason });
    this.recorder.flush();
  }

  private judge(): void {
    const { managerEvents, inspector } = this;
    this.judgedAt = managerEvents.t;
    if (this.scans > 0) managerEvents.cycle(() => managerEvents.report(inspector.report()), inspector);
    this.recorder.flush();
  }
}
