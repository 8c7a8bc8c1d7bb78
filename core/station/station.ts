import { listSerialPorts } from '../link/mavlink/serial-ports.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { amended } from '../run/amend.ts';
import { rehearse } from '../run/rehearsal.ts';
import type { Store } from '../store/store.ts';
import type { Handlers, Params, Preferences, Push, Result } from './api.ts';
import type { StoredRun } from '../store/records.ts';
import { BaseMaps } from './charts/base-maps.ts';
import { findingHandlers } from './finding-handlers.ts';
import { JobQueue } from './job-queue.ts';
import type { RunEvent } from '../events/events.ts';
import { Transfers } from './transfers.ts';
import { LinkedVehicle } from './linked-vehicle.ts';
import { MissionLibrary } from './mission-library.ts';
import { PageMemory } from './page-memory.ts';
import type { Connection } from '../run/connection.ts';
import { keepRehearsal } from '../run/stored-rehearsals.ts';
import type { Viewers } from './viewers.ts';

const EVENTS_PER_PAGE = 1000;

/** What the API does: the library, the stored runs, and at most one vehicle. */
export class Station {
  readonly handlers: Handlers;
  readonly transfers: Transfers;
  readonly memory: PageMemory;
  onPush: (push: Push) => void = () => {};
  private readonly store: Store;
  private readonly library: MissionLibrary;
  private readonly jobQueue = new JobQueue();
  /** Its own, so that a replay's video does not wait for a preview. */
  private readonly videoQueue = new JobQueue();
  private readonly baseMaps: BaseMaps;
  private readonly vehicle: LinkedVehicle;
  private rehearsal: AbortController | undefined;

  constructor(store: Store) {
    this.store = store;
    this.memory = new PageMemory(store);
    const library = (this.library = new MissionLibrary(store));
    const validated = <Request extends { mission: Mission }>(request: Request): Request => ({
      ...request,
      mission: library.validated(request.mission, !this.isBusy),
    });
    const vehicle = (this.vehicle = new LinkedVehicle(store, (push) => this.onPush(push)));
    this.transfers = new Transfers(store, library, (push) => this.onPush(push));
    this.baseMaps = new BaseMaps(
      store.file,
      this.transfers.fileStore,
      () => this.preferences(),
      (push) => this.onPush(push),
    );
    this.handlers = {
      ...this.transfers.handlers,
      ...this.baseMaps.handlers,
      ...findingHandlers(store, (push) => this.onPush(push)),
      planFrom: (request) => this.jobQueue.run('planFrom', { ...request, db: store.file }),
      leftOut: async () => {
        const found = await this.jobQueue.run('leftOut', { db: store.file });
        if (found) library.admit(found.wayHome);
        return found;
      },
      liveRun: () => (vehicle.connection && store.runs.get(vehicle.connection.recorder.run)?.summary.id) ?? null,
      preferences: () => this.preferences(),
      savePreferences: async (changes) => {
        for (const source of [changes.baseMap, changes.overlay]) if (source) await this.baseMaps.describe(source);
        store.saveSetting('preferences', { ...this.preferences(), ...changes });
      },
      remember: ({ values }) => this.memory.remember(values),
      listMissions: () => store.missions.list(),
      getMission: ({ id }) => library.get(id).mission,
      openMission: ({ id }) => library.get(id),
      addMission: ({ mission }) => library.add(mission),
      saveMission: (edit) => {
        const saved = library.save(edit);
        if (!saved.newer) this.onPush({ push: 'saved', mission: edit.id, revision: saved.revision });
        return saved;
      },
      keepConflicting: ({ mission }) => library.keepConflicting(mission),
      deleteMission: ({ id }) => store.bin.add({ kind: 'mission', id }),
      deleteRun: ({ id }) => store.bin.add({ kind: 'run', id }),
      listBin: () => store.bin.list(),
      putBack: (item) => store.bin.putBack(item),
      checkMission: ({ mission }) => library.faults(mission, !this.isBusy),
      exampleGallery: () => library.gallery(),
      blankMission: () => library.blank(),
      preview: (request) => this.jobQueue.run('preview', validated(request)),
      safetyCosts: (request) => this.jobQueue.run('safetyCosts', validated(request)),
      rehearse: (request) => this.rehearse(validated(request)),
      cancelRehearsal: () => this.rehearsal?.abort(),
      recordRehearsed: (request) => this.jobQueue.run('record', { ...validated(request), db: store.file }),
      serialPorts: () => listSerialPorts(),
      checkLaunch: (request) => vehicle.check(validated(request)),
      amend: (amendment) => {
        const run = this.underWay();
        const { mission } = this.storedRun(run.recorder.run);
        run.amend(
          ...amended(mission, amendment, run.supervisor.restartState, (each) => library.validated(each, false)),
        );
      },
      previewGoTo: (to) => this.underWay().supervisor.diversions.foresee(to),
      goTo: ({ to }) => this.underWay().supervisor.diversions.begin(to),
      pilot: (options) => this.underWay().pilot(options),
      sticks: ({ sticks }) => vehicle.connection?.supervisor.piloting.move(sticks),
      operate: async ({ accessory }) => {
        const { operate } = this.underWay().vehicle;
        if (!operate) throw new InputError('only an ArduSub vehicle’s lights and camera can be worked from here');
        await operate(accessory);
      },
      showVideo: ({ address }) => vehicle.showVideo(address),
      note: ({ text }) => (vehicle.connection?.isOpen ? vehicle.connection : this.underWay()).note(text),
      mapFile: (request) => {
        library.requireFiles(request.file);
        return this.jobQueue.run('picture', request);
      },
      connect: async (request) => vehicle.connect(this.unhindered(request)),
      disconnect: () => vehicle.disconnect(),
      launch: async (request) => vehicle.launch(this.unhindered(request)),
      command: ({ name, ...options }) => this.underWay().command(name, options),
      listRuns: () => store.runs.list(),
      getRun: ({ id }) => ({ ...this.storedRun(id), hasVideo: store.video.has(id) }),
      runEvents: ({ id, from, count = EVENTS_PER_PAGE }) => this.events(id, from, count),
    };
  }

