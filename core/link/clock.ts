import { wallSeconds } from './vehicle-clock.ts';

/** The station's own time, in seconds. It is passed in, so that a simulation or a log can set the pace. */
export interface Clock {
  now(): number;
  /** Returns a function that stops it. */
  every(seconds: number, task: () => void): () => void;
  /** Runs `task` once all that arrived together has been handled. */
  soon(task: () => void): void;
}

export const WALL_CLOCK: Clock = {
  now: wallSeconds,
  every(seconds, task) {
    const timer = setInterval(task, 1000 * seconds);
    return () => clearInterval(timer);
  },
  soon: (task) => queueMicrotask(task),
};

/** Seconds of rounding in a sum of steps. */
const ROUNDING = 1e-6;

/** A clock that its owner sets. Nothing runs until `runDue`. */
export class SimulatedClock implements Clock {
  t = 0;
  private readonly timers = new Set<{ due: number; seconds: number; task: () => void }>();
  private readonly deferred: (() => void)[] = [];

  now(): number {
    return this.t;
  }

  every(seconds: number, task: () => void): () => void {
    const timer = { due: this.t + seconds, seconds, task };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  soon(task: () => void): void {
    this.deferred.push(task);
  }

  /** As on the wall clock, a timer that has missed several turns runs once. */
  runDue(): void {
    while (this.deferred.length > 0) this.deferred.shift()!();
    for (const timer of this.timers) {
      if (timer.due > this.t + ROUNDING) continue;
      timer.due = Math.max(timer.due + timer.seconds, this.t);
      timer.task();
    }
  }
}
