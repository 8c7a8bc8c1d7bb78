import type { Mission } from '../mission/schema.ts';
import type { Fault } from '../mission/fault.ts';
import type { RehearsalSummary } from '../sim/rehearsal-summary.ts';
import type { TrackedRun } from '../sim/rehearsal.ts';
import type { MissionSummary, RunSummary } from '../store/records.ts';
import type { BaseMapFacts, BaseMapSource } from './base-map.ts';
import type { Preview, PreviewRequest, SafetyCost } from './desk-jobs.ts';
import type { Amendment, CommandName, RunEvent } from './events.ts';
import type { LaunchCheck } from './launch-checks.ts';
import type { MapPicture } from './map-pictures.ts';

export interface StoredRun {
  summary: RunSummary;
  mission: Mission;
}

export interface Preferences {
  theme?: 'dark' | 'daylight';
  muted?: boolean;
  links?: { name: string; url: string }[];
  baseMap?: BaseMapSource | null;
}

/** What the page may ask of the station. */
export interface StationApi {
  /** The run under way, or the last one since the station started. */
  liveRun(params: object): number | null;
  preferences(params: object): Preferences;
  /** Changes those that are given. */
  savePreferences(params: Preferences): void;
  listMissions(params: object): MissionSummary[];
  getMission(params: { id: number }): Mission;
  /** Keeps a draft even if it has faults. Returns its id. */
  saveMission(params: { id?: number; mission: Mission }): number;
  deleteMission(params: { id: number }): void;
  checkMission(params: { mission: Mission }): Fault[];
  examples(params: object): Mission[];
  blankMission(params: object): Mission;
  /** Reads the bytes of a mission file that the operator chose. */
  parseMission(params: { name: string; base64: string }): Mission;
  missionYaml(params: { id: number }): string;
  preview(params: PreviewRequest): Preview;
  safetyCosts(params: PreviewRequest): SafetyCost[];
  /** Pushes each run as it ends. If cancelled, it returns the runs so far. */
  rehearse(params: { mission: Mission; runs: number; seed: number }): RehearsalSummary;
  cancelRehearsal(params: object): void;
  /** Flies one seed again and stores it. Returns the run's id. */
  recordRehearsed(params: { mission: Mission; seed: number }): number;
  baseMap(params: object): BaseMapFacts;
  tile(params: { z: number; x: number; y: number }): string | null;
  checkLaunch(params: { mission: Mission; link?: string }): LaunchCheck[];
  /** A map file that a stored mission or run names. */
  mapFile(params: { file: string }): MapPicture;
  /** Returns the run's id. */
  launch(params: { mission: Mission; seed: number; speed: number; link?: string }): number;
  command(params: { name: CommandName }): void;
  amend(params: Amendment): void;
  note(params: { text: string }): void;
  listRuns(params: object): RunSummary[];
  getRun(params: { id: number }): StoredRun;
  /** The next page of a run's log; empty at its end. */
  runEvents(params: { id: number; from: number }): RunEvent[];
}

export type Method = keyof StationApi;
export type Params<M extends Method> = Parameters<StationApi[M]>[0];
export type Result<M extends Method> = ReturnType<StationApi[M]>;

/** What the station sends unasked: the live run's events, numbered from `from`, and the runs of a rehearsal. */
export type Push =
  { push: 'events'; run: number; from: number; events: RunEvent[] } | { push: 'rehearsed'; run: TrackedRun };

export type Reply = { id: number; result?: unknown; error?: string };
