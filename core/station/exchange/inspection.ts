import { distance } from '../../autonomy/geometry/vector.ts';
import { Inspector } from '../../autonomy/manager/inspector.ts';
import type { Navigation } from '../../autonomy/manager/navigation.ts';
import type { Scan } from '../../autonomy/mapping/scan.ts';
import { MOST_LEAVES } from '../../formats/octomap-bt.ts';
import type { VehicleStatus } from '../../link/vehicle.ts';
import type { LogListener } from '../../logs/log.ts';
import type { Mission } from '../../mission/schema.ts';
import { taskOf } from '../../mission/task-of.ts';
import { Chatter } from '../chatter.ts';
import { Narrator } from '../narrator.ts';
import type { Recorder } from '../recorder.ts';

/** Seconds of the log between judgements of the risk. */
const JUDGE_EVERY = 0.5;

/** Turns a log into a run's events. */
export class Inspection implements LogListener {
  scans = 0;
  private readonly recorder: Recorder;
  private readonly inspector: Inspector;
  private readonly narrator: Narrator;
  private readonly chatter = new Chatter();
  private last: Navigation | undefined;
  private judgedAt = -Infinity;

  constructor(mission: Mission, recorder: Recorder) {
    this.recorder = recorder;
    this.inspector = new Inspector(taskOf(mission), MOST_LEAVES);
    this.narrator = new Narrator((event) => recorder.record(event));
  }

  navigation(given: Navigation): void {
    const { last } = this;
    // The last pose is judged now, when its scans have come.
    if (last && last.t >= this.judgedAt + JUDGE_EVERY) this.judge();
    const speed = last && given.t > last.t + 0.02 ? distance(given.position, last.position) / (given.t - last.t) : 0;
    this.last = this.inspector.navigate(given.velocity.some(Boolean) ? given : { ...given, velocity: [speed, 0, 0] });
    this.narrator.t = given.t;
    this.recorder.navigation(this.last, undefined, undefined);
  }

  scan(scan: Scan): void {
    this.scans++;
    this.inspector.sense(scan);
    this.recorder.scan(scan);
  }

  status(status: VehicleStatus): void {
    this.recorder.record({ type: 'vehicle', t: this.narrator.t, ...status });
  }

  remark(text: string): void {
    if (this.chatter.isNews(text, this.narrator.t)) this.recorder.record({ type: 'message', t: this.narrator.t, text });
  }

  end(reason: string): void {
    this.judge();
    this.recorder.record({ type: 'end', t: this.narrator.t, outcome: 'imported', reason });
    this.recorder.flush();
  }

  private judge(): void {
    const { narrator, inspector } = this;
    this.judgedAt = narrator.t;
    if (this.scans > 0) narrator.cycle(() => narrator.report(inspector.report()), inspector);
    this.recorder.flush();
  }
}
