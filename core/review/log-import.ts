import type { LoopClosed } from '../autonomy/localisation/loop-news.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { dynamicsOf } from '../autonomy/motion/vehicle.ts';
import { loopEvent } from '../events/manager-events.ts';
import type { Recorder } from '../events/recorder.ts';
import { MAX_LEAVES } from '../formats/octomap-bt.ts';
import { LogVehicle } from '../logs/log-vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { setupOf } from '../run/autonomy-messages.ts';
import { InlineAutonomy } from '../run/inline-autonomy.ts';
import { Supervisor } from '../run/supervisor.ts';

/** Seconds of the log between writes, and between risk slices. */
const [FLUSH_INTERVAL, SLICE_PERIOD] = [1, 8];

/** A log that is being turned into a run, by a supervisor that watches it as it would a live vehicle. */
export class LogImport extends LogVehicle {
  scans = 0;
  private readonly recorder: Recorder;
  private readonly supervisor: Supervisor;

  constructor(mission: Mission, recorder: Recorder, isProfileGuessed: boolean = true) {
    const setup = { ...setupOf(mission, 0, isProfileGuessed), watching: true };
    super(dynamicsOf(setup.task.vehicle).rates);
    this.recorder = recorder;
    this.supervisor = new Supervisor({
      vehicle: this,
      clock: this.clock,
      autonomy: (listener) => new InlineAutonomy(setup, listener, { maxLeaves: MAX_LEAVES, slicePeriod: SLICE_PERIOD }),
      task: setup.task,
      sink: recorder,
      isProfileGuessed,
    });
    this.clock.every(FLUSH_INTERVAL, () => recorder.flush());
  }

  override scan(scan: Scan): void {
    this.scans++;
    super.scan(scan);
  }

  loop(news: LoopClosed): void {
    this.recorder.record(loopEvent(this.clock.t, news));
  }

  end(reason: string): void {
    this.supervisor.cycles.hurry();
    this.clock.runDue();
    this.supervisor.close({ outcome: 'imported', reason });
    this.recorder.flush();
  }
}
