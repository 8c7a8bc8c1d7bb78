import { transform } from '../autonomy/geometry/transform.ts';
import { type Vec3 } from '../autonomy/geometry/vector.ts';
import type { RunEvent } from '../events/events.ts';
import { Recorder } from '../events/recorder.ts';
import { isAnchored, isMavlink } from '../link/address.ts';
import { describeLevelFlight, flownOver, launchedOver, whyNotLevel } from '../link/mavlink/level-flight.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import type { Connection } from '../run/connection.ts';
import { checkLaunch, type LaunchCheck } from '../run/launch-checks.ts';
import { launch, watch } from '../run/launch.ts';
import type { Store } from '../store/store.ts';
import type { Params, Push } from './api.ts';
import { Viewers } from './viewers.ts';

/** Live events reach the pages in batches this far apart. */
const PUSH_INTERVAL_MS = 50;
const SAVE_AGAIN_MS = 1000;

/** The station's one connection to a vehicle, and the way from its runs to the pages and the store. */
export class LinkedVehicle {
  /** The open one, or the last. */
  connection: Connection | undefined;
  readonly viewers = new Viewers();
  private readonly store: Store;
  private readonly push: (push: Push) => void;
  /** Ended runs whose last events could not be written yet, as on a full disk. */
  private readonly unsaved = new Set<Recorder>();
  private saving: NodeJS.Timeout | undefined;
  private opening: Promise<unknown> | undefined;
  private batch: Extract<Push, { push: 'events' }> | undefined;
  /** The address, the latest mission, and where in the world each mission was launched. */
  private terms!: { link: string | undefined; mission: Mission; launches: Vec3[] };

  constructor(store: Store, push: (push: Push) => void) {
    this.store = store;
    this.push = push;
  }

  get isFlying(): boolean {
    return this.connection?.isFlying ?? false;
  }

  /** A mission is under way, or a connection is being made. */
  get isBusy(): boolean {
    return this.opening !== undefined || this.isFlying;
  }

  async connect(asked: Params<'connect'>): Promise<number> {
    const request = { ...asked, mission: flownOver(asked.mission, asked.link) };
    this.requireIdle();
    return this.keeps(request) ? this.connection!.recorder.run : this.open(watch, { ...request, stayConnected: true });
  }

  async launch(asked: Params<'launch'>): Promise<number> {
    const request = { ...asked, mission: launchedOver(asked.mission, asked.link) };
    const { mission, seed, link } = request;
    this.requireIdle();
    if (!this.keeps(request)) return this.open(launch, request);
    const recorder = this.relayed(new Recorder(this.store.runs, mission, seed, link ?? null));
    const { corrected } = this.connection!.supervisor.assumptions;
    if (corrected) this.terms.launches.push(transform(corrected.position, corrected));
    this.terms.mission = mission;
    this.connection!.launch(mission, seed, recorder, request.isPiloted);
    return recorder.run;
  }

  /** A vehicle that is connected already is not dialled again, since its port may take only one listener. */
  async check({ mission: asked, link }: Params<'checkLaunch'>): Promise<LaunchCheck[]> {
    const mission = flownOver(asked, link);
    this.requireIdle();
    const { connection, store, terms } = this;
    const isKept = this.keeps({ mission, link });
    const isHeard = isKept || (link !== undefined && connection?.isOpen && link === terms.link);
    const checks = await checkLaunch(
      mission,
      link,
      store.file,
      isHeard ? { connection: connection!, ...terms } : undefined,
    );
    if (connection?.isOpen && !isKept)
      checks[0].caution = isHeard
        ? 'The vehicle or its map is set up differently than when it was connected, so Launch connects afresh, with an empty map.'
        : 'Launch closes the present connection, and begins with an empty map.';
    return isMavlink(link) ? checks.map((check) => (check.name === 'Start' ? heldLevel(check, asked) : check)) : checks;
  }

