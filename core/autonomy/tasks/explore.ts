import type { Coverage, Opening } from '../coverage/coverage.ts';
import { floorPicture } from '../coverage/floor-picture.ts';
import { flood, frontiersOf, type Frontier } from '../coverage/frontiers.ts';
import { Roadmap } from '../coverage/roadmap.ts';
import { Routes } from '../coverage/routes.ts';
import { shortTour } from '../coverage/tour.ts';
import type { Navigation } from '../estimation/navigation.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import { transform, untransform } from '../geometry/transform.ts';
import { clamp, distance, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { blindSpotOf } from '../safety/launch-trust.ts';
import {
  clearOfZones,
  patienceFor,
  stageAlong,
  type CoverageTask,
  type Step,
  type TaskView,
  type Wish,
} from './coverage-task.ts';
import type { Exploration, Goal } from './task.ts';

/** A larger region is cut down, round the place where the task begins. */
const MAX_NODES = 4_000_000;
/** A tour visits this many of the nearest frontiers. */
const TOUR_STOPS = 16;
/** Of the sensor's range: how long a frontier may be, and the head start of the one that the vehicle is making for. */
const [FRONTIER_SHARE, KEEPING_SHARE] = [0.4, 0.3];
/** The unseen space behind a frontier is at least this many times as wide as the room that the vehicle needs to one side. */
const LEAST_NEEDS = 2;
/** A failure is blamed on a place with under this many times that room. */
const TIGHT_NEEDS = 1.5;
/** A loop is closed once the position's sigma is this many times that room, if that would leave this share of it. */
const [LOST_NEEDS, LOOP_GAIN] = [2, 0.6];
const MAX_OPENINGS = 30;

/** Maps all that the vehicle can reach. It visits the frontiers in the order of a short tour. */
export class Explore implements CoverageTask {
  private readonly context: PlanningContext;
  private readonly keys: Exploration;
  private roadmap: Roadmap | undefined;
  private view: TaskView | undefined;
  /** Unseen nodes that are no longer wanted, and nodes that the vehicle has been at. */
  private readonly givenUp = new Set<number>();
  private readonly visited = new Set<number>();
  private openings: Opening[] = [];
  private step: Step | undefined;
  /** Where it is going, since when it has seen nothing new, and for how many seconds that is borne with. */
  private aim: { node: number; way: number[]; since: number; patience: number; isLoop?: boolean } | undefined;
  private seenCount = 0;
  private loopSigma = 0;
  private began: number | undefined;
  private last: Vec3 | undefined;
  private travelled = 0;
  private secondsLeft: number | undefined;
  private ending: string | undefined;
  private isSkipped = false;

  constructor(context: PlanningContext, keys: Exploration) {
    [this.context, this.keys] = [context, keys];
  }

  get coverage(): Omit<Coverage, 'goal'> {
    const { secondsLeft, openings } = this;
    return { kind: 'explore', missed: 0, secondsLeft, openings, ...floorPicture(this.roadmap) };
  }

  /** A picture of the floor is no map to find a way on, so it begins again. */
  resume(): void {}

  observe(navigation: Navigation): void {
    const { roadmap, context } = this;
    const step = distance(navigation.position, (this.last ??= navigation.position));
    if (step > context.scale) [this.travelled, this.last] = [this.travelled + step, navigation.position];
    roadmap?.visitBall(transform(navigation.position, navigation), roadmap.need, (node) => this.visited.add(node));
  }

  next(_: Goal, view: TaskView): Wish {
    const { keys, context } = this;
    const { navigation, map, here } = (this.view = view);
    const roadmap = (this.roadmap ??= this.newRoadmap(here));
    const seconds = navigation.t - (this.began ??= navigation.t);
    if (this.travelled >= (keys.distance ?? Infinity)) this.ending = `it had gone its ${keys.distance} m`;
    if (seconds >= (keys.time ?? Infinity)) this.ending = `its ${keys.time} s were over`;
    if (this.ending) return 'done';
    roadmap.update(map, navigation);
    this.review(view);
    const routes = this.routesFor(roadmap.need);
    const frontiers = this.frontiersOf(routes, roadmap.need);
    const node = this.loopToClose(routes) ?? (frontiers.length > 0 ? this.firstOf(frontiers, routes) : undefined);
    // A slow sensor shows nothing at first.
    if (node === undefined)
      return seconds > 2 * context.task.vehicle.sensor.sweepTime && roadmap.seenCount > 0
        ? 'done'
        : { goal: { position: here, radius: roadmap.need }, steering: () => undefined };
    const frontier = frontiers.find((each) => each.unseen === node);
    const way = frontier ? [...routes.nodesTo(frontier.node), node] : routes.nodesTo(node);
    const patience = Math.max(this.aim?.patience ?? 0, patienceFor(way.length * roadmap.spacing, context));
    this.aim = { node, way, since: this.aim?.since ?? navigation.t, patience, isLoop: !frontier };
    const path = way.map((each) => roadmap.placeOf(each));
    return (this.step = stageAlong(path, this.step, roadmap.need, context));
  }

  /** Its goal is never flown as it is written. */
  arrive(): void {}

  /** Bars the tightest place of the stage, unless the vehicle has come through there. Otherwise it gives up the frontier. */
  fail(reason: string): void {
    const { aim, step, visited } = this;
    const roadmap = this.roadmap!;
    [this.aim, this.step] = [undefined, undefined];
    if (!aim || aim.isLoop) return;
    const stage = aim.way.slice(0, (step?.path?.length ?? 0) + 2).filter((node) => !visited.has(node));
    const tightest = stage.reduce(
      (least, node) => (roadmap.roomAt(node) < roadmap.roomAt(least) ? node : least),
      aim.node,
    );
    const isGap = tightest !== aim.node && roadmap.roomAt(tightest) < TIGHT_NEEDS * roadmap.need;
    const position = roadmap.placeOf(isGap ? tightest : aim.node);
    this.openings.push({ position, reason });
    const toBar: number[] = [];
    roadmap.visitBall(position, roadmap.need, (node) => isGap && !visited.has(node) && toBar.push(node));
    for (const node of toBar) roadmap.bar(roadmap.placeOf(node), roadmap.spacing / 2);
    if (!isGap) this.giveUp(aim.node);
  }

  skip(): void {
    [this.ending, this.isSkipped] = ['the operator skipped the rest', true];
  }

  close(cut?: string): string | undefined {
    const { roadmap, context } = this;
    const why = cut ?? this.ending;
    this.secondsLeft = undefined;
    if (!roadmap) return `it was not explored: ${why}`;
    const routes = this.routesFor(roadmap.need);
    const open = this.frontiersOf(routes, roadmap.need).map(({ node }) => ({
      position: roadmap.placeOf(node),
      reason: why!,
    }));
    const half = halfSizeOf(context.task.vehicle)[1];
    const squeezes = this.routesFor(half);
    const narrow = this.frontiersOf(squeezes, half).flatMap(({ node }) => {
      const beyond = squeezes.nodesTo(node).filter((each) => routes.costTo(each) === Infinity);
      if (beyond.length === 0) return [];
      const pinch = beyond.reduce((least, each) => (roadmap.roomAt(each) < roadmap.roomAt(least) ? each : least));
      const [width, wanted] = [roadmap.roomAt(pinch), roadmap.need].map((room) => (2 * room).toFixed(2));
      return {
        position: roadmap.placeOf(pinch),
        reason: `the gap is ${width} m wide, and the vehicle needs ${wanted} m`,
      };
    });
    const apart = FRONTIER_SHARE * context.task.vehicle.sensor.range;
    const all = [...this.openings, ...(why ? open : []), ...narrow];
    this.openings = all
      .filter(({ position, reason }, i) =>
        all
          .slice(0, i)
          .every((other) => distance(other.position, position) > (other.reason === reason ? apart : 2 * roadmap.need)),
      )
      .slice(0, MAX_OPENINGS);
    return (cut || this.isSkipped) && open.length > 0 ? `some of the place was not explored: ${why}` : undefined;
  }

  /** A sensor that scans one level explores that level. */
  private newRoadmap(here: Vec3): Roadmap {
    const { context, keys } = this;
    const { bounds, map } = context.task;
    const { levelOnly } = blindSpotOf(context);
    const spacing = Math.max(map.resolution, levelOnly ? 0 : 0.8 * context.sightReach);
    const [min, max] = (['min', 'max'] as const).map(
      (side) =>
        (keys.bounds ?? bounds)[side].map((value, axis) => clamp(value, bounds.min[axis], bounds.max[axis])) as Vec3,
    );
    // The way from here to the region is explored too, and a node lies where the vehicle is.
    if (levelOnly) min[2] = max[2] = here[2];
    const most = (spacing * Math.sqrt(MAX_NODES / (1 + (max[2] - min[2]) / spacing))) / 2;
    for (const axis of [0, 1, 2]) {
      const spanned = Math.min(max[axis] - min[axis], 2 * most);
      const low = clamp(here[axis] - spanned / 2, min[axis], max[axis] - spanned);
      min[axis] = here[axis] - spacing * Math.floor(Math.max(0, here[axis] - low) / spacing);
      max[axis] = Math.max(here[axis], low + spanned);
    }
    return new Roadmap(context, { min, max }, spacing);
  }

  /** Gives up an aim that has been reached without being seen, or that takes too long. */
  private review({ navigation, here }: TaskView): void {
    const [{ aim }, roadmap] = [this, this.roadmap!];
    if (!aim) return;
    const isThere = distance(here, roadmap.placeOf(aim.node)) < roadmap.need;
    if (isThere && aim.isLoop) this.aim = undefined;
    else if (isThere && !roadmap.seen[aim.node]) this.giveUp(aim.node);
    if (roadmap.seenCount > this.seenCount + this.leastNodes) {
      this.seenCount = roadmap.seenCount;
      [aim.since, aim.patience] = [navigation.t, 0];
    } else if (navigation.t > aim.since + aim.patience) this.fail('the way there took too long');
  }

  private giveUp(unseen: number): void {
    const roadmap = this.roadmap!;
    const place = roadmap.placeOf(unseen);
    const isNear = (node: number): boolean =>
      !roadmap.seen[node] && distance(roadmap.placeOf(node), place) < 4 * roadmap.need;
    for (const node of flood(roadmap, unseen, isNear)) this.givenUp.add(node);
  }

  private get leastNodes(): number {
    const { need, spacing, isLevel } = this.roadmap!;
    return Math.ceil(((LEAST_NEEDS * need) / spacing) ** (isLevel ? 2 : 3));
  }

  /** Whether a vehicle that needs this much room may be at a node. */
  private fits(need: number): (node: number) => boolean {
    const [roadmap, isFree] = [this.roadmap!, clearOfZones(this.context, this.view!.navigation)];
    return (node) => roadmap.roomAt(node) >= need && isFree(roadmap.placeOf(node));
  }

  /** Through seen space. The vehicle has passed the places that it has been at, however narrow they now seem. */
  private routesFor(need: number): Routes {
    const [roadmap, fits] = [this.roadmap!, this.fits(need)];
    const isTrodden = (node: number): boolean => roadmap.roomAt(node) > 0.7 * need && this.visited.has(node);
    return new Routes(roadmap, this.view!.here, (node) => (roadmap.seen[node] > 0 && fits(node)) || isTrodden(node));
  }

  private frontiersOf(routes: Routes, need: number): Frontier[] {
    const [roadmap, fits] = [this.roadmap!, this.fits(need)];
    const { range } = this.context.task.vehicle.sensor;
    return frontiersOf(roadmap, routes, {
      isWanted: (node) => fits(node) && !this.givenUp.has(node),
      reach: FRONTIER_SHARE * range,
      least: this.leastNodes,
      journey: range,
    });
  }

  /**
   * The unseen node to make for. With a limit of time or distance there will be no finishing, so that is the widest frontier for its
   * cost, which leads on down a tunnel. Otherwise it is the first of a tour, which clears side rooms before it leaves them behind.
   */
  private firstOf(all: Frontier[], routes: Routes): number {
    const { context, aim, keys } = this;
    const [roadmap, { state, navigation, here }] = [this.roadmap!, this.view!];
    const { limits, sensor } = context.task.vehicle;
    const frontiers = all.slice(0, TOUR_STOPS);
    const isAimedAt = ({ unseen }: Frontier): boolean =>
      !!aim && distance(roadmap.placeOf(aim.node), roadmap.placeOf(unseen)) < 4 * roadmap.need;
    const ways = frontiers.map(({ node }) => routes.nodesTo(node));
    const first = ways.map((way, i) => {
      const [x, y] = roadmap.placeOf(way[Math.min(way.length - 1, Math.ceil((4 * roadmap.need) / roadmap.spacing))]);
      const turn = Math.abs(wrapAngle(Math.atan2(y - here[1], x - here[0]) - state.yaw - (navigation.turn ?? 0)));
      const seconds = turn / limits.maxTurnRate + ((turn / Math.PI) * 2 * state.speed) / limits.maxAcceleration;
      return (
        routes.costTo(frontiers[i].node) +
        seconds * limits.maxSpeed +
        (isAimedAt(frontiers[i]) ? 0 : KEEPING_SHARE * sensor.range)
      );
    });
    const left = [
      (keys.distance ?? Infinity) - this.travelled,
      ((keys.time ?? Infinity) - navigation.t + this.began!) * limits.maxSpeed,
    ];
    this.secondsLeft = Math.min(...left) < Infinity ? Math.min(...left) / limits.maxSpeed : undefined;
    if (this.secondsLeft !== undefined) {
      const worth = frontiers.map(({ count }, i) => Math.sqrt(count) / (first[i] + sensor.range / 2));
      return frontiers[worth.indexOf(Math.max(...worth))].unseen;
    }
    const between = ways.map((a) => ways.map((b) => routes.costBetween(a, b)));
    const best = frontiers[shortTour(first, between)[0]];
    // A tour changes with each step that is taken, so only a near frontier turns the vehicle from a far one.
    return (routes.costTo(best.node) < sensor.range ? best : (all.find(isAimedAt) ?? best)).unseen;
  }

  /** The nearest place that the vehicle has been at, and where it would find itself again, if it has grown too uncertain. */
  private loopToClose(routes: Routes): number | undefined {
    const [roadmap, { navigation }, { aim }] = [this.roadmap!, this.view!, this];
    const { localised } = navigation;
    const sigma = localised?.home.covariance.widestSigma() ?? 0;
    if (aim?.isLoop && sigma > LOOP_GAIN * this.loopSigma && routes.costTo(aim.node) < Infinity) return aim.node;
    // Each try waits for a greater uncertainty than the last, in case the place is not recognised.
    if (sigma < Math.max(LOST_NEEDS * roadmap.need, this.loopSigma / LOOP_GAIN)) return undefined;
    this.loopSigma = sigma;
    return routes.reached
      .filter((node) => this.visited.has(node))
      .filter((_, i) => i % this.leastNodes === 0)
      .find((node) => {
        const variance = localised!.varianceOnReturn(untransform(roadmap.placeOf(node), navigation), 'launch');
        return (variance ?? Infinity) < (LOOP_GAIN * sigma) ** 2;
      });
  }
}
