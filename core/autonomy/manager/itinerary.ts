import { isInsideBall, type Ball } from '../geometry/ball.ts';
import { add, distance, subtract, type Vec3 } from '../geometry/vector.ts';
import { positionCovariance, type Navigation } from './navigation.ts';
import type { ManagerPorts } from './reports.ts';
import type { PlanningContext } from './planning-context.ts';
import type { Handover } from './task.ts';

/** Home is wider than the body by this many sigmas of tracking error, and of drift. */
const [HOME_TRACKING_SIGMAS, HOME_DRIFT_SIGMAS] = [4, 6];

type Ports = Pick<ManagerPorts, 'decide' | 'progress' | 'finish'>;

/** A vehicle is at its plan's end within this many sigmas of tracking error, or this share of the map's scale. */
const END_SIGMAS = 3;
const END_SCALES = 0.25;
/** Once p_goal is met, the middle gets this many times what crossing the goal, turning round and stopping would take. */
const PATIENCE = 3;

/** Where the vehicle is making for: the goals in order, or home once they are given up. */
export class Itinerary {
  returning = false;
  finished = false;
  private goal = 0;
  private whyReturning = '';
  private home: Vec3 | undefined;
  private launchTime: number | undefined;
  private sigma = 0;
  /** When p_goal was first met for the present goal. */
  private enteredAt: number | undefined;
  private readonly context: PlanningContext;
  private readonly ports: Ports;

  constructor(context: PlanningContext, ports: Ports) {
    this.context = context;
    this.ports = ports;
  }

  /** Home's radius grows with the uncertainty, so that drift alone never makes it unreachable. */
  get target(): Ball {
    const { task, scale } = this.context;
    if (!this.returning) return task.goals[Math.min(this.goal, task.goals.length - 1)];
    const least = Math.max(2 * task.vehicle.radius, 2 * scale) + HOME_TRACKING_SIGMAS * task.vehicle.trackingSigma;
    return { position: this.home ?? task.start.position, radius: least + HOME_DRIFT_SIGMAS * this.sigma };
  }

  /** Returns whether the target has changed. A goal waits for a vehicle that is on its way to `planEnd`, further in. */
  update(navigation: Navigation, planEnd?: Vec3): boolean {
    const { task } = this.context;
    const [x, y, z] = add(navigation.position, navigation.offset);
    const covariance = positionCovariance(navigation);
    this.home ??= [x, y, z];
    this.launchTime ??= navigation.t;
    this.sigma = covariance.widestSigma();
    const isInside = isInsideBall({ x, y, z }, covariance, this.target, task.pGoal);
    const isLate = navigation.t - this.launchTime > task.timeLimit;
    if (isLate && !isInside) this.finish('timeout', `the time limit of ${Math.round(task.timeLimit)} s ran out`);
    if (this.finished || !isInside) return false;
    if (planEnd && !isLate && !this.returning && this.isGoingFurther(navigation, planEnd)) return false;
    this.enteredAt = undefined;
    if (this.returning) this.finish('returned', this.whyReturning);
    else {
      this.ports.decide('goal', `Reached goal ${this.goal + 1} of ${task.goals.length}`);
      if (this.goal >= task.goals.length - 1) this.finish('reached', 'every goal was reached');
      else this.ports.progress('flying', ++this.goal);
    }
    return true;
  }

  /** The time limit goes on counting from the run's start. */
  takeOver({ goal, home, returning, launchTime = 0 }: Handover): void {
    [this.goal, this.home, this.launchTime] = [goal, home, launchTime];
    if (returning !== undefined) this.turnBack(returning);
  }

  turnBack(reason: string): void {
    this.returning = true;
    this.whyReturning = reason;
    this.ports.progress('returning', this.goal);
  }

  finish(...outcome: Parameters<ManagerPorts['finish']>): void {
    if (!this.finished) this.ports.finish(...outcome);
    this.finished = true;
  }

  private isGoingFurther({ t, position, offset, velocity }: Navigation, end: Vec3): boolean {
    const { task, scale } = this.context;
    const { limits, trackingSigma } = task.vehicle;
    const { maxSpeed, maxTurnRate, maxAcceleration } = limits;
    const seconds = this.target.radius / maxSpeed + Math.PI / maxTurnRate + maxSpeed / maxAcceleration;
    if (t - (this.enteredAt ??= t) > PATIENCE * seconds) return false;
    // A vehicle that cannot stop is there as it passes the middle.
    const toMiddle = subtract(this.target.position, add(position, offset));
    if (limits.minSpeed > 0) return toMiddle.reduce((sum, left, axis) => sum + left * velocity[axis], 0) > 0;
    return distance(position, end) > Math.max(END_SIGMAS * trackingSigma, END_SCALES * scale);
  }
}
