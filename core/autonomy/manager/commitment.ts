import { distance, toVec3 } from '../geometry/vector.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { indexAt, statesBetween, type Trajectory } from '../motion/trajectory.ts';
import { waitingState } from '../motion/vehicle.ts';
import type { Navigation } from './navigation.ts';
import type { Dispatch, ManagerPorts } from './reports.ts';
import type { Situation } from './situation.ts';

/** The trajectory that the vehicle is flying, as far as the manager knows. */
export class Commitment {
  private current: Dispatch | undefined;
  /** Sent, but perhaps dropped on the way for being late. */
  private recent: Dispatch[] = [];
  private nextId = 1;
  private readonly situation: Situation;
  private readonly ports: ManagerPorts;

  constructor(situation: Situation, ports: ManagerPorts) {
    this.situation = situation;
    this.ports = ports;
  }

  /** The time at which the trajectory ends. */
  get end(): number {
    return this.current ? this.current.start + (this.current.states.length - 1) * STEP : -Infinity;
  }

  /** Takes note of which dispatch the vehicle really has (0 for none), and returns whether that is the last one sent. */
  confirm(id: number, navigation: Navigation): boolean {
    const expected = this.current;
    this.current = this.recent.find((dispatch) => dispatch.id === id);
    if (this.isAstray(navigation)) this.current = undefined;
    this.recent = this.current ? [this.current] : [];
    return this.current === expected;
  }

  /** Whether the vehicle has come to rest far from where the trajectory ends, as after being swept off it. */
  private isAstray({ t, position }: Navigation): boolean {
    const { task, scale } = this.situation;
    if (!this.current || t < this.end || task.vehicle.limits.minSpeed > 0) return false;
    return distance(position, toVec3(this.current.states.at(-1)!)) > 6 * task.vehicle.trackingSigma + scale;
  }

  /** The states from now to the trajectory's end, and for `seconds` at least. */
  ahead(navigation: Navigation, seconds: number): Trajectory {
    const steps = Math.round(seconds / STEP);
    if (!this.current) {
      const waiting = waitingState(navigation, this.situation.dynamics.model);
      // Until its first trajectory begins, a vehicle stays where it is, even one that cannot stop once released.
      return { start: navigation.t, states: new Array<MotionState>(steps + 1).fill(waiting) };
    }
    const now = Math.max(0, indexAt(this.current, navigation.t));
    const states = statesBetween(this.current, now, Math.max(now + steps, this.current.states.length - 1));
    return { start: this.current.start + now * STEP, states };
  }

  send({ start, states }: Trajectory, validUntil: number): void {
    this.current = { id: this.nextId++, start, states, validUntil };
    this.recent.push(this.current);
    this.ports.send(this.current);
  }
}
