import type { Coverage } from '../coverage/coverage.ts';
import { FaceFollower, LINE_ERROR, type Pass } from '../coverage/face-follower.ts';
import { FaceRecord, RANGE_TOLERANCE } from '../coverage/face-record.ts';
import { GuideLine } from '../coverage/guide-line.ts';
import { positionCovariance, type Navigation } from '../estimation/navigation.ts';
import { transform, turned } from '../geometry/transform.ts';
import { distance, norm, type Vec3 } from '../geometry/vector.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { patienceFor, sigmasOf, type CoverageTask, type Step, type TaskView, type Wish } from './coverage-task.ts';
import type { Goal, Inspection } from './task.ts';

/** A lane runs on past each end by this many sigmas of the position, up to this many stand-offs. */
const [END_SIGMAS, MAX_OVERRUN] = [2, 2];
/** A gap in a lane is told of, and flown again by a resumed run, from this many metres on. A sweeping sonar may skip less. */
const LEAST_GAP = 1;
/** A metre of height may take this many on the level, for a sensor that scans one level. */
const HEIGHT_RUN = 12;
/** A height that is within this many sigmas of tracking error of a level is taken for it. */
const LEVEL_SIGMAS = 3;
/** At most this many gaps are named. */
const MAX_NAMED = 4;
/** The vehicle takes its side after this many sweeps in reach of the line, or sooner if it has seen this many points of the face. */
const [FIRST_SWEEPS, ENOUGH_POINTS] = [2, 8];

/** The heights of the lanes that cover a band, from the top down. */
export function laneHeights({ z: [low, high], spacing }: Pick<Inspection, 'z' | 'spacing'>): number[] {
  const count = Math.max(1, Math.ceil((high - low) / spacing - 1e-6));
  return Array.from({ length: count }, (_, i) => high - ((i + 0.5) * (high - low)) / count);
}

/** Follows a face in lanes, at a stand-off. Where a lane is barred, it takes that up again further on. */
export class Inspect implements CoverageTask {
  private readonly context: PlanningContext;
  private readonly keys: Inspection;
  private readonly line: GuideLine;
  private readonly record: FaceRecord;
  private readonly follower: FaceFollower;
  /** The heights of the lanes that have not been begun. */
  private heights: number[];
  /** The lane that is being flown: how far along it the vehicle is, or is to join it, and when it must have gone further. */
  private pass: (Pass & { along: number; isJoined: boolean; until: number; hop: number; furthest: number }) | undefined;
  private step: Step | undefined;
  private hasSide = false;
  private began: number | undefined;
  private cause: string | undefined;

  constructor(context: PlanningContext, keys: Inspection) {
    [this.context, this.keys] = [context, keys];
    this.line = new GuideLine(keys.line, keys.closed);
    this.record = new FaceRecord(this.line, keys);
    this.follower = new FaceFollower(context, this.line, keys.distance);
    this.heights = laneHeights(keys);
  }

  get coverage(): Omit<Coverage, 'goal'> {
    const { pass, heights, line, context } = this;
    const lanes = context.dynamics.model.holdsZ ? +!this.hasSide : heights.length;
    const metres = lanes * line.length + (pass ? Math.abs(pass.to - pass.along) : 0);
    return { ...this.record.coverage, secondsLeft: metres / (pass?.speed ?? context.task.vehicle.limits.maxSpeed) };
  }

  resume(runs: string | undefined): void {
    this.record.grid.resume(runs);
  }

  observe(navigation: Navigation): void {
    const { context, follower, pass } = this;
    const position = transform(navigation.position, navigation);
    const held = this.heldLevel(position[2]);
    position[2] = held ?? position[2];
    // The points are those of the lane's own level.
    if (!pass || Math.abs(position[2] - pass.z) > this.keys.spacing / 2) return;
    const { level, height } = sigmasOf(navigation);
    const yaw = context.task.vehicle.model === 'multirotor' ? navigation.yaw + (navigation.turn ?? 0) : undefined;
    const along = Math.min(level, this.sigmaAlong(navigation));
    this.record.note(
      { position, yaw, sigmas: { along, height: held === undefined ? height : 0 } },
      follower.points,
      context.task.map.resolution,
    );
  }

