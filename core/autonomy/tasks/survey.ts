import { AreaRecord } from '../coverage/area-record.ts';
import { LEFT, type Coverage } from '../coverage/coverage.ts';
import { Roadmap } from '../coverage/roadmap.ts';
import { Routes } from '../coverage/routes.ts';
import type { Navigation } from '../estimation/navigation.ts';
import { transform, turned } from '../geometry/transform.ts';
import { abreast, add, distance, emptyBox, enclose, growBox, lerp, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import {
  clearOfZones,
  patienceFor,
  sigmasOf,
  type CoverageTask,
  type Step,
  type TaskView,
  type Wish,
} from './coverage-task.ts';
import type { Goal, SurveyArea } from './task.ts';

/** The roadmap has about this many nodes at most, and reaches this many spacings beyond the lanes. */
const [MAX_NODES, BORDER] = [250_000, 2];
/** A lane goes on past an obstacle if the way round adds no more than this many spacings, and this share of the way. */
const [DETOUR_SPACINGS, DETOUR_SHARE] = [1.5, 0.15];
/** A gap is worth coming back for if one place covers this share of the spacing squared. */
const LEAST_GAIN = 0.06;
/** Of the spacing: how near a step's end counts as there, and how far that end may move before the step is renewed. */
const [END_SHARE, MOVED_SHARE] = [0.12, 0.3];
/** A lane's end is given up after this many failures. */
const MAX_FAILURES = 3;

/** Flies a survey's lanes, each as far as it is clear, and then comes back for the gaps that can be reached. */
export class Survey implements CoverageTask {
  private readonly context: PlanningContext;
  private readonly area: SurveyArea;
  private readonly lanes: Goal[];
  private readonly record: AreaRecord;
  private readonly passed = new Set<number | undefined>();
  /** The places from which a gap has been tried. */
  private readonly tried: Vec3[] = [];
  private roadmap: Roadmap | undefined;
  private step: (Step & { until: number; onward?: Vec3 }) | undefined;
  private lane = { index: -1, failures: 0, isBlocked: false };
  private isResumed = false;
  private causes = new Set<string>();

  /** `lanes` are the ends of its lanes, in order. */
  constructor(context: PlanningContext, area: SurveyArea, lanes: Goal[]) {
    [this.context, this.area, this.lanes] = [context, area, lanes];
    this.record = new AreaRecord(area);
  }

  get coverage(): Omit<Coverage, 'goal'> {
    const { record, area, lanes, context } = this;
    const speed = Math.min(lanes.at(-1)!.speed ?? Infinity, context.task.vehicle.limits.maxSpeed);
    return { ...record.coverage, secondsLeft: (record.grid.count(LEFT) * record.cellArea) / area.spacing / speed };
  }

  resume(runs: string | undefined): void {
    this.record.resume(runs);
    this.isResumed ||= runs !== undefined;
  }

  /** A vehicle that is far above or below its lanes covers nothing. */
  observe(navigation: Navigation): void {
    const place = transform(navigation.position, navigation);
    const { position, radius, altitude } = this.lanes[Math.max(0, this.lane.index)];
    if (altitude !== undefined || Math.abs(place[2] - position[2]) <= radius)
      this.record.note(place, sigmasOf(navigation).level);
  }

  next(goal: Goal, view: TaskView): Wish {
    const index = this.lanes.findIndex(({ id }) => id === goal.id);
    if (index !== this.lane.index) [this.lane, this.step] = [{ index, failures: 0, isBlocked: false }, undefined];
    // Lanes that follow the bottom lie at no one level, so only the search can judge them.
    const isFlat = goal.altitude === undefined;
    if (isFlat) (this.roadmap ??= this.newRoadmap(view)).update(view.map, view.navigation);
    if (this.step && view.navigation.t > this.step.until) this.fail('it took too long');
    const isOver = this.passed.has(goal.id) || this.lane.failures >= (isFlat ? MAX_FAILURES : 1);
    const wish = isOver || this.isCovered(index) ? 'done' : isFlat ? this.alongLane(goal, view) : 'as-written';
    if (wish !== 'done') return wish;
    if (!this.passed.has(goal.id)) this.arrive(goal);
    return index === this.lanes.length - 1 && isFlat ? this.intoGap(view) : 'done';
  }

  arrive(goal: Goal): void {
    this.passed.add(goal.id);
    this.step = undefined;
  }

  fail(reason: string): void {
    const { lane, step, roadmap } = this;
    if (step) roadmap!.bar(step.goal.position, roadmap!.need);
    [lane.isBlocked, this.step] = [true, undefined];
    lane.failures++;
    if (this.causes.size === 0) this.causes.add(reason);
  }

  skip(goal: Goal): void {
    const { lanes, step, record, area } = this;
    const index = lanes.findIndex(({ id }) => id === goal.id);
    const isFilling = this.passed.has(goal.id);
    const ends = this.beginsLane(index) ? [index, index + 1] : [Math.max(0, index - 1), index];
    const [from, to] =
      isFilling && step
        ? [step.lineFrom ?? step.goal.position, step.onward ?? step.goal.position]
        : ends.map((at) => lanes[at].position);
    for (const place of pointsAlong(from, to, END_SHARE * area.spacing)) record.skip(place);
    for (const at of ends) this.arrive(lanes[at]);
    this.causes = new Set(['the operator skipped a lane']);
  }

  close(cut?: string): string | undefined {
    const { record } = this;
    record.grid.close();
    const { asked, missed } = record.coverage;
    const cause = cut ?? [...this.causes][0] ?? 'they lie in or too near an obstacle or a zone';
    return record.gapArea > 0
      ? `${Math.ceil(missed)} m² of the survey’s ${Math.round(asked!)} m² were not covered: ${cause}`
      : undefined;
  }

  private newRoadmap({ here }: TaskView): Roadmap {
    const { context, area, lanes } = this;
    const places = [...lanes.map(({ position }) => position), ...area.polygon.map((corner): Vec3 => [...corner, 0])];
    const { min, max } = growBox(
      places.reduce((box, place) => enclose(box, { min: place, max: place }), emptyBox()),
      BORDER * area.spacing + 2 * context.sightReach,
    );
    min[2] = max[2] = context.dynamics.model.holdsZ ? here[2] : lanes[0].position[2];
    const spacing = Math.max(context.scale, Math.sqrt(((max[0] - min[0]) * (max[1] - min[1])) / MAX_NODES));
    return new Roadmap(context, { min, max }, spacing, context.scale / 2);
  }

  /** Of the two legs that meet at a lane's end, the longer is the lane. */
  private beginsLane(index: number): boolean {
    const { lanes } = this;
    const lengthTo = (other: number): number =>
      lanes[other] ? distance(lanes[index].position, lanes[other].position) : 0;
    return lengthTo(index + 1) > lengthTo(index - 1);
  }

  /** Whether an earlier run has covered the lane that this end belongs to. */
  private isCovered(index: number): boolean {
    const { lanes, record, area } = this;
    if (!this.isResumed) return false;
    const other = lanes[index + (this.beginsLane(index) ? 1 : -1)] ?? lanes[index];
    const places = pointsAlong(lanes[index].position, other.position, area.spacing / 2);
    return places.every((place) => record.leftAround(place) < 2 * LEAST_GAIN * area.spacing ** 2);
  }

  /** The goal itself while it is open, and otherwise the furthest place toward it on its lane. */
  private alongLane(goal: Goal, view: TaskView): Wish {
    const { lanes, area, lane, step } = this;
    const [roadmap, isClear, here] = [this.roadmap!, this.clearTest(view), view.here.with(2, goal.position[2]) as Vec3];
    const isStart = this.beginsLane(lane.index);
    const other = (lanes[lane.index + (isStart ? 1 : -1)] ?? goal).position;
    if (!lane.isBlocked && pointsAlong(here, goal.position, roadmap.spacing).every(isClear)) return 'as-written';
    const routes = this.routesFrom(view);
    const isNear = (place: Vec3): boolean =>
      isClear(place) &&
      routes.costTo(roadmap.nodeAt(place)) <=
        (1 + DETOUR_SHARE) * distance(here, place) + DETOUR_SPACINGS * area.spacing + 2 * roadmap.need;
    const from = abreast(here, other, goal.position);
    let [end, isOpen]: [Vec3 | undefined, boolean] = [undefined, true];
    for (const place of pointsAlong(from, goal.position, roadmap.spacing)) {
      // What lies behind an obstacle may be more of it.
      isOpen = isNear(place) && (isOpen || roadmap.seen[roadmap.nodeAt(place)] > 0);
      if (isOpen) end = place;
    }
    if (!lane.isBlocked && end && distance(end, goal.position) < Math.max(goal.radius / 2, roadmap.spacing))
      return 'as-written';
    if (!end || distance(here, end) < this.endRadius) return 'done';
    const isKept =
      step && isClear(step.goal.position) && distance(step.goal.position, end) < MOVED_SHARE * area.spacing;
    if (isKept && distance(here, step.goal.position) < this.endRadius) return 'done';
    if (!isKept) this.step = this.stepTo(end, view, routes, isStart ? undefined : from, goal.speed);
    return this.step!;
  }

  /** To the nearest gap, and then through it along the lanes' heading. */
  private intoGap(view: TaskView): Wish {
    const { step, area, record, lanes } = this;
    const [roadmap, isClear] = [this.roadmap!, this.clearTest(view)];
    const here = view.here.with(2, roadmap.placeOf(0)[2]) as Vec3;
    const routes = this.routesFrom(view);
    const isReached = (place: Vec3): boolean => isClear(place) && routes.costTo(roadmap.nodeAt(place)) < Infinity;
    const least = LEAST_GAIN * area.spacing ** 2;
    const gainAt = (place: Vec3): number => (isReached(place) ? record.leftAround(place, isReached) : 0);
    const { speed } = lanes.at(-1)!;
    if (step && isReached(step.goal.position) && distance(here, step.goal.position) >= this.endRadius) return step;
    if (step?.onward && isReached(step.goal.position) && gainAt(step.onward) > 0)
      return (this.step = this.stepTo(step.onward, view, routes, step.goal.position, speed));
    const stride = Math.max(1, Math.floor(area.spacing / 5 / roadmap.spacing));
    const isNew = (place: Vec3): boolean => this.tried.every((each) => distance(each, place) > area.spacing / 3);
    const places = routes.reached
      .filter((node) => roadmap.indicesOf(node).every((index) => index % stride === 0))
      .map((node) => roadmap.placeOf(node));
    const nearest = places.find((place) => record.leftAround(place) >= least && isNew(place) && gainAt(place) >= least);
    if (!nearest) return 'done';
    const best = places
      .filter((place) => distance(place, nearest) < area.spacing * 0.7 && isNew(place))
      .map((place) => ({ place, gain: gainAt(place) }))
      .reduce((most, each) => (each.gain > 1.05 * most.gain ? each : most)).place;
    const costOf = (place: Vec3): number => routes.costTo(roadmap.nodeAt(place));
    const [first, last] = [-1, 1]
      .map((side) => {
        const way = turned([side * roadmap.spacing, 0, 0], area.yaw);
        let end = best;
        while (gainAt(add(end, way)) >= least) end = add(end, way);
        // The swath reaches beyond the end.
        return lerp(end, best, Math.min(1, (area.spacing * 0.4) / (distance(end, best) || 1)));
      })
      .sort((a, b) => costOf(a) - costOf(b));
    this.tried.push(best);
    const onward = distance(first, last) > 2 * this.endRadius ? last : undefined;
    this.step = { ...this.stepTo(onward ? first : best, view, routes, undefined, speed), onward };
    return this.step;
  }

  private get endRadius(): number {
    return Math.max(this.context.scale, END_SHARE * this.area.spacing);
  }

  private stepTo(
    end: Vec3,
    view: TaskView,
    routes: Routes,
    lineFrom: Vec3 | undefined,
    speed?: number,
  ): NonNullable<Survey['step']> {
    const node = this.roadmap!.nodeAt(end);
    const pace = this.context.task.vehicle.limits.maxSpeed / (speed ?? Infinity);
    const until = view.navigation.t + patienceFor(routes.costTo(node) * Math.max(1, pace), this.context);
    return {
      goal: { position: end, radius: this.endRadius, speed },
      lineFrom,
      path: routes.pathTo(node).slice(1, -1),
      until,
    };
  }

  private clearTest({ navigation }: TaskView): (place: Vec3) => boolean {
    const [roadmap, isFree] = [this.roadmap!, clearOfZones(this.context, navigation)];
    return (place) => roadmap.isOpen(roadmap.nodeAt(place)) && isFree(place);
  }

  private routesFrom({ here, navigation }: TaskView): Routes {
    const [roadmap, isFree] = [this.roadmap!, clearOfZones(this.context, navigation)];
    return new Routes(roadmap, here, (node) => roadmap.isOpen(node) && isFree(roadmap.placeOf(node)));
  }
}

/** From `from` to `to`, both included, at most `stride` metres apart. */
function pointsAlong(from: Vec3, to: Vec3, stride: number): Vec3[] {
  const pieces = Math.max(1, Math.ceil(distance(from, to) / stride));
  return Array.from({ length: pieces + 1 }, (_, i) => lerp(from, to, i / pieces));
}
