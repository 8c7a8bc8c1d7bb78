import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import { Manager } from '../autonomy/manager/manager.ts';
import type { Dispatch, ManagerPorts, Verdict } from '../autonomy/manager/reports.ts';
import type { Obstacles } from '../autonomy/mapping/obstacles.ts';
import { STEP } from '../autonomy/motion/model.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';
import { Simulator, type Tick } from '../sim/simulator.ts';
import type { World } from '../sim/world.ts';

export interface FlightResult {
  outcome: Verdict | 'collided';
  reason: string;
  /** Seconds. */
  duration: number;
  cycles: number;
  /** Where the vehicle truly ended. */
  end: Vec3;
  insideGoal: boolean;
  spentRisk: number;
}

/** Whoever records a flight. */
export interface FlightWatcher extends Partial<Pick<ManagerPorts, 'decide' | 'progress' | 'report'>> {
  tick?(tick: Tick, flying: Dispatch | undefined): void;
  /** Wraps each cycle, which it must run. */
  cycle?(run: () => void, manager: Manager): void;
}

/** Flies a mission with simulator and autonomy in lockstep, as fast as they go. A seed always gives the same flight. */
export function fly(
  mission: Mission,
  world: World,
  prior: Obstacles,
  seed: number,
  watcher: FlightWatcher = {},
): FlightResult {
  const task = taskOf(mission);
  const simulator = new Simulator(mission, world, seed);
  let ending: Pick<FlightResult, 'outcome' | 'reason'> | undefined;
  let flying: Dispatch | undefined;
  let cycles = 0;
  const manager = new Manager(task, prior, seed, {
    send(dispatch) {
      simulator.follow(dispatch);
      flying = dispatch;
    },
    decide: (kind, text) => watcher.decide?.(kind, text),
    progress: (phase, goal) => watcher.progress?.(phase, goal),
    report: watcher.report,
    finish(outcome, reason) {
      ending = { outcome, reason };
      if (outcome === 'stopped' || outcome === 'timeout') simulator.hold();
    },
  });
  const cycle = (): void => manager.cycle({ flying: flying?.id ?? 0, lookAhead: task.planner.period });
  const periodSteps = Math.round(task.planner.period / STEP);
  for (let step = 0; ; step++) {
    const tick = simulator.observe();
    watcher.tick?.(tick, flying);
    if (tick.collided) ending = { outcome: 'collided', reason: 'the simulated vehicle touched an obstacle' };
    if (!ending) {
      manager.navigate(tick.navigation);
      if (tick.scan) manager.sense(tick.scan);
    }
    // The flight goes on until the vehicle has stopped, since it could still hit something.
    if (ending && (tick.collided || simulator.resting || task.vehicle.limits.minSpeed > 0)) {
      const { position, radius } = mission.goals.at(-1)!;
      const insideGoal = !tick.collided && distance(tick.truth, position) <= radius;
      return {
        ...ending,
        duration: simulator.time,
        cycles,
        end: tick.truth,
        insideGoal,
        spentRisk: manager.ledger.spent,
      };
    }
    if (!ending && step % periodSteps === 0) {
      cycles++;
      if (watcher.cycle) watcher.cycle(cycle, manager);
      else cycle();
    }
    simulator.step();
  }
}
