import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { isCentred } from '../autonomy/piloting/sticks.ts';
import type { Dispatch } from '../autonomy/reporting/reports.ts';
import type { Task } from '../autonomy/tasks/task.ts';
import { capitalised } from '../events/describe-event.ts';
import type { RunEvent, StateEvent } from '../events/events.ts';
import type { Clock } from '../link/clock.ts';
import type { Vehicle, VehicleListener, VehicleStatus } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { Assumptions, MAX_NAVIGATION_AGE } from './assumptions/assumptions.ts';
import type { Autonomy, AutonomyListener, AutonomySetup, CycleResult, FromAutonomy } from './autonomy-messages.ts';
import { Control, type RunEnding } from './control.ts';
import { Cycles } from './cycles.ts';
import { Diversions } from './diversions.ts';
import { Failsafes } from './failsafes.ts';
import { GuardStops } from './guard-stops.ts';
import { PlannerRestarts } from './planner-restarts.ts';
import { endIfDue } from './run-ending.ts';
import { heedVehicle } from './vehicle-news.ts';
import { Interventions } from './interventions.ts';
import { Piloting, type PilotSource } from './piloting.ts';
import { PlaceKeeping } from './place-keeping.ts';
import { RestartState } from './restart-state.ts';
import { StallWatch } from './stall-watch.ts';
import { STATES } from './states.ts';
import { StatusLog, type EventSink } from './status-log.ts';
import { warnOfDecision, warnOfOrder } from './warnings.ts';

/** Seconds between checks for silence. */
const TICK = 0.25;

export interface SupervisorOptions {
  vehicle: Vehicle;
  clock: Clock;
  autonomy(listener: AutonomyListener): Autonomy;
  task: Task;
  sink: EventSink;
  /** With this, the autonomy's first mission is launched at once. Without, the vehicle is only watched. */
  failsafe?: Partial<Mission['failsafe']>;
  /** The launch is for the sticks, and not for the goals: a person's, or those of a file. */
  pilot?: PilotSource;
  /** Someone can give commands. Otherwise, whatever would wait for them ends the run. */
  attended?: boolean;
  /** The vehicle is watched after its mission. Otherwise the supervisor closes with that. */
  staysConnected?: boolean;
  /** The profile is a guess, so the vehicle's drift and sector are not held against it. */
  isProfileGuessed?: boolean;
  /** A run's log has ended. Unless the supervisor has closed, `watch` or `close` must follow. */
  onEnd?(ending: RunEnding): void;
}

/** The one loop of every run: live, simulated, rehearsed or imported. Only the vehicle, clock and autonomy differ. */
export class Supervisor {
  readonly control: Control;
  readonly cycles: Cycles;
  readonly assumptions: Assumptions;
  readonly autonomy: Autonomy;
  log: StatusLog;
  restartState: RestartState;
  readonly diversions = new Diversions(this);
  readonly piloting: Piloting;
  isClosed = false;
  status: VehicleStatus | undefined;
  private readonly options: SupervisorOptions;
  private readonly interventions: Interventions;
  private readonly guardStops: GuardStops;
  private readonly place: PlaceKeeping;
  private readonly stall: StallWatch;
  private readonly restarts = new PlannerRestarts(this, {
    onRestart: () => {
      this.interventions.holdFor('planner');
      this.cycles.abandon();
      this.turnSector(0);
    },
    giveUp: (reason) => this.giveUpAutonomy(reason),
  });
  private readonly stopTicking: () => void;
  private failsafes: Failsafes;
  private isPiloted = true;