  next(goal: Goal, view: TaskView): Wish {
    const { follower, keys, context } = this;
    const { navigation, here, map } = view;
    const doubt = END_SIGMAS * sigmasOf(navigation).level;
    if (!this.hasSide && !this.takeSide(view, doubt))
      return (this.step ??= { goal: { position: here, radius: context.scale }, steering: () => undefined });
    if (this.pass && navigation.t > this.pass.until) this.fail('it made no headway');
    for (; (this.pass ??= this.nextPass(goal, view)); [this.pass, this.step] = [undefined, undefined]) {
      const { pass } = this;
      const way = Math.sign(pass.to - pass.from);
      const near = pass.isJoined ? here : follower.placeAt(pass.along, pass.z);
      follower.look(map, navigation, near.with(2, pass.z) as Vec3, doubt, pass.along);
      if (!pass.isJoined) this.join(pass, view);
      if (pass.isJoined) pass.along = follower.stationOf(here, pass.along).along;
      if (way * (pass.to - pass.along) < context.scale) continue;
      if (!pass.isJoined) return this.step!;
      follower.settle(here, pass.along);
      if (way * (pass.along - pass.furthest) > keys.distance)
        Object.assign(pass, { furthest: pass.along, hop: keys.distance, until: this.deadline(view, keys.distance) });
      const end = this.step?.steering
        ? this.step.goal
        : { position: follower.placeAt(pass.to, pass.z), radius: keys.distance };
      return (this.step = { goal: end, ...follower.follow(pass, pass.along, navigation, view.turnsSector) });
    }
    return 'done';
  }

  /** Its goal is never flown as it is written. */
  arrive(): void {}

  /** Each failure in a row goes twice as far along before it tries again. */
  fail(reason: string): void {
    const { pass } = this;
    this.cause ??= reason;
    this.step = undefined;
    if (!pass) return;
    pass.along += Math.sign(pass.to - pass.from) * pass.hop;
    Object.assign(pass, { hop: 2 * pass.hop, isJoined: false, until: Infinity, furthest: pass.along });
  }

  skip(): void {
    if (!this.pass) this.heights.shift();
    [this.pass, this.step, this.cause] = [undefined, undefined, 'the operator skipped a lane'];
  }

  close(cut?: string): string | undefined {
    const { record, keys, context } = this;
    record.grid.close();
    [this.pass, this.heights] = [undefined, []];
    const lanes = laneHeights(keys);
    const gaps = lanes.flatMap((z) =>
      this.gapsAt(z).map(([from, to]) => `${from.toFixed(0)} to ${to.toFixed(0)} m along at z ${Number(z.toFixed(1))}`),
    );
    if (gaps.length === 0) return undefined;
    const more = gaps.length > MAX_NAMED ? `, and ${gaps.length - MAX_NAMED} more stretches` : '';
    const isLevel = context.dynamics.model.holdsZ && lanes.length > 1;
    const cause =
      cut ??
      (isLevel ? 'this vehicle keeps to one level' : this.cause) ??
      'no face was found there, or it could not be neared';
    return `the face was not inspected from ${gaps.slice(0, MAX_NAMED).join(', ')}${more}: ${cause}`;
  }

  /** The start's height, if the vehicle keeps its level and `z` is that but for noise. On a ramp or another floor it is not. */
  private heldLevel(z: number): number | undefined {
    const { dynamics, task } = this.context;
    const level = task.start.position[2];
    const isOnIt = Math.abs(z - level) <= LEVEL_SIGMAS * task.vehicle.trackingSigma;
    return dynamics.model.holdsZ && isOnIt ? level : undefined;
  }

