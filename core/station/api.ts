import type { Box, Vec3 } from '../autonomy/geometry/vector.ts';
import type { Sticks } from '../autonomy/piloting/sticks.ts';
import type { CommandName, CommandOptions, Diversion, NewOrders, RunEvent } from '../events/events.ts';
import type { MapPicture } from '../events/map-pictures.ts';
import type { SerialPortEntry } from '../link/mavlink/serial-ports.ts';
import type { Accessory } from '../link/vehicle.ts';
import type { Fault } from '../mission/fault.ts';
import type { Geographic } from '../mission/local-frame.ts';
import type { mapOptionsOf } from '../mission/map-keys.ts';
import type { ProfileName } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import type { ExportEnding } from '../review/export-kinds.ts';
import type { Imported } from '../review/import-file.ts';
import type { LeftOut } from '../review/left-out.ts';
import type { LaunchCheck } from '../run/launch-checks.ts';
import type { RehearsalSummary } from '../run/rehearsal-summary.ts';
import type { RehearsedLink, TrackedRun } from '../run/rehearsal.ts';
import type {
  BinEntry,
  Finding,
  FindingWords,
  MissionSummary,
  RunSummary,
  StoredFinding,
  StoredItem,
  StoredMission,
  StoredRun,
} from '../store/records.ts';
import type { BaseMapFacts, BaseMapSource } from './base-map.ts';
import type { KeptArea } from './charts/online-tiles.ts';
import type { NamedSource } from './charts/sources.ts';
import type { AddedAreas, CheckedMap } from './file-jobs.ts';
import type { Example, Saved } from './mission-library.ts';
import type { Memory } from './page-memory.ts';
import type { Preview, PreviewRequest, SafetyCost } from './planning-jobs.ts';

export interface Preferences {
  theme?: 'dark' | 'daylight';
  muted?: boolean;
  links?: { name: string; url: string }[];
  baseMap?: BaseMapSource | null;
  /** Drawn over the base map, as seamarks are. */
  overlay?: BaseMapSource | null;
  /** What each of the gamepad's axes and buttons does, where that has been changed. */
  pad?: Record<string, PadInput>;
  /** The address of the video that was last shown for each link. */
  cameras?: Record<string, string>;
}

/** An axis, and which way of it counts as positive, or a button. */
export type PadInput = { axis: number; sign: 1 | -1 } | { button: number };

export type MapLayer = 'baseMap' | 'overlay';

/** Who may command the vehicle. If it is `free`, whoever next does so takes it. */
export type Control = 'yours' | 'elsewhere' | 'free';

type ReadAs = ReturnType<typeof mapOptionsOf>;

/** Slow work on files. Its progress is pushed with its `ticket`, by which it can be cancelled. */
interface Ticketed {
  ticket?: string;
}