  constructor(options: SupervisorOptions) {
    const { vehicle, clock, task, sink } = (this.options = options);
    this.log = new StatusLog(sink, clock, 0);
    this.control = new Control(vehicle, task.vehicle.limits, clock, () => this.showControl());
    this.cycles = new Cycles(this.control, task.planner.period);
    this.assumptions = new Assumptions(task.vehicle, clock.now());
    this.interventions = new Interventions(this, vehicle, !!options.attended);
    this.piloting = new Piloting(this, clock, () => this.cycleIfDue());
    this.guardStops = new GuardStops(this, this.interventions, task.vehicle);
    this.place = new PlaceKeeping(this.control, this.assumptions.tracking);
    this.stall = new StallWatch(task.vehicle, vehicle);
    this.restartState = new RestartState(task, vehicle);
    this.failsafes = this.newFailsafes(options.failsafe ?? {});
    this.autonomy = options.autonomy({
      message: (each) => this.hear(each),
      failed: (cause) => this.restarts.afterFailure(cause),
    });
    this.stopTicking = clock.every(TICK, () => this.tick());
    if (options.failsafe) this.control.launch();
    else this.showControl();
    this.piloting.launch(options.pilot);
    vehicle.listen(this.vehicleListener());
  }

  get t(): number {
    return this.assumptions.latest?.t ?? 0;
  }

  /** Ends the watch, and flies another mission on the same map, with a log of its own. */
  launch(setup: AutonomySetup, failsafe: Partial<Mission['failsafe']>, sink: EventSink): void {
    const { control, t } = this;
    this.log.record({ type: 'end', t, outcome: 'watched', reason: 'a mission was launched' });
    this.assumptions.tracking.forget();
    this.failsafes = this.newFailsafes(failsafe);
    this.restartState = new RestartState(setup.task, this.options.vehicle, { setup, t });
    this.cycles.setPeriod(setup.task.planner.period);
    this.beginLog(sink);
    control.launch();
    control.holds.add('planner');
    this.autonomy.post({ kind: 'launch', setup });
    this.piloting.launch(setup.isPiloted ? 'live' : undefined);
    if (this.status?.battery !== undefined) this.failsafes.charged(this.status.battery);
  }

  /** Goes on mapping after a mission, into a new log. */
  watch(sink: EventSink, after: StateEvent['after']): void {
    this.beginLog(sink, after);
    if (after) this.log.say('message', `Run ${after.run} has ended as ${after.outcome}: ${after.reason}`);
    this.showControl();
    this.autonomy.post({ kind: 'watch' });
  }

