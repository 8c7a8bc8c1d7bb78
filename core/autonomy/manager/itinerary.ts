import { isInsideBall, type Ball } from '../geometry/ball.ts';
import { add, type Vec3 } from '../geometry/vector.ts';
import { positionCovariance, type Navigation } from './navigation.ts';
import type { ManagerPorts } from './reports.ts';
import type { Situation } from './situation.ts';
import type { Handover } from './task.ts';

/** Where the vehicle is making for: the goals in order, or home once they are given up. */
export class Itinerary {
  returning = false;
  finished = false;
  private goal = 0;
  private whyReturning = '';
  private home: Vec3 | undefined;
  private launchTime: number | undefined;
  private sigma = 0;
  private readonly situation: Situation;
  private readonly ports: ManagerPorts;

  constructor(situation: Situation, ports: ManagerPorts) {
    this.situation = situation;
    this.ports = ports;
  }

  /** Home's radius grows with the uncertainty, so that drift alone never makes it unreachable. */
  get target(): Ball {
    const { task, scale } = this.situation;
    if (!this.returning) return task.goals[Math.min(this.goal, task.goals.length - 1)];
    const least = Math.max(2 * task.vehicle.radius, 2 * scale) + 4 * task.vehicle.trackingSigma;
    return { position: this.home ?? task.start.position, radius: least + 6 * this.sigma };
  }

  /** Returns whether the target has changed. */
  update(navigation: Navigation): boolean {
    const { task } = this.situation;
    const [x, y, z] = add(navigation.position, navigation.offset);
    const covariance = positionCovariance(navigation);
    this.home ??= [x, y, z];
    this.launchTime ??= navigation.t;
    if (navigation.t - this.launchTime > task.timeLimit)
      this.finish('timeout', `the time limit of ${Math.round(task.timeLimit)} s ran out`);
    this.sigma = covariance.widestSigma();
    if (this.finished || !isInsideBall({ x, y, z }, covariance, this.target, task.pGoal)) return false;
    if (this.returning) this.finish('returned', this.whyReturning);
    else {
      this.ports.decide('goal', `Reached goal ${this.goal + 1} of ${task.goals.length}`);
      if (this.goal >= task.goals.length - 1) this.finish('reached', 'every goal was reached');
      else this.ports.progress('flying', ++this.goal);
    }
    return true;
  }

  /** The time limit goes on counting from the run's start, at time zero. */
  takeOver({ goal, home, returning }: Handover): void {
    [this.goal, this.home, this.launchTime] = [goal, home, 0];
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
}
