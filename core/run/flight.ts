import type { Miss } from '../autonomy/coverage/coverage.ts';
import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Manager } from '../autonomy/manager/manager.ts';
import type { Obstacles } from '../autonomy/mapping/obstacles.ts';
import type { Dispatch, ManagerPorts, Verdict } from '../autonomy/reporting/reports.ts';
import { causeOf } from '../events/describe-event.ts';
import type { RunEvent } from '../events/events.ts';
import { WorkDone } from '../events/work-done.ts';
import type { StickRow } from '../formats/stick-file.ts';
import type { Mission } from '../mission/schema.ts';
import { isTask } from '../mission/task-goals.ts';
import { LockstepVehicle, type SimulatedLink } from '../sim/lockstep-vehicle.ts';
import type { Tick } from '../sim/simulator.ts';
import type { World } from '../sim/world.ts';
import { setupOf } from './autonomy-messages.ts';
import type { RunEnding } from './control.ts';
import { InlineAutonomy } from './inline-autonomy.ts';
import type { EventSink } from './status-log.ts';
import { Supervisor } from './supervisor.ts';

export interface FlightResult {
  /** A run that ends for want of its link counts as stopped. */
  outcome: Verdict | 'collided';
  reason: string;
  /** Seconds. */
  duration: number;
  /** Those that planned. */
  cycles: number;
  /** Where the vehicle truly ended. */
  end: Vec3;
  insideGoal: boolean;
  spentRisk: number;
  /** The share of its surveys and inspections that was covered, if it has any. */
  coverage?: number;
  missed: Miss[];
  /** The first reason for which the risk was unknown, if it ever was. */
  riskUnknown?: string;
  /** Whether the guard had to act. */
  guarded?: boolean;
}

/** The link that a flight stands for, and the recorded sticks that fly it in place of the goals. */
export type FlightTerms = SimulatedLink & { pilot?: StickRow[] };

/** Whoever records a flight. */
export interface FlightWatcher extends Partial<Pick<ManagerPorts, 'decide' | 'progress' | 'report'>> {
  /** Hears each instant before the supervisor does. */
  tick?(tick: Tick, flying: Dispatch | undefined): void;
  /** Wraps each cycle, which it must run. */
  cycle?(run: () => void, manager: Manager): void;
  /** Hears every event but maps and plans, which are made only for a `sink`. */
  event?(event: RunEvent): void;
  sink?: EventSink;
  /** Stands for an operator. With it, a failsafe waits for a command, and the flight may never end. */
  operator?(supervisor: Supervisor): void;
}

/** Flies a mission with simulator and supervisor in lockstep, as fast as they go. A seed always gives the same flight. */
export function fly(
  mission: Mission,
  world: World,
  prior: Obstacles,
  seed: number,
  watcher: FlightWatcher = {},
  link: FlightTerms = {},
): FlightResult {
  const { sink } = watcher;
  const setup = { ...setupOf(mission, seed), isPiloted: !!link.pilot };
  const vehicle = new LockstepVehicle(mission, world, seed, link);
  const news: Pick<FlightResult, 'riskUnknown' | 'guarded'> = {};
  let autonomy!: InlineAutonomy;
  let ending!: RunEnding;
  const work = new WorkDone(mission.goals);
  const record = (event: RunEvent): void => {
    work.add(event);
    if (event.type === 'assumptions') news.riskUnknown ??= causeOf(event.broken);
    if (event.type === 'decision' && event.kind === 'guard') news.guarded = true;
    if (event.type === 'decision') watcher.decide?.(event.kind, event.text);
    if (event.type === 'phase') watcher.progress?.(event.phase, event.goal);
    watcher.event?.(event);
    sink?.record(event);
  };
  const hosting = { prior, unrecorded: !sink, onReport: watcher.report, aroundCycle: watcher.cycle };
  const supervisor = new Supervisor({
    vehicle,
    clock: vehicle.clock,
    autonomy: (listener) => (autonomy = new InlineAutonomy(setup, listener, hosting)),
    task: setup.task,
    failsafe: mission.failsafe,
    pilot: link.pilot,
    sink: { record, navigation: (...given) => sink?.navigation(...given), scan: (scan) => sink?.scan(scan) },
    attended: watcher.operator !== undefined,
    onEnd: (ended) => (ending = ended),
  });
  for (; ; vehicle.step()) {
    const tick = vehicle.simulator.observe();
    watcher.tick?.(tick, supervisor.control.flying);
    vehicle.report(tick);
    if (!supervisor.isClosed) watcher.operator?.(supervisor);
    if (!supervisor.isClosed) continue;
    const last = mission.goals.at(-1)!;
    const { position, radius, altitude } = last;
    const hasNoPlace = isTask(last) || last.survey !== undefined || !!link.pilot;
    const below = altitude && world.rayCaster(tick.truth, altitude + radius)(0, 0, -1);
    const goal = below ? (position.with(2, tick.truth[2] - below + altitude) as Vec3) : position;
    return {
      outcome: ending.outcome === 'interrupted' ? 'stopped' : (ending.outcome as FlightResult['outcome']),
      reason: ending.reason,
      duration: vehicle.simulator.time,
      cycles: supervisor.cycles.planned,
      end: tick.truth,
      insideGoal:
        !tick.collided && (distance(tick.truth, goal) <= radius || (hasNoPlace && ending.outcome === 'reached')),
      coverage: work.share,
      missed: work.missed,
      spentRisk: autonomy.host.manager!.ledger.spent,
      ...news,
    };
  }
}
