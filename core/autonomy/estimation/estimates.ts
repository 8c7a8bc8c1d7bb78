import { dynamicsOf } from '../motion/vehicle.ts';
import type { Task } from '../tasks/task.ts';
import { BiasAnchor } from './bias-anchor.ts';
import { CurrentEstimator } from './current.ts';
import type { Navigation } from './navigation.ts';

/** Adds to a vehicle's reports what it does not know of itself: the current, and the effect of its bias. */
export class Estimates {
  private current: CurrentEstimator | undefined;
  private readonly anchor: BiasAnchor;

  constructor({ vehicle, regularFixes }: Pick<Task, 'vehicle'> & Partial<Pick<Task, 'regularFixes'>>) {
    if (vehicle.model === 'unicycle') this.current = new CurrentEstimator(vehicle);
    this.anchor = new BiasAnchor(dynamicsOf(vehicle).rates, regularFixes !== undefined);
  }

  addTo(navigation: Navigation): Navigation {
    const [current, bias] = [this.current?.follow(navigation), this.anchor.follow(navigation)];
    return current || bias ? { ...navigation, ...current, ...(bias && { bias }) } : navigation;
  }

  /** The vehicle has been told to make `speed` ahead from time `t`, perhaps through the water, and follows by `lag` seconds. */
  told(t: number, speed: number, lag: number): void {
    this.current?.surge.told(t, speed, lag);
  }

  /** The vehicle is planned as a hull, but can thrust sideways, and so keeps its place in any wind or current. */
  ignoreCurrent(): void {
    this.current = undefined;
  }

  /** Call this when the position has jumped. */
  skip(): void {
    this.current?.skip();
  }
}