  get isConnected(): boolean {
    return this.vehicle.connection?.isOpen ?? false;
  }

  get isFlying(): boolean {
    return this.vehicle.isFlying;
  }

  /** A run is under way, or about to be. */
  get isBusy(): boolean {
    return this.vehicle.isBusy;
  }

  get viewers(): Viewers {
    return this.vehicle.viewers;
  }

  /** The group of frames that holds a run's picture at time `t`, in CBOR. */
  framesAt(run: number, t: number): Promise<Uint8Array> {
    return this.videoQueue.run('frames', { db: this.store.file, run, t });
  }

  async close(): Promise<void> {
    this.rehearsal?.abort();
    await this.vehicle.close();
    await Promise.all([this.jobQueue.close(), this.videoQueue.close(), this.transfers.close(), this.baseMaps.close()]);
  }

  /** A rehearsal would take the cores that the autonomy needs. */
  private unhindered<Request extends { mission: Mission }>(request: Request): Request {
    if (this.isBusy) throw new InputError('a run is already under way');
    this.rehearsal?.abort();
    return { ...request, mission: this.library.validated(request.mission) };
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

  private preferences(): Preferences {
    return this.store.setting('preferences') ?? {};
  }

  private underWay(): Connection {
    if (!this.isFlying) throw new InputError('no run is under way');
    return this.vehicle.connection!;
  }

  private storedRun(id: number): StoredRun {
    const run = this.store.runs.require(id);
    this.library.admit(run.mission);
    return run;
  }

  private events(id: number, from: number, count: number): RunEvent[] {
    const stored = this.store.runs.events<RunEvent>(id, from, count);
    return stored.length > 0 ? stored : this.vehicle.unwritten(id, from);
  }
}
