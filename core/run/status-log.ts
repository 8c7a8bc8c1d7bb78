import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Correction } from '../autonomy/localisation/correction.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import { capitalised, causeOf } from '../events/describe-event.ts';
import type { BrokenAssumptions, ConditionName, PhaseEvent, RunEvent, StateEvent } from '../events/events.ts';
import { RepeatFilter } from '../events/repeat-filter.ts';
import type { Clock } from '../link/clock.ts';
import { RaisedConditions, wordsOf, type Lasting, type Wording } from './conditions.ts';
import type { Control } from './control.ts';

/** Where a run's events go. A `Recorder` is one. */
export interface EventSink {
  record(event: RunEvent): void;
  navigation(
    navigation: Navigation,
    truth: Vec3 | undefined,
    flying: Trajectory | undefined,
    correction?: Correction,
  ): void;
  scan(scan: Scan): void;
}

/** Seconds between reports of the link's health. */
const LINK_PERIOD = 1;
/** Characters kept of what a vehicle says. */
const MAX_TEXT = 500;

/** Writes one run's state, phase, assumptions and conditions to its log, each when it changes. */
export class StatusLog {
  readonly sink: EventSink;
  /** The vehicle's clock. */
  t: number;
  /** Seconds for which it has been silent. Its clock stands still for us meanwhile, so events are stamped by ours. */
  silence = 0;
  private readonly clock: Clock;
  private readonly after: StateEvent['after'];
  private readonly repeats = { alert: new RepeatFilter(), message: new RepeatFilter() };
  /** A log begins with a launch unless it says otherwise. */
  private readonly shown = { state: 'launching', phase: 'flying 0 0 false false', broken: '', conditions: '{}' };
  private readonly conditions = new RaisedConditions();
  private readonly began: number;
  private unknown: string | undefined;
  private linkAt = -Infinity;
  private isEnded = false;

  constructor(sink: EventSink, clock: Clock, t: number, after?: StateEvent['after']) {
    this.sink = sink;
    this.clock = clock;
    this.t = this.began = t;
    this.after = after;
  }

  /** Seconds since the log began. */
  get elapsed(): number {
    return this.t + this.silence - this.began;
  }

  /** A cycle's risk rests on the assumptions, so while one is broken it is logged as unknown. */
  record(event: RunEvent): void {
    const { unknown } = this;
    if (this.isEnded) return;
    this.isEnded = event.type === 'end';
    if (this.silence > 0) event.t = Math.round(10 * (this.t + this.silence)) / 10;
    if (unknown && event.type === 'decision' && event.kind === 'promise-broken')
      event.text += '. That is by the profile, and the true risk is unknown';
    this.sink.record(
      event.type === 'cycle' && unknown ? { ...event, risk: 1, riskByProfile: event.risk, unknown } : event,
    );
  }

  say(type: 'alert' | 'message', text: string): void {
    this.record({ type, t: this.t, text: text.slice(0, MAX_TEXT) });
  }

  /** As `say`, unless the same was said lately. `topic` stands for a text whose figures change. Returns whether it was said. */
  sayOnce(type: 'alert' | 'message', text: string, topic: string = text): boolean {
    const isNews = this.repeats[type].isNews(topic, this.clock.now());
    if (isNews) this.say(type, text);
    return isNews;
  }

  /** Gives an alert, and keeps it up for as long as it is true. With a `topic`, it is given as by `sayOnce`. */
  raise(name: ConditionName, text: Wording, lasting: Lasting, topic?: string): void {
    if (topic) this.sayOnce('alert', wordsOf(text), topic);
    else this.say('alert', wordsOf(text));
    this.keep(name, text, lasting);
  }

  /** As `raise`, for what another event has told of. */
  keep(name: ConditionName, text: Wording, lasting: Lasting): void {
    this.conditions.raise(name, typeof text === 'string' ? text.slice(0, MAX_TEXT) : text, lasting, this.elapsed);
  }

  /** Logs the conditions, if any has been raised or cleared. */
  review(): void {
    const raised = this.conditions.at(this.elapsed);
    if (this.isNew('conditions', JSON.stringify(raised))) this.record({ type: 'conditions', t: this.t, raised });
  }

  control({ state, order, holds }: Control, progress: Pick<PhaseEvent, 'phase' | 'goal' | 'lap'>): void {
    const { t, after } = this;
    if (this.isNew('state', state + (order.status ?? '')))
      this.record({ type: 'state', t, state, order: order.status, after });
    if (state === 'watching') return;
    const [phase, needsControl] = [holds.size > 0 ? 'holding' : progress.phase, state === 'piloted'] as const;
    const [{ goal, lap = 0 }, homeward] = [progress, phase === 'holding' && progress.phase === 'returning'];
    if (this.isNew('phase', `${phase} ${goal} ${lap} ${needsControl} ${homeward}`))
      this.record({
        type: 'phase',
        t,
        phase,
        goal,
        ...(lap > 0 && { lap }),
        ...(needsControl && { needsControl }),
        ...(homeward && { homeward }),
      });
  }

  /** Missing navigation and ranges have failsafes, which raise their own alerts. */
  assumptions(broken: BrokenAssumptions): void {
    const before = this.shown.broken;
    if (!this.isNew('broken', Object.keys(broken).join())) return;
    this.unknown = causeOf(broken);
    this.record({ type: 'assumptions', t: this.t, broken });
    if (!this.unknown) this.sayOnce('message', 'The risk is known again');
    for (const name of ['coverage', 'drift'] as const)
      if (broken[name] && !before.includes(name))
        this.raise(
          name,
          `${capitalised(broken[name])}, so the risk is unknown.`,
          () => this.shown.broken.includes(name),
          name,
        );
  }

  link(age: number, roundTrip: number): void {
    if (this.clock.now() < this.linkAt + LINK_PERIOD) return;
    this.linkAt = this.clock.now();
    this.record({ type: 'link', t: this.t, age: Number(age.toFixed(1)), roundTrip: Number(roundTrip.toFixed(3)) });
  }

  private isNew(what: keyof StatusLog['shown'], now: string): boolean {
    const isNew = this.shown[what] !== now;
    this.shown[what] = now;
    return isNew;
  }
}
