import { CENTRED, type Sticks } from '../autonomy/piloting/sticks.ts';
import type { StickRow } from '../formats/stick-file.ts';
import type { Clock } from '../link/clock.ts';
import type { Autonomy } from './autonomy-messages.ts';
import type { Control } from './control.ts';
import type { RestartState } from './restart-state.ts';
import type { StatusLog } from './status-log.ts';

/** Seconds without a word from a person's sticks after which the vehicle is told to stop, and between checks for that. */
const [MAX_SILENCE, CHECK_PERIOD] = [0.24, 0.02];
const SILENT = 'Nothing is heard from the sticks, so the vehicle is held';

/** Whose sticks a run is launched for: a person's, or those that were recorded. */
export type PilotSource = 'live' | StickRow[];

/** The parts of a supervisor that the sticks act on. */
interface Flown {
  readonly control: Control;
  readonly autonomy: Autonomy;
  readonly restartState: RestartState;
  readonly log: StatusLog;
  readonly t: number;
}

/** Whether the sticks have the vehicle, and what they ask. Any hold that waits for the operator takes it from them. */
export class Piloting {
  /** Undefined unless they have it. */
  sticks: Sticks | undefined;
  /** Set if the run was launched for them, and so has no mission. */
  source: PilotSource | undefined;
  private readonly run: Flown;
  private readonly clock: Clock;
  private readonly answer: () => void;
  private heardAt = 0;
  private stopChecking: (() => void) | undefined;
  private isTaking = false;
  /** How much of the recording has been played, the row that it has come to, and the vehicle's clock then. */
  private played = { seconds: 0, row: 0, t: 0 };

  /** `answer` starts a cycle, if one is due. */
  constructor(run: Flown, clock: Clock, answer: () => void) {
    this.run = run;
    this.clock = clock;
    this.answer = answer;
  }

  /** Call this as each run begins. */
  launch(source: PilotSource | undefined): void {
    this.source = source;
    if (source) this.take();
  }

  /** Gives them the vehicle, centred. `setGoing` lifts what holds it. */
  take(setGoing: () => void = () => {}): void {
    const { run, clock } = this;
    const hadIt = !!this.sticks;
    [this.sticks, this.heardAt, this.played.t, this.isTaking] = [CENTRED, clock.now(), run.t, true];
    if (!hadIt) this.tell();
    if (!Array.isArray(this.source)) this.stopChecking ??= clock.every(CHECK_PERIOD, () => this.check());
    run.autonomy.interrupt?.();
    setGoing();
    this.isTaking = false;
    this.review();
    this.answer();
  }

  /** A person's sticks, which must be told again and again. Without them, the input has been lost. */
  move(sticks: Sticks | undefined): void {
    if (!this.sticks) return;
    if (!sticks) return this.lose();
    [this.sticks, this.heardAt] = [sticks, this.clock.now()];
    if (this.run.control.holds.has('sticks')) this.run.control.lift('sticks');
    this.answer();
  }

  /** Call this with each report. A recording is played for as long as the vehicle can be flown. */
  navigation(): void {
    const { source: rows, played } = this;
    const { control, t } = this.run;
    if (!this.sticks || !Array.isArray(rows)) return;
    if (control.state === 'flying') played.seconds += t - played.t;
    played.t = t;
    while (rows[played.row + 1]?.t <= played.seconds + 1e-6) played.row++;
    const isOver = played.seconds + 1e-6 >= rows.at(-1)!.t;
    this.sticks = isOver || played.seconds + 1e-6 < rows[0].t ? CENTRED : rows[played.row].sticks;
    const isAtRest = t >= control.movesUntil || this.run.restartState.task.vehicle.limits.minSpeed > 0;
    if (isOver && isAtRest && control.state === 'flying')
      control.finish({ outcome: 'reached', reason: 'the recorded pilot was flown to its end' });
  }

  /** Call this whenever who has the vehicle may have changed. */
  review(): void {
    const { control } = this.run;
    if (!this.isTaking && (control.holds.has('operator') || !control.isOnMission)) this.leave();
  }

  leave(): void {
    if (!this.sticks) return;
    this.stopChecking?.();
    this.sticks = this.stopChecking = undefined;
    this.tell();
    this.run.control.lift('sticks');
  }

  private check(): void {
    if (this.clock.now() > this.heardAt + MAX_SILENCE) this.lose();
  }

  /** The stop is an order to the vehicle, so it does not wait for the autonomy. */
  private lose(): void {
    const { control, log } = this.run;
    this.sticks = CENTRED;
    if (control.holds.has('sticks') || control.state !== 'flying') return;
    control.hold('sticks');
    log.sayOnce('message', SILENT);
    log.keep('sticks', `${SILENT}.`, () => control.holds.has('sticks'));
  }

  private tell(): void {
    const { log, t } = this.run;
    log.record({ type: 'pilot', t, isOn: !!this.sticks, ...(this.source && { isWholeRun: true }) });
  }
}