  private gapsAt(z: number): number[][] {
    return this.record.gapsAt(z).filter(([from, to]) => to - from >= Math.min(LEAST_GAP, this.line.length));
  }

  private sigmaAlong(navigation: Navigation): number {
    const [x, y] = turned([...this.line.wayAt(this.pass?.along ?? 0), 0], -(navigation.turn ?? 0));
    return Math.sqrt(positionCovariance(navigation).along(x, y, 0));
  }

  private deadline({ navigation }: TaskView, metres: number): number {
    const pace = this.context.task.vehicle.limits.maxSpeed / this.pass!.speed;
    return navigation.t + patienceFor(pace * metres, this.context);
  }

  /** Returns whether it has. Close to the line, only the face itself can tell the side. */
  private takeSide({ map, navigation, here }: TaskView, doubt: number): boolean {
    const { follower, context, heights } = this;
    follower.look(map, navigation, here, doubt);
    const waited = navigation.t - (this.began ??= navigation.t);
    const isPlain =
      follower.points.length >= ENOUGH_POINTS || Math.abs(follower.stationOf(here).left) > LINE_ERROR + doubt;
    if (!isPlain && waited < FIRST_SWEEPS * context.task.vehicle.sensor.sweepTime) return false;
    follower.takeSide(here);
    const away = (z: number): number => Math.abs(z - here[2]);
    if (context.dynamics.model.holdsZ) this.heights = [this.heldLevel(here[2]) ?? here[2]];
    else if (away(heights.at(-1)!) < away(heights[0])) heights.reverse();
    this.step = undefined;
    return (this.hasSide = true);
  }

  /** The next lane that has a gap, from the nearer end of its gaps. */
  private nextPass({ speed = Infinity }: Goal, { here, navigation }: TaskView): Inspect['pass'] {
    const { follower, keys, line, context } = this;
    for (let z; (z = this.heights.shift()) !== undefined;) {
      const gaps = this.gapsAt(z);
      if (gaps.length === 0) continue;
      const overrun = Math.min(END_SIGMAS * this.sigmaAlong(navigation), MAX_OVERRUN * keys.distance) + context.scale;
      const { along } = follower.stationOf(here);
      const [first, last] = [gaps[0][0] - overrun, gaps.at(-1)![1] + overrun];
      const isRound = line.isClosed && last - first >= line.length;
      const away = (end: number): number => distance(follower.placeAt(end, here[2]), here);
      const [from, to] = isRound
        ? [along, along + line.length + keys.distance]
        : away(first) <= away(last)
          ? [first, last]
          : [last, first];
      const top = Math.min(speed, context.task.vehicle.limits.maxSpeed);
      return {
        z,
        from,
        to,
        speed: top,
        along: from,
        furthest: from,
        isJoined: false,
        until: Infinity,
        hop: keys.distance,
      };
    }
    return undefined;
  }

  /** Makes for the place where the lane is to be joined, and says when the vehicle is near enough to steer in from there. */
  private join(pass: NonNullable<Inspect['pass']>, view: TaskView): void {
    const { follower, keys, context, step } = this;
    const { here } = view;
    const entry = follower.placeAt(pass.along, pass.z);
    const [run, rise] = [norm(entry[0] - here[0], entry[1] - here[1], 0), Math.abs(entry[2] - here[2])];
    const radius = Math.max(RANGE_TOLERANCE, context.scale);
    pass.isJoined = run < Math.max(2 * radius, 0.8 * keys.distance) && rise < radius;
    if (pass.until === Infinity || pass.isJoined)
      pass.until = this.deadline(view, pass.isJoined ? keys.distance : run + HEIGHT_RUN * rise);
    if (pass.isJoined) this.step = undefined;
    else if (!step || distance(step.goal.position, entry) > radius) this.step = { goal: { position: entry, radius } };
  }
}
