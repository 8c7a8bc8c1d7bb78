import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { Positioning } from '../autonomy/localisation/positioning.ts';
import type { CycleInput } from '../autonomy/manager/helm.ts';
import { Inspector } from '../autonomy/manager/inspector.ts';
import { Manager } from '../autonomy/manager/manager.ts';
import type { Obstacles } from '../autonomy/mapping/obstacles.ts';
import type { CycleReport } from '../autonomy/reporting/reports.ts';
import { ManagerEvents } from '../events/manager-events.ts';
import { loadPrior } from '../formats/scenery.ts';
import type { AutonomySetup, CycleMessage, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';

export interface HostOptions {
  /** The setup's prior, if it has been read already. */
  prior?: Obstacles;
  /** Growing past this many blocks, the map throws. */
  maxLeaves?: number;
  /** Seconds on the wall clock. With it, a search has a deadline; without, a seed repeats exactly. */
  now?: () => number;
  /** Read with the clock. Once it is true, the cycle is given up. */
  isInterrupted?: () => boolean;
  /** Nobody keeps the maps and plans, which saves drawing them. */
  unrecorded?: boolean;
  /** Seconds between risk slices, which are dear. */
  slicePeriod?: number;
  onReport?(report: CycleReport): void;
  /** Wraps each of the manager's cycles, which it must run. */
  aroundCycle?(run: () => void, manager: Manager): void;
}

/** The map of a connection, and the manager of the mission that is launched on it. It works alike on any thread. */
export class AutonomyHost {
  manager: Manager | undefined;
  private readonly inspector: Inspector;
  private readonly events: ManagerEvents;
  private readonly post: (message: FromAutonomy) => void;
  private readonly options: HostOptions;
  /** The prior that it localises on is kept as text, to tell whether the next mission's is the same. */
  private localising: { positioning: Positioning; prior: string } | undefined;
  private navigation: Navigation | undefined;
  private hasSensed = false;
  private paused: CycleInput['paused'];
  private report: CycleReport | undefined;

  constructor(setup: AutonomySetup, post: (message: FromAutonomy) => void, options: HostOptions = {}) {
    const prior = options.prior ?? loadPrior(setup);
    this.post = post;
    this.options = options;
    this.events = new ManagerEvents((event) => post({ kind: 'event', event }), options.slicePeriod);
    this.inspector = new Inspector(setup.task, options.maxLeaves ?? Infinity, prior, this.events.decide);
    this.localise(setup, prior);
    if (!setup.watching) this.launch(setup, prior);
  }

  handle(message: ToAutonomy): void {
    const { manager, inspector } = this;
    const positioning = this.localising?.positioning;
    switch (message.kind) {
      case 'navigation':
        return this.navigate(message.navigation);
      case 'scan':
        this.hasSensed = true;
        (manager ?? inspector).sense(message.scan);
        if (!message.scan.isExtra) positioning?.sense(message.scan);
        return this.post({ kind: 'scanned' });
      case 'cycle':
        return this.cycle(message);
      case 'launch': {
        const prior = loadPrior(message.setup);
        this.localise(message.setup, prior);
        this.launch(message.setup, prior);
        if (this.navigation) this.navigate(this.navigation.localised?.reported ?? this.navigation);
        this.events.showMap(inspector, true);
        return this.post({ kind: 'ready' });
      }
      case 'watch':
        this.manager = undefined;
        positioning?.beginRun(false);
        if (this.navigation) inspector.moveTo(this.navigation);
        return this.events.showMap(inspector, true);
      case 'amend':
        return manager?.amend(message.orders);
      case 'divert':
        return manager?.divert(message.goal);
      case 'foresee': {
        const forecast = this.navigation && manager?.foresee(message.goal);
        return this.post({
          kind: 'foreseen',
          id: message.id,
          forecast: forecast ?? { lead: [], reason: 'no mission is under way' },
        });
      }
      case 'rejoin':
        return manager?.rejoin();
      case 'skip':
        return manager?.skip();
      case 'takeOver':
        return manager?.takeOver(message.handover);
      case 'return':
        return manager?.returnHome(message.reason ?? 'the operator ordered a return');
    }
  }

  private navigate(reported: Navigation): void {
    const positioning = this.localising?.positioning;
    this.events.t = reported.t;
    this.navigation = positioning?.navigate(reported) ?? reported;
    this.post({ kind: 'localised', correction: positioning?.correction, fault: positioning?.fault });
    if (this.manager) this.manager.navigate(this.navigation);
    else this.inspector.moveTo(this.navigation);
  }

  /** What has been learnt carries on into the next mission, unless that has another prior. */
  private localise(setup: AutonomySetup, prior: Obstacles): void {
    const text = JSON.stringify([setup.prior, setup.task.hasFixes, setup.task.localise]);
    if (this.localising?.prior === text) return this.localising.positioning.beginRun(true);
    const positioning = setup.task.localise && new Positioning(setup.task, prior, this.inspector.map, this.events);
    this.localising = positioning && { positioning, prior: text };
  }

  private launch({ task, seed, isPiloted }: AutonomySetup, prior: Obstacles): void {
    const { events, options, post } = this;
    const isWanted = (): boolean => !options.unrecorded || !!options.onReport || !!this.paused;
    const report = (made: CycleReport): void => {
      options.onReport?.(made);
      events.report((this.report = made));
    };
    const ports: ConstructorParameters<typeof Manager>[3] = {
      decide: events.decide,
      progress: events.progress,
      cover: events.cover,
      miss: events.miss,
      send: (dispatch) => post({ kind: 'dispatch', dispatch }),
      turnSector: (angle) => post({ kind: 'sector', angle }),
      finish: (verdict, reason) => post({ kind: 'finish', verdict, reason }),
      get report() {
        return isWanted() ? report : undefined;
      },
    };
    this.manager = new Manager(task, prior, seed, ports, this.inspector.map);
    if (isPiloted) this.manager.yieldToPilot();
  }

  private cycle(message: CycleMessage): void {
    const { manager, inspector, events, options } = this;
    const { now, isInterrupted, aroundCycle = (run) => run() } = options;
    [this.paused, this.report] = [message.paused, undefined as CycleReport | undefined];
    if (message.coast) manager?.allowForCoast(message.coast);
    const deadline = now && { seconds: message.wallSeconds, now: () => (isInterrupted?.() ? interrupt() : now()) };
    const run = (): void => {
      if (manager) aroundCycle(() => untilInterrupted(() => manager.cycle({ ...message, deadline })), manager);
      else if (this.hasSensed && this.navigation) events.report((this.report = inspector.report(message.set)));
    };
    if (options.unrecorded) run();
    else events.cycle(run, inspector);
    const { risk, contactIn, evading, route } = this.report ?? {};
    this.post({
      kind: 'cycled',
      risk,
      contactIn,
      evading,
      hasRoute: !!route,
      hasTracks: this.inspector.map.tracks.length > 0,
    });
  }
}

/** Only a search reads the clock, and a search changes nothing until it is over. So it can be left at any reading. */
class Interruption extends Error {}

function interrupt(): never {
  throw new Interruption();
}

function untilInterrupted(run: () => void): void {
  try {
    run();
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
  }
}