  /** Ends the log and the link now, whatever the vehicle is doing. */
  close(ending: RunEnding): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stopTicking();
    this.piloting.leave();
    this.control.order.withdraw();
    this.log.record({ type: 'end', t: this.t, ...ending });
    this.options.vehicle.close();
    this.options.onEnd?.(ending);
  }

  /** Closes with the outcome that the vehicle has earned, if there is one. A stop that it never confirmed earns none. */
  interrupt(reason: string): void {
    const { state, ending } = this.control;
    if (state === 'watching') this.close({ outcome: 'watched', reason });
    else if (state !== 'stopping') this.close(ending ?? { outcome: 'interrupted', reason });
    else this.close({ outcome: 'interrupted', reason: `${ending!.reason}, but the vehicle never confirmed the stop` });
  }

  private beginLog(sink: EventSink, after?: StateEvent['after']): void {
    this.log = new StatusLog(sink, this.options.clock, this.t, after);
    if (this.status) this.log.record({ type: 'vehicle', t: this.t, ...this.status });
    if (this.assumptions.latest)
      sink.navigation(this.assumptions.latest, undefined, undefined, this.assumptions.correction);
    this.showAssumptions();
  }

  private vehicleListener(): VehicleListener {
    return {
      navigation: (navigation, truth) => this.navigate(navigation, truth),
      scan: (scan, single = false) => this.sense(scan, single),
      collided: () => this.close({ outcome: 'collided', reason: 'the simulated vehicle touched an obstacle' }),
      status: (status) => {
        this.log.record({ type: 'vehicle', t: this.t, ...(this.status = status) });
        if (status.battery !== undefined && this.control.isOnMission) this.failsafes.charged(status.battery);
      },
      ...heedVehicle(this, {
        interventions: this.interventions,
        review: () => this.failsafes.tick(this.options.clock.now()),
        restartAutonomy: () => this.restarts.restart(),
      }),
    };
  }

  private newFailsafes(settings: Partial<Mission['failsafe']>): Failsafes {
    const { task, clock } = this.options;
    return new Failsafes(task.vehicle, settings, this.interventions.forFailsafes(), clock.now(), this.assumptions);
  }

  private navigate(given: Navigation, truth: Vec3 | undefined): void {
    const { control, options } = this;
    if (this.isClosed) return;
    // A vehicle of unknown kind may move sideways by its own thrust.
    const navigation = options.isProfileGuessed ? { ...given, current: undefined } : given;
    const { correction } = this.assumptions;
    [this.log.t, this.log.silence] = [navigation.t, 0];
    this.log.sink.navigation(navigation, truth, control.flying, correction);
    this.restartState.navigation({ ...navigation, ...correction }, control.state === 'flying');
    control.navigation(navigation);
    this.failsafes.navigation(navigation, options.clock.now(), control.state === 'adrift' ? undefined : control.flying);
    if (options.task.vehicle.limits.minSpeed === 0) this.place.navigation(navigation, this.log);
    const { set, overwhelmed } = this.assumptions.tracking;
    if (overwhelmed && !(options.attended && control.state === 'flying'))
      this.log.raise(
        'current',
        `${capitalised(overwhelmed)}.`,
        () => !!this.assumptions.tracking.overwhelmed,
        'current',
      );
    if (control.state === 'flying' && (set || overwhelmed))
      this.interventions.askOperator(overwhelmed ?? 'the vehicle cannot keep its place', 'stopped');
    this.watchForStall(navigation);
    this.autonomy.post({ kind: 'navigation', navigation });
    if (control.state === 'launching' && control.holds.size === 0)
      control.engage((error) => {
        if (error && this.control.isOnMission)
          this.interventions.askOperator(`control could not be taken: ${error.message}`, 'interrupted');
      });
    // The scans of this instant come next, and count.
    options.clock.soon(() => this.act());
  }

  private watchForStall(navigation: Navigation): void {
    const { control, options } = this;
    const { sticks } = this.piloting;
    if (!control.isOnMission || control.holds.size > 0 || (sticks && isCentred(sticks))) return this.stall.forget();
    const whyBlind = (): string | undefined => this.assumptions.whyBlind(options.vehicle.whyNoRanges);
    const stall = this.stall.navigation(navigation, options.clock.now(), control, this.log, whyBlind);
    if (stall) this.interventions.stalled(stall);
  }

  private sense(scan: Scan, single: boolean): void {
    if (this.isClosed) return;
    this.log.sink.scan(scan);
    this.failsafes.scan(single, scan);
    this.guardStops.guard.scan(scan);
    // Beams placed by a pose that cannot be trusted would clear the wrong space.
    if (!this.assumptions.distrust)
      this.autonomy.sense(single && this.assumptions.hasSweep ? { ...scan, isExtra: true } : scan);
  }

  /** The three layers in turn, the simplest first: guard, assumptions, and map and plan. */
  private act(): void {
    const { control, assumptions } = this;
    if (this.isClosed) return;
    // For a vehicle that is not tracking, a stop is one more stray.
    if (this.guardStops.stopIfDue() && assumptions.tracking.fault && control.state === 'flying')
      this.failsafes.restarted(this.t);
    this.showAssumptions();
    this.piloting.navigation();
    this.endIfDue();
    this.cycleIfDue();
  }

  private cycleIfDue(): void {
    const { assumptions, options } = this;
    const terms =
      !this.isClosed && assumptions.latest && this.cycles.start(this.t, options.clock.now(), this.piloting.sticks);
    const trackingSigma = assumptions.tracking.assumedSigma;
    // Where nobody could pass a warning on to a pilot, as in a log, none is worked out.
    const set = options.attended || !this.isPiloted ? assumptions.tracking.set : undefined;
    const [{ coast }, { battery }, { turnsSector }] = [this.restartState, this.failsafes, options.vehicle];
    if (terms) this.autonomy.post({ kind: 'cycle', ...terms, coast, set, trackingSigma, battery, turnsSector });
  }

  private hear(message: FromAutonomy): void {
    if (message.kind === 'ready') this.control.lift('planner');
    else if (message.kind === 'localised') this.assumptions.localised(message);
    else if (message.kind === 'cycled') this.cycled(message);
    else if (message.kind === 'dispatch') this.dispatch(message.dispatch);
    else if (message.kind === 'sector') this.turnSector(message.angle);
    else if (message.kind === 'foreseen') this.diversions.foreseen(message.id, message.forecast);
    else if (message.kind === 'event') this.note(message.event);
    else if (message.kind === 'finish' && this.control.isOnMission)
      this.interventions.finish(message.verdict, message.reason);
  }

  private note(event: RunEvent): void {
    this.restartState.event(event);
    this.diversions.event(event);
    if (event.type === 'phase') return this.showControl();
    this.log.record(event);
    if (event.type === 'decision') this.stall.noPlan = event.kind === 'no-plan' ? event.text : undefined;
    if (event.type === 'decision') warnOfDecision(event, this.log, this.control, () => !!this.stall.noPlan);
    if (event.type === 'decision' && event.kind === 'diversion-ended') this.interventions.holdFor('operator');
    if (event.type === 'decision' && event.kind === 'blocked') this.interventions.askOperator(event.text, 'stopped');
    if (event.type === 'decision' && event.kind === 'strayed') this.failsafes.restarted(event.t);
  }

  private cycled(result: CycleResult): void {
    this.cycles.finish(this.t);
    this.guardStops.hasTracks = result.hasTracks ?? false;
    if (result.hasRoute) this.stall.noPlan = undefined;
    this.place.cycled(result, 1 - this.restartState.pSafe, this.log);
    // The sticks may have moved meanwhile.
    if (this.piloting.sticks) this.cycleIfDue();
  }

  private dispatch(dispatch: Dispatch): void {
    if (!this.isClosed && this.cycles.counts(dispatch, this.t)) this.guardStops.pass(dispatch);
  }

  private turnSector(angle: number): void {
    const { vehicle } = this.options;
    if (!vehicle.turnsSector || this.isClosed) return;
    vehicle.turnSector!(angle);
    this.assumptions.coverage.turnTo(angle);
  }

  private endIfDue(): void {
    const { task, staysConnected = false } = this.options;
    const mayLeave = this.place.mayLeave || task.vehicle.limits.minSpeed > 0;
    endIfDue(this, { isSilent: this.failsafes.isSilent, mayLeave, staysConnected });
  }

  /** With no map there is nothing to stay connected for. */
  private giveUpAutonomy(reason: string): void {
    this.options.staysConnected = false;
    if (this.control.isOnMission) this.interventions.emergency({ outcome: 'stopped', reason });
    else if (this.control.state === 'watching') this.close({ outcome: 'interrupted', reason });
  }

  private tick(): void {
    const { clock, vehicle } = this.options;
    const age = clock.now() - this.assumptions.heardAt;
    this.log.silence = this.assumptions.latest && age > MAX_NAVIGATION_AGE ? age : 0;
    this.failsafes.tick(clock.now());
    this.autonomy.tick?.(TICK);
    this.control.order.tick();
    if (vehicle.lag || this.failsafes.isSilent) this.log.link(age, vehicle.lag ?? 0);
    this.showControl();
    this.showAssumptions();
    warnOfOrder(this.control, this.log, () => !this.failsafes.isSilent);
    this.log.review();
    this.endIfDue();
  }

  private showControl(): void {
    const { control } = this;
    const ending = control.state === 'watching' ? control.ending : undefined;
    if (this.isClosed) return;
    this.piloting.review();
    const isPiloted = STATES[control.state].cycle === 'piloted';
    // How it moved for its pilot says nothing of how it keeps its place.
    if (this.isPiloted && !isPiloted) this.assumptions.tracking.place.forget();
    this.isPiloted = isPiloted;
    if (!ending) return this.log.control(control, this.restartState.progress);
    control.ending = undefined;
    this.log.record({ type: 'end', t: this.t, ...ending });
    this.options.onEnd?.(ending);
  }

  /** How a pilot drives is no promise of ours. */
  private showAssumptions(): void {
    const { control, options } = this;
    const broken = this.assumptions.broken(options.clock.now(), control.lag);
    if (this.isPiloted) delete broken.tracking;
    if (options.isProfileGuessed) for (const name of ['coverage', 'drift'] as const) delete broken[name];
    this.log.assumptions(broken);
  }
}