  async showVideo(address: string | undefined): Promise<void> {
    if (!this.connection?.isOpen) throw new InputError('no vehicle is connected');
    await this.connection.video!.show(address);
  }

  /** A mission must be over first, unless the vehicle cannot be reached to end it. */
  async disconnect(): Promise<void> {
    const { connection } = this;
    if (connection?.isFlying && connection.supervisor.control.order.status !== 'overdue')
      throw new InputError('a mission is under way; abort it or hand over first');
    await this.hangUp('the operator disconnected');
  }

  async close(): Promise<void> {
    await this.opening;
    await this.hangUp('the station was shut down');
    this.save();
    clearTimeout(this.saving);
  }

  /** The next events of a run that have yet to reach the store. */
  unwritten(run: number, from: number): RunEvent[] {
    const recorder = [...this.unsaved, this.connection?.recorder].find((each) => each?.run === run);
    return recorder?.unwrittenFrom(from) ?? [];
  }

  private requireIdle(): void {
    if (this.isBusy) throw new InputError('a run is already under way');
  }

  /** Whether the open connection, and its map, will do for this mission. */
  private keeps({ mission, link }: Params<'checkLaunch'>): boolean {
    const isAtStart = link === undefined || isAnchored(link);
    const setting = ({ vehicle, map, start, origin, world, fixes }: Mission): string =>
      JSON.stringify([
        vehicle,
        map,
        origin,
        isAtStart ? start.position : start.position[2],
        link === undefined && [world, fixes],
      ]);
    return !!this.connection?.isOpen && link === this.terms.link && setting(mission) === setting(this.terms.mission);
  }

  private open(
    begin: typeof watch,
    { mission, stayConnected, isPiloted, ...options }: Params<'launch'>,
  ): Promise<number> {
    const { runs } = this.store;
    const terms = { link: options.link, mission, launches: [] };
    const recordWatch = (): Recorder =>
      this.relayed(new Recorder(runs, terms.mission, options.seed, terms.link ?? null));
    const opened = this.hangUp('another connection was made').then(async () => {
      const connection = await begin(runs, mission, {
        ...options,
        attended: true,
        pilot: isPiloted ? 'live' : undefined,
        ...(stayConnected && { recordWatch }),
      });
      connection.onRunEnded = (recorder) => (this.unsaved.add(recorder), this.save());
      connection.video!.onChange = () => this.viewers.forget();
      connection.video!.onFrame = (frame, isKey) => this.viewers.show(frame, isKey);
      [this.connection, this.terms] = [connection, terms];
      return this.relayed(connection.recorder).run;
    });
    this.opening = opened.catch(() => {}).finally(() => (this.opening = undefined));
    return opened;
  }

  private async hangUp(reason: string): Promise<void> {
    await this.connection?.interrupt(reason);
    await this.connection?.ended;
  }

  private save(): void {
    clearTimeout(this.saving);
    for (const recorder of this.unsaved) if (!recorder.tryFlush()) this.unsaved.delete(recorder);
    if (this.unsaved.size > 0) this.saving = setTimeout(() => this.save(), SAVE_AGAIN_MS).unref();
  }

  private relayed(recorder: Recorder): Recorder {
    const { run } = recorder;
    recorder.onEvent = (event, sequence) => {
      if (this.batch?.run === run) return void this.batch.events.push(event);
      const batch = (this.batch = { push: 'events', run, from: sequence, events: [event] });
      setTimeout(() => {
        if (this.batch === batch) this.batch = undefined;
        this.push(batch);
      }, PUSH_INTERVAL_MS);
    };
    return recorder;
  }
}

/** The check of the start, with what holding its height means for the mission. */
function heldLevel(check: LaunchCheck, mission: Mission): LaunchCheck {
  const [note, cause] = [describeLevelFlight(mission), whyNotLevel(mission)];
  if (cause) return { ...check, ok: false, text: cause };
  return note ? { ...check, caution: [note, check.caution].filter(Boolean).join(' ') } : check;
}