/** What the page may ask of the station. */
export interface StationApi {
  /** The run under way, which may be a watch, or the last one since the station started. */
  liveRun(params: object): number | null;
  /** A real vehicle that an interrupted run has left away from its launch. */
  leftOut(params: object): LeftOut | null;
  preferences(params: object): Preferences;
  /** Changes those that are given. */
  savePreferences(params: Preferences): void;
  /** Changes those that are given. A page gets them back from GET /memory. */
  remember(params: Pick<Memory, 'values'>): void;
  listMissions(params: object): MissionSummary[];
  getMission(params: { id: number }): Mission;
  openMission(params: { id: number }): StoredMission;
  /** Keeps a draft even if it has faults. Returns its id. */
  addMission(params: { mission: Mission }): number;
  /** Stores an edit of `revision`, unless another came first. */
  saveMission(params: { id: number } & StoredMission): Saved;
  /** Stores an edit that clashed with another as a mission of its own. Returns its name. */
  keepConflicting(params: { mission: Mission }): string;
  /** These two move it to the bin. */
  deleteMission(params: { id: number }): void;
  deleteRun(params: { id: number }): void;
  listBin(params: object): BinEntry[];
  putBack(params: StoredItem): void;
  emptyBin(params: Ticketed): void;
  checkMission(params: { mission: Mission }): Fault[];
  exampleGallery(params: object): Example[];
  blankMission(params: object): Mission;
  preview(params: PreviewRequest): Preview;
  safetyCosts(params: PreviewRequest): SafetyCost[];
  /** Pushes each run as it ends. If cancelled, it returns the runs so far. */
  rehearse(params: { mission: Mission; runs: number; seed: number } & RehearsedLink): RehearsalSummary;
  cancelRehearsal(params: object): void;
  /** Flies one seed again and stores it. Returns the run's id. */
  recordRehearsed(params: { mission: Mission; seed: number } & RehearsedLink): number;
  baseMap(params: { layer?: MapLayer }): BaseMapFacts;
  tile(params: { z: number; x: number; y: number; layer?: MapLayer }): string | null;
  /** The named sources, and the charts that have been added. */
  mapSources(params: object): NamedSource[];
  /** Keeps a chart that was sent by PUT /upload/BATCH/NAME, in place of any of the same name. */
  addChart(params: { batch: string }): BaseMapSource;
  removeChart(params: { name: string }): void;
  /** Saves the base map's tiles round a geofence for use offline, and pushes its progress. */
  keepArea(params: { origin: Geographic; bounds: Box }): KeptArea;
  cancelKeeping(params: object): void;
  /** Those of the station's computer. */
  serialPorts(params: object): SerialPortEntry[];
  checkLaunch(params: { mission: Mission; link?: string }): LaunchCheck[];
  /** A map file that a stored mission or run names. */
  mapFile(params: { file: string; options?: ReadAs }): MapPicture;
  /** Maps and records the vehicle without commanding it, and stays connected through later launches. Returns the run's id. */
  connect(params: { mission: Mission; seed: number; speed: number; link?: string }): number;
  disconnect(params: object): void;
  /** Returns the run's id. A connection that this has to make closes with the run, unless `stayConnected` is set. With `isPiloted`, the sticks fly it. */
  launch(params: {
    mission: Mission;
    seed: number;
    speed: number;
    link?: string;
    stayConnected?: boolean;
    isPiloted?: boolean;
  }): number;
  command(params: { name: CommandName } & CommandOptions): void;
  amend(params: NewOrders): void;
  /** The route that the vehicle would take to a place, on its own map. Nothing is sent to it. */
  previewGoTo(params: Diversion): Preview;
  /** Sends it there, to hold on arrival. Without a place, it goes back to its mission. */
  goTo(params: { to?: Diversion }): void;
  /** Gives the vehicle to the sticks, until a Hold, a Resume or a Return. */
  pilot(params: CommandOptions): void;
  /** The vehicle is held unless this comes five times a second. Without `sticks`, the input is lost, and it is held at once. */
  sticks(params: { sticks?: Sticks }): void;
  operate(params: { accessory: Accessory }): void;
  /** Shows and records the connected vehicle's video, or without an address, stops. The pictures come by the socket /video. */
  showVideo(params: { address?: string }): void;
  note(params: { text: string }): void;
  listFindings(params: { run: number }): StoredFinding[];
  /** `still` is a JPEG in base 64, which GET /still/ID gives back. Returns the id. */
  addFinding(params: { run: number; finding: Finding; still?: string }): number;
  editFinding(params: { id: number } & Partial<FindingWords>): void;
  deleteFinding(params: { id: number }): void;
  listRuns(params: object): RunSummary[];
  getRun(params: { id: number }): StoredRun & { hasVideo: boolean };
  /** The next page of a run's log; empty at its end. */
  runEvents(params: { id: number; from: number; count?: number }): RunEvent[];
  /** Takes control if it is free, or with `take` in any case. From then on, changes are pushed. */
  control(params: { take: boolean }): Control;
  /** The shortest safe route from a moment of a run, on what was known then. */
  planFrom(params: { id: number; t: number; pSafe: number }): Preview;
  /** Imports a batch of files that were sent by PUT /upload/BATCH/NAME. `name` picks the main one. */
  importFiles(
    params: Ticketed & {
      batch: string;
      name?: string;
      profile?: ProfileName;
      columns?: string;
      resolution?: number;
      topic?: string;
      system?: number;
      crs?: string;
    },
  ): Imported;
  /** As `importFiles`, for fences and zones that are to be added to a mission. The mission is not stored. */
  importAreas(
    params: Ticketed & {
      batch: string;
      name?: string;
      mission: Mission;
      areas?: 'fence' | 'keep-out';
      crs?: string;
    },
  ): AddedAreas;
  /** As `importFiles`, for a map that a mission is to name. */
  importMap(params: Ticketed & { batch: string; name?: string; options: ReadAs }): CheckedMap;
  /** These four return an address from which the file can be fetched once. */
  exportMission(params: Ticketed & { id: number }): string;
  exportRun(params: Ticketed & { id: number; ending: ExportEnding }): string;
  exportPreview(params: { mission: Mission; path: Vec3[] }): string;
  backUp(params: Ticketed): string;
  /** A mission's goals for another station. `notes` say what the format cannot hold. */
  exportPlan(params: { mission: Mission; ending: '.plan' | '.waypoints' }): { address: string; notes: string[] };
  /** A run's mission with that run's map as its prior. It is not stored yet. */
  missionOnMap(params: Ticketed & { id: number }): Mission;
  /** What a run left undone. */
  restOfRun(params: Ticketed & { id: number }): Mission;
  cancelTransfer(params: Required<Ticketed>): void;
}

export type Method = keyof StationApi;
export type Params<M extends Method> = Parameters<StationApi[M]>[0];
export type Result<M extends Method> = ReturnType<StationApi[M]>;

/** Control is a matter between connections, so the station itself has no handler for it. */
export type Handlers = { [M in Exclude<Method, 'control'>]: (params: Params<M>) => Result<M> | Promise<Result<M>> };

/** What the station sends unasked: the live run's events, numbered from `from`, and news of its other work. */
export type Push =
  | { push: 'events'; run: number; from: number; events: RunEvent[] }
  | { push: 'rehearsed'; run: TrackedRun }
  | { push: 'progress'; ticket: string; share: number }
  | { push: 'saved'; mission: number; revision: number }
  | { push: 'findings'; run: number }
  | { push: 'keeping'; share: number }
  | { push: 'control'; control: Control };

export type Reply = { id: number; result?: unknown; error?: string };
