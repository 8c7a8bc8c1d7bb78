import { parseMissionBytes, writeMission } from '../formats/mission-file.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { rehearse } from '../run/rehearsal.ts';
import type { Store } from '../store/store.ts';
import type { Handlers, Params, Preferences, Push, Result, StoredRun } from './api.ts';
import { describeBaseMap, readTile, type BaseMapSource } from './base-map.ts';
import { JobQueue } from './job-queue.ts';
import type { RunEvent } from '../events/events.ts';
import { Transfers } from './transfers.ts';
import { checkLaunch } from '../run/launch-checks.ts';
import { launch } from '../run/launch.ts';
import { MissionLibrary } from './mission-library.ts';
import type { LiveRun } from '../run/live-run.ts';
import type { Recorder } from '../events/recorder.ts';
import { keepRehearsal } from '../run/stored-rehearsals.ts';

const EVENTS_PER_PAGE = 1000;
/** Live events reach the pages in batches this far apart. */
const PUSH_INTERVAL_MS = 50;
const SAVE_AGAIN_MS = 1000;

/** What the API does: the library, the stored runs, and at most one live run. */
export class Station {
  readonly handlers: Handlers;
  readonly transfers: Transfers;
  onPush: (push: Push) => void = () => {};
  private readonly store: Store;
  private readonly library: MissionLibrary;
  private readonly jobQueue = new JobQueue();
  /** Ended runs whose last events could not be written yet, as on a full disk. */
  private readonly unsaved = new Set<Recorder>();
  private saving: NodeJS.Timeout | undefined;
  private rehearsal: AbortController | undefined;
  private live: LiveRun | undefined;
  private launching: Promise<unknown> | undefined;
  private batch: Extract<Push, { push: 'events' }> | undefined;

  constructor(store: Store) {
    this.store = store;
    const library = (this.library = new MissionLibrary(store));
    const validated = <Request extends { mission: Mission }>(request: Request): Request => ({
      ...request,
      mission: library.validated(request.mission, !this.isBusy),
    });
    this.transfers = new Transfers(store, library, (push) => this.onPush(push));
    this.handlers = {
      ...this.transfers.handlers,
      planFrom: (request) => this.jobQueue.run('planFrom', { ...request, db: store.file }),
      liveRun: () => (this.live && store.runs.get(this.live.recorder.run)?.summary.id) ?? null,
      preferences: () => this.preferences(),
      savePreferences: (changes) => {
        if (changes.baseMap) describeBaseMap(changes.baseMap);
        store.saveSetting('preferences', { ...this.preferences(), ...changes });
      },
      listMissions: () => store.missions.list(),
      getMission: ({ id }) => library.get(id),
      saveMission: ({ id, mission }) => library.save(mission, id),
      deleteMission: ({ id }) => store.missions.delete(id),
      checkMission: ({ mission }) => library.faults(mission, !this.isBusy),
      examples: () => library.examples(),
      blankMission: () => library.blank(),
      parseMission: ({ name, base64 }) => parseMissionBytes(Buffer.from(base64, 'base64'), name),
      missionYaml: ({ id }) => writeMission(library.get(id)),
      preview: (request) => this.jobQueue.run('preview', validated(request)),
      safetyCosts: (request) => this.jobQueue.run('safetyCosts', validated(request)),
      rehearse: (request) => this.rehearse(validated(request)),
      cancelRehearsal: () => this.rehearsal?.abort(),
      recordRehearsed: (request) => this.jobQueue.run('record', { ...validated(request), db: store.file }),
      baseMap: () => describeBaseMap(this.baseMap()),
      tile: (place) => readTile(this.baseMap().source, place),
      checkLaunch: ({ mission, link }) => {
        if (this.isBusy) throw new InputError('a run is already under way');
        return checkLaunch(library.validated(mission), link, store.file);
      },
      amend: (amendment) => {
        const run = this.underWay();
        run.amend(library.validated({ ...this.storedRun(run.recorder.run).mission, ...amendment }, false));
      },
      note: ({ text }) => this.underWay().note(text),
      mapFile: (request) => {
        library.requireFiles(request.file);
        return this.jobQueue.run('picture', request);
      },
      launch: (params) => this.launch(params),
      command: ({ name, ...options }) => this.underWay().command(name, options),
      listRuns: () => store.runs.list(),
      getRun: ({ id }) => this.storedRun(id),
      runEvents: ({ id, from, count = EVENTS_PER_PAGE }) => this.events(id, from, count),
    };
  }

  get isFlying(): boolean {
    return this.live?.recorder.figures.outcome === null;
  }

  /** A run is under way, or about to be. */
  get isBusy(): boolean {
    return this.launching !== undefined || this.isFlying;
  }

  async close(): Promise<void> {
    this.rehearsal?.abort();
    await this.launching;
    await this.live?.interrupt('the station was shut down');
    await this.live?.ended;
    await Promise.all([this.jobQueue.close(), this.transfers.close()]);
    this.save();
    clearTimeout(this.saving);
  }

  private async launch({ mission, ...options }: Params<'launch'>): Promise<number> {
    if (this.isBusy) throw new InputError('a run is already under way');
    // A rehearsal would take the cores that the planner needs.
    this.rehearsal?.abort();
    const started = launch(this.store.runs, this.library.validated(mission), { ...options, attended: true }).then(
      (run) => {
        run.recorder.onEvent = (event, sequence) => this.relay(run.recorder.run, event, sequence);
        void run.ended.then(() => this.unsaved.add(run.recorder)).then(() => this.save());
        return (this.live = run).recorder.run;
      },
    );
    this.launching = started.catch(() => {}).finally(() => (this.launching = undefined));
    return started;
  }

  private async rehearse({ mission, ...options }: Params<'rehearse'>): Promise<Result<'rehearse'>> {
    if (this.isBusy) throw new InputError('a rehearsal must wait until the run has ended');
    this.rehearsal?.abort();
    const { signal } = (this.rehearsal = new AbortController());
    const summary = await rehearse(mission, {
      ...options,
      signal,
      onRun: (run) => this.onPush({ push: 'rehearsed', run }),
    });
    if (!signal.aborted) keepRehearsal(this.store, mission, summary);
    return summary;
  }

  private save(): void {
    clearTimeout(this.saving);
    for (const recorder of this.unsaved) if (!recorder.tryFlush()) this.unsaved.delete(recorder);
    if (this.unsaved.size > 0) this.saving = setTimeout(() => this.save(), SAVE_AGAIN_MS).unref();
  }

  private preferences(): Preferences {
    return this.store.setting('preferences') ?? {};
  }

  private baseMap(): BaseMapSource {
    const { baseMap } = this.preferences();
    if (!baseMap) throw new InputError('no base map has been chosen');
    return baseMap;
  }

  private underWay(): LiveRun {
    if (!this.isFlying) throw new InputError('no run is under way');
    return this.live!;
  }

  private relay(run: number, event: RunEvent, sequence: number): void {
    if (this.batch?.run === run) return void this.batch.events.push(event);
    const batch = (this.batch = { push: 'events', run, from: sequence, events: [event] });
    setTimeout(() => {
      if (this.batch === batch) this.batch = undefined;
      this.onPush(batch);
    }, PUSH_INTERVAL_MS);
  }

  private storedRun(id: number): StoredRun {
    const run = this.store.runs.require(id);
    this.library.admit(run.mission);
    return run;
  }

  private events(id: number, from: number, count: number): RunEvent[] {
    const stored = this.store.runs.events<RunEvent>(id, from, count);
    return stored.length === 0 && this.live?.recorder.run === id ? this.live.recorder.unwrittenFrom(from) : stored;
  }
}
