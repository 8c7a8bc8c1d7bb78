import type { Navigation } from '../autonomy/manager/navigation.ts';
import type { Dispatch, Verdict } from '../autonomy/manager/reports.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Coast, Handover, Orders, Task } from '../autonomy/manager/task.ts';
import type { Setting } from '../mission/map-keys.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunEvent } from '../events/events.ts';

/** What the autonomy's thread starts with. The mission's `world` never goes there. */
export interface AutonomySetup extends Setting {
  task: Task;
  prior: Mission['prior'];
  seed: number;
}

export type ToAutonomy =
  | { kind: 'navigation'; navigation: Navigation }
  | { kind: 'scan'; scan: Scan }
  | { kind: 'cycle'; flying: number; lookAhead: number; wallSeconds: number; coast?: Coast }
  | { kind: 'amend'; orders: Orders }
  | { kind: 'takeOver'; handover: Handover }
  | { kind: 'return'; reason?: string };

export type FromAutonomy =
  | { kind: 'ready' | 'scanned' | 'cycled' }
  | { kind: 'event'; event: RunEvent }
  | { kind: 'dispatch'; dispatch: Dispatch }
  | { kind: 'finish'; verdict: Verdict; reason: string };
