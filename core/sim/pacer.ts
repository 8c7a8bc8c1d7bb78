import { STEP } from '../autonomy/motion/model.ts';

/** After a stall, at most this many steps are made up at once, so that commands still get a turn. */
const MAX_CATCH_UP = 5;

/** Calls `step` for each `STEP` of simulated time, at `speed` times real time. Returns a function that stops it. */
export function pace(speed: number, step: () => void): () => void {
  const interval = (1000 * STEP) / speed;
  let due = performance.now();
  let timer: NodeJS.Timeout;
  const run = (): void => {
    due = Math.max(due, performance.now() - MAX_CATCH_UP * interval);
    for (const now = performance.now(); due <= now; due += interval) step();
    timer = setTimeout(run, Math.max(1, due - performance.now()));
  };
  timer = setTimeout(run);
  return () => clearTimeout(timer);
}
