import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { transform } from '../autonomy/geometry/transform.ts';
import { norm, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Phase } from '../autonomy/reporting/reports.ts';
import type { Coast, Goal, Handover, Orders, Task } from '../autonomy/tasks/task.ts';
import type { RunEvent } from '../events/events.ts';
import { WorkDone } from '../events/work-done.ts';
import type { Vehicle } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import type { AutonomySetup, ToAutonomy } from './autonomy-messages.ts';

/** How far a run has come: all that a new planner must be told in order to carry on. */
export class RestartState {
  progress: { phase: Phase; goal: number; lap?: number } = { phase: 'flying', goal: 0 };
  speed = 0;
  diversion: Goal | undefined;
  /** The goals that were last sent, in a mission's own keys. */
  goals: Mission['goals'] | undefined;
  /** A failsafe has ordered the return, so new goals do not end it. */
  isRecalled = false;
  readonly task: Task;
  private readonly launch: { setup: AutonomySetup; t: number } | undefined;
  private readonly vehicle: Vehicle;
  private home: Vec3 | undefined;
  private orders: Orders | undefined;
  private returning: string | undefined;
  private spent: Pick<Handover, 'spentRisk' | 'pilotRisk'> = { spentRisk: 0 };
  private readonly work = new WorkDone([]);
  private nextGoalId: number;
  /** The last time that was reported, and the seconds that a limit which nobody set does not count. */
  private t: number;
  private uncounted = 0;

  /** `launch` is for a mission that the autonomy did not begin with. */
  constructor(task: Task, vehicle: Vehicle, launch?: RestartState['launch']) {
    this.launch = launch;
    this.task = task;
    this.vehicle = vehicle;
    this.nextGoalId = task.goals.length;
    this.t = launch?.t ?? 0;
  }

  get isHomeward(): boolean {
    return this.returning !== undefined;
  }

  /** The mission's time-out overrides one that the link only assumes. A setpoint that is under way when the link dies still arrives. */
  get coast(): Coast | undefined {
    const { coast, lag = 0 } = this.vehicle;
    if (!coast) return undefined;
    const seconds = Math.max((this.task.coast ?? coast).seconds, coast.isKnown ? coast.seconds : 0);
    return { ...coast, seconds: seconds + Math.min(2, lag) };
  }

  get inForce(): Task {
    return { ...this.task, ...this.orders };
  }

  get pSafe(): number {
    return (this.orders ?? this.task).pSafe;
  }

  get messages(): ToAutonomy[] {
    const { orders, launch, home = this.task.start.position, returning, spent } = this;
    const launchTime = (launch?.t ?? 0) + (this.task.isTimeLimitOurs ? this.uncounted : 0);
    const [{ goal, lap }, { tasks: coverage, told: misses }] = [this.progress, this.work];
    const handover = { goal, lap, home, returning, ...spent, launchTime, coverage, misses };
    return [
      ...(launch ? [{ kind: 'launch', setup: launch.setup } as const] : []),
      ...(orders ? [this.amend(orders)] : []),
      { kind: 'takeOver', handover },
      ...(this.diversion ? [this.divert(this.diversion)] : []),
    ];
  }

  navigation(navigation: Navigation, isFlying: boolean): void {
    const { t, position, velocity } = navigation;
    if (!isFlying || this.diversion) this.uncounted += t - this.t;
    this.t = t;
    this.home ??= transform(position, navigation);
    this.speed = norm(...velocity);
  }

  event(event: RunEvent): void {
    this.work.add(event);
    if (event.type === 'cycle') this.spent = { spentRisk: event.spentRisk, pilotRisk: event.pilotRisk };
    if (event.type !== 'phase') return;
    this.progress = { phase: event.phase, goal: event.goal, lap: event.lap };
    if (event.phase === 'returning') this.returning ??= 'there was no safe route';
  }

  newGoalId(): number {
    return this.nextGoalId++;
  }

  amend(orders: Orders): ToAutonomy {
    this.orders = orders;
    return { kind: 'amend', orders };
  }

  divert(goal: Goal | undefined): ToAutonomy {
    this.diversion = goal;
    return { kind: 'divert', goal };
  }

  returnHome(reason: string): ToAutonomy {
    this.returning ??= reason;
    return { kind: 'return', reason };
  }

  rejoin(): ToAutonomy {
    [this.returning, this.isRecalled] = [undefined, false];
    return { kind: 'rejoin' };
  }
}
