import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Correction } from '../autonomy/localisation/correction.ts';
import type { CycleInput } from '../autonomy/manager/helm.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Forecast } from '../autonomy/planning/forecast.ts';
import type { CycleReport, Dispatch, Verdict } from '../autonomy/reporting/reports.ts';
import type { Coast, Goal, Handover, Orders, Task } from '../autonomy/tasks/task.ts';
import type { RunEvent } from '../events/events.ts';
import type { Setting } from '../mission/map-keys.ts';
import type { Mission } from '../mission/schema.ts';
import { taskOf } from '../mission/task-of.ts';

/** What the autonomy's thread starts with. The mission's `world` never goes there. */
export interface AutonomySetup extends Setting {
  task: Task;
  prior: Mission['prior'];
  seed: number;
  /** It only maps, until it is sent a launch. */
  watching?: boolean;
  /** The run is flown by the sticks, and its goals are not made for. */
  isPiloted?: boolean;
}

export function setupOf(mission: Mission, seed: number, isProfileGuessed: boolean = false): AutonomySetup {
  const task = taskOf(mission);
  // Without the sensor's true spacing and rate, a lone echo cannot be told from a thin thing.
  if (isProfileGuessed) task.vehicle.sensor.spacing = undefined;
  if (isProfileGuessed) task.localise &&= 'unprofiled';
  const { prior, map, origin, bounds, vehicle } = mission;
  return { task, prior, seed, map, origin, bounds, vehicle };
}

export interface CycleMessage extends Omit<CycleInput, 'deadline'> {
  kind: 'cycle';
  wallSeconds: number;
  coast?: Coast;
}

/** What the supervisor needs of a cycle's report. */
export type CycleResult = Partial<Pick<CycleReport, 'risk' | 'contactIn' | 'evading'>> & {
  hasTracks?: boolean;
  hasRoute?: boolean;
};

export type ToAutonomy =
  | { kind: 'navigation'; navigation: Navigation }
  | { kind: 'scan'; scan: Scan }
  | CycleMessage
  | { kind: 'launch'; setup: AutonomySetup }
  | { kind: 'watch' | 'rejoin' | 'skip' }
  | { kind: 'amend'; orders: Orders }
  | { kind: 'divert'; goal?: Goal }
  | { kind: 'foresee'; id: number; goal: Goal }
  | { kind: 'takeOver'; handover: Handover }
  | { kind: 'return'; reason?: string };

export type FromAutonomy =
  | { kind: 'ready' | 'scanned' }
  | ({ kind: 'cycled' } & CycleResult)
  | { kind: 'event'; event: RunEvent }
  /** Without a correction, the vehicle's own estimate stands. `fault` is a cause for which the risk is unknown. */
  | { kind: 'localised'; correction?: Correction; fault?: string }
  | { kind: 'foreseen'; id: number; forecast: Forecast }
  | { kind: 'sector'; angle: number }
  | { kind: 'dispatch'; dispatch: Dispatch }
  | { kind: 'finish'; verdict: Verdict; reason: string };

/** The mapper and planner, wherever they run. */
export interface Autonomy {
  post(message: ToAutonomy): void;
  sense(scan: Scan): void;
  /** Gives up the search that is under way, if there is one. Its cycle ends having sent nothing new. */
  interrupt?(): void;
  /** Call this every `seconds`. */
  tick?(seconds: number): void;
  /** Begins again from its first setup, with an empty map. It says when it is ready. */
  restart?(): void;
}

export interface AutonomyListener {
  message(message: FromAutonomy): void;
  failed(cause: string): void;
}
