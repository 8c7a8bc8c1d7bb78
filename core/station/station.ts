import { InputError } from '../mission/input-error.ts';
import type { Store } from '../store/store.ts';
import type { Method, Params, Push, Result, StoredRun } from './api.ts';
import type { RunEvent } from './events.ts';
import { launch } from './launch.ts';
import { Library } from './library.ts';
import type { LiveRun } from './live-run.ts';

const EVENTS_PER_PAGE = 1000;
/** Live events reach the pages in batches this far apart. */
const PUSH_INTERVAL_MS = 50;

type Handlers = { [M in Method]: (params: Params<M>) => Result<M> | Promise<Result<M>> };

/** What the API does: the library, the stored runs, and at most one live run. */
export class Station {
  readonly handlers: Handlers;
  onPush: (push: Push) => void = () => {};
  private readonly store: Store;
  private readonly library: Library;
  private live: LiveRun | undefined;
  private launching: Promise<unknown> | undefined;
  private batch: Extract<Push, { push: 'events' }> | undefined;

  constructor(store: Store) {
    this.store = store;
    const library = (this.library = new Library(store));
    this.handlers = {
      liveRun: () => this.live?.recorder.run ?? null,
      preferences: () => store.setting('preferences') ?? {},
      savePreferences: (changes) =>
        store.saveSetting('preferences', { ...store.setting<object>('preferences'), ...changes }),
      listMissions: () => store.missions.list(),
      getMission: ({ id }) => library.get(id),
      saveMission: ({ id, mission }) => library.save(mission, id),
      deleteMission: ({ id }) => store.missions.delete(id),
      checkMission: ({ mission }) => library.faults(mission),
      examples: () => library.examples(),
      mapFile: ({ file }) => library.picture(file),
      launch: (params) => this.launch(params),
      command: ({ name }) => this.underWay().command(name),
      listRuns: () => store.runs.list(),
      getRun: ({ id }) => this.storedRun(id),
      runEvents: ({ id, from }) => this.events(id, from),
    };
  }

  get isFlying(): boolean {
    return this.live?.recorder.figures.outcome === null;
  }

  async close(): Promise<void> {
    await this.launching;
    await this.live?.interrupt('the station was shut down');
    await this.live?.ended;
  }

  private async launch({ mission, ...options }: Params<'launch'>): Promise<number> {
    if (this.launching || this.isFlying) throw new InputError('a run is already under way');
    const started = launch(this.store.runs, this.library.validated(mission), options).then((run) => {
      run.recorder.onEvent = (event, sequence) => this.relay(run.recorder.run, event, sequence);
      return (this.live = run).recorder.run;
    });
    this.launching = started.catch(() => {}).finally(() => (this.launching = undefined));
    return started;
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
    const run = this.store.runs.get(id);
    if (!run) throw new InputError(`there is no run ${id}`);
    this.library.admit(run.mission);
    return run;
  }

  private events(id: number, from: number): RunEvent[] {
    const stored = this.store.runs.events<RunEvent>(id, from, EVENTS_PER_PAGE);
    return stored.length === 0 && this.live?.recorder.run === id ? this.live.recorder.unwrittenFrom(from) : stored;
  }
}
