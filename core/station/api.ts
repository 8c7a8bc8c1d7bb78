import type { Mission } from '../mission/schema.ts';
import type { Fault } from '../mission/fault.ts';
import type { MissionSummary, RunSummary } from '../store/records.ts';
import type { CommandName, LeafPicture, RunEvent } from './events.ts';

export interface StoredRun {
  summary: RunSummary;
  mission: Mission;
}

/** A map file, ready to draw. */
export interface MapPicture {
  resolution: number;
  leaves: LeafPicture[];
}

export interface Preferences {
  theme?: 'dark' | 'daylight';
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
  /** A map file that a stored mission or run names. */
  mapFile(params: { file: string }): MapPicture;
  /** Returns the run's id. */
  launch(params: { mission: Mission; seed: number; speed: number; link?: string }): number;
  command(params: { name: CommandName }): void;
  listRuns(params: object): RunSummary[];
  getRun(params: { id: number }): StoredRun;
  /** The next page of a run's log; empty at its end. */
  runEvents(params: { id: number; from: number }): RunEvent[];
}

export type Method = keyof StationApi;
export type Params<M extends Method> = Parameters<StationApi[M]>[0];
export type Result<M extends Method> = ReturnType<StationApi[M]>;

/** What the station sends unasked: the live run's events, numbered from `from`. */
export type Push = { push: 'events'; run: number; from: number; events: RunEvent[] };

export type Reply = { id: number; result?: unknown; error?: string };
