import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Mission } from '../mission/schema.ts';

export const OUTCOME_NAMES = [
  'reached',
  'partial',
  'returned',
  'stopped',
  'timeout',
  'collided',
  'interrupted',
  'imported',
  'part-imported',
  'watched',
  'piloted',
] as const;
export type Outcome = (typeof OUTCOME_NAMES)[number];

/** Figures that are kept up to date as a run is written. */
export interface RunFigures {
  /** Null while the run is under way. */
  outcome: Outcome | null;
  duration: number;
  length: number;
  worstRisk: number;
  /** The first reason for which the risk was unknown, if it ever was. `worstRisk` is then 1. */
  riskUnknown?: string;
}

export interface RunSummary extends RunFigures {
  id: number;
  name: string;
  seed: number;
  /** Null for the built-in simulator, and "file:NAME" for an imported log. */
  link: string | null;
  /** ISO 8601. */
  started: string;
}

export interface StoredRun {
  summary: RunSummary;
  mission: Mission;
}

export interface StoredMission {
  mission: Mission;
  /** How many edits it has had. */
  revision: number;
}

export interface StoredItem {
  kind: 'mission' | 'run';
  id: number;
}

export interface BinEntry extends StoredItem {
  name: string;
  /** ISO 8601. */
  deleted: string;
}

export interface MissionSummary {
  id: number;
  name: string;
  updated: string;
}

export function isImported({ link }: RunSummary): boolean {
  return !!link?.startsWith('file:');
}

/** The least first. */
export const SEVERITIES = ['note', 'minor', 'major', 'critical'] as const;

/** What the operator says of a finding. */
export interface FindingWords {
  label: string;
  severity: (typeof SEVERITIES)[number];
  note: string;
}

/** Something that was seen at time `t`. Its places are in the odometry frame, so they move in the world as the track is corrected. */
export interface Finding extends FindingWords {
  /** Counted from 1 within its run as it is stored, and never changed. */
  number?: number;
  t: number;
  place: Vec3;
  /** Where the vehicle was, and its heading in the world then. */
  from: Vec3;
  heading: number;
  /** Where the odometry frame then lay, as a navigation event has it. */
  frame: { offset: Vec3; turn?: number };
  /** Of its place in the world, on each axis, m. */
  sigma: number;
  /** The camera faced something on the map. Otherwise the place is the vehicle's own. */
  isOnSurface: boolean;
}

export interface StoredFinding extends Finding {
  id: number;
  number: number;
  hasStill: boolean;
}
