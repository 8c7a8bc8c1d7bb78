import { toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import type { Commitment } from './commitment.ts';
import type { Dispatcher } from './dispatcher.ts';
import { coursePlotted, type Encounter } from '../reporting/encounters.ts';
import type { Frame } from '../planning/frame.ts';
import { GiveWay } from '../behaviours/give-way.ts';
import type { Views } from '../planning/map-views.ts';
import type { Navigation } from '../estimation/navigation.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { ManagerPorts } from '../reporting/reports.ts';
import { TrafficWatch } from '../reporting/traffic-watch.ts';

/** What the vehicle would do if nothing moved. */
interface Intention {
  /** The plan's states from the frame, if it is flying one. */
  states: MotionState[] | undefined;
  /** The way on to its goal, as far as that is known. */
  path: Vec3[];
  topSpeed: number;
}

/** The manager's dealings with what moves: it warns of each track, and sends a manoeuvre where one is needed. */
export class TrafficKeeper {
  private readonly context: PlanningContext;
  private readonly commitment: Commitment;
  private readonly dispatcher: Dispatcher;
  private readonly giveWay: GiveWay;
  private readonly watch: TrafficWatch;

  constructor(context: PlanningContext, commitment: Commitment, dispatcher: Dispatcher, ports: ManagerPorts) {
    this.context = context;
    this.commitment = commitment;
    this.dispatcher = dispatcher;
    this.giveWay = new GiveWay(context, dispatcher, ports);
    this.watch = new TrafficWatch(context, (kind, text) => ports.decide(kind, text));
  }

  /** Call this after the cycle's plan has been sent. Returns the manoeuvre that was sent in its place, if any. */
  heed(
    navigation: Navigation,
    frame: Frame,
    views: Views,
    intention: Intention,
  ): { manoeuvre?: MotionState[]; encounters?: Encounter[] } {
    const { approach } = frame;
    const { traffic } = views;
    if (!traffic) return {};
    const lookAhead = frame.time - approach.start;
    const intended =
      intention.states ?? this.commitment.ahead(navigation, lookAhead).states.slice(approach.states.length);
    const along = (states: MotionState[]): { encounters?: Encounter[] } =>
      this.watch.report(traffic, { ...approach, states: [...approach.states, ...states] }, navigation);
    // The warning is of what would have happened, so it comes first.
    const unheeded = along(intended);
    const path = [toVec3(frame.belief.state), ...intention.path];
    const manoeuvre = this.giveWay.choose(frame, intended, path, views, intention.topSpeed);
    if (!manoeuvre) return unheeded;
    this.dispatcher.stopLooking();
    this.dispatcher.commit(frame, manoeuvre, views.guarding, lookAhead);
    return { manoeuvre, ...along(manoeuvre) };
  }

  /** A vehicle that is held or piloted is not steered clear. It is only warned. */
  warn(navigation: Navigation, { traffic }: Views, isPiloted: boolean): { encounters?: Encounter[] } {
    if (!traffic) return {};
    const way = isPiloted ? coursePlotted(navigation, this.context.task.vehicle) : this.commitment.ahead(navigation, 0);
    return this.watch.report(traffic, way, navigation);
  }
}
