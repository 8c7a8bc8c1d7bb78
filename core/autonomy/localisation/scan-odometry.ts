import { Matrix } from 'ml-matrix';
import { reportedCovariance, type Navigation } from '../estimation/navigation.ts';
import { Drift } from '../geometry/drift.ts';
import { chain, IDENTITY, inverse, transform, turned, type Transform } from '../geometry/transform.ts';
import { add, distance, norm, scaled, subtract, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { OdometryChain } from '../mapping/odometry-chain.ts';
import { GATE, isConvincing, match, measuredPart, type Match } from './match.ts';
import { STAMP_SHARE, type OdometryModel } from './odometry-model.ts';
import { weightOf } from './pose-graph.ts';
import { sample, type Echo, type Grain, type Surfaces } from './surfaces.ts';
import { actingAt, adjoint, AXES, fromPoseCovariance, motionOf, outer, propagate, quadratic } from './twist.ts';

/** Echoes of a sweep that are matched. */
const MATCHED_ECHOES = 180;
/** A match with less overlap than this is not believed. */
const LEAST_OVERLAP = 0.1;
/** A sweep that fits this nearly as well as the last few is not searched for. They are averaged with this gain. */
const [AS_GOOD, OVERLAP_GAIN] = [0.9, 0.2];

/** What the vehicle's error has gained since the graph was last told, as twists in the steady frame. */
export interface Step {
  noise: Matrix;
  perScale: Matrix;
}

/** Travel, and turning either way. */
export interface Way {
  metres: number;
  radians: number;
}

/**
 * Odometry, steadied by matching each sweep to the last few metres of echoes. It gives the *steady frame*, in which
 * those echoes are kept. That drifts less than the odometry frame, and no loop closure moves it.
 */
export class ScanOdometry {
  /** Where the odometry frame lies in the steady frame. */
  frame: Transform;
  /** The scale error that is allowed for. */
  scale = 0;
  /** Since the last sweep was laid. */
  way: Way = { metres: 0, radians: 0 };
  /** It may be changed for a looser one. */
  model: OdometryModel;
  private readonly drift: OdometryChain;
  private readonly profile: OdometryModel;
  private last: Navigation;
  private watched = { drift: new Drift(), place: [0, 0, 0] as Vec3, radians: 0 };
  /** What the matches have said of the scale error: the sum of their weights, and of each times its weight. */
  private scaleEvidence = { weight: 0, sum: 0 };
  private overlap = 1;
  /** The vehicle's poses in the steady frame at the last two sweeps, the later first. */
  private sweptFrom: Transform[] = [];
  private told = new Drift();
  private untoldTurn = 0;
  private untoldWay: Vec3 = [0, 0, 0];

  /** The steady frame has its origin where the vehicle first is, which keeps lever arms short. */
  constructor(model: OdometryModel, first: Navigation) {
    this.model = model;
    this.drift = new OdometryChain(model);
    this.profile = model;
    this.last = first;
    this.frame = { offset: scaled(first.position, -1) };
    this.moveTo(first);
  }

  get t(): number {
    return this.last.t;
  }

  get position(): Vec3 {
    return transform(this.last.position, this.frame);
  }

  /** What the graph has yet to be told. */
  get step(): Step {
    const { position } = this.last;
    const pose = this.drift.total.since(this.told).toPose(position);
    const [{ model, profile }, metres] = [this, norm(...this.untoldWay)];
    for (const at of [0, 7]) pose[at] += (model.horizontal - profile.horizontal) * metres;
    pose[35] += (model.heading - profile.heading) * metres + model.turning * this.untoldTurn;
    const noise = propagate(fromPoseCovariance(pose, [0, 0, 0]), adjoint({ ...this.frame, offset: this.position }));
    return { noise, perScale: Matrix.columnVector([...this.untoldWay, 0]) };
  }

  moveTo(navigation: Navigation): void {
    const { last, frame } = this;
    const way = turned(subtract(navigation.position, last.position).with(2, 0) as Vec3, frame.turn);
    const turn = Math.abs(wrapAngle(navigation.yaw - last.yaw));
    this.frame = { ...frame, offset: add(frame.offset, scaled(way, this.scale)) };
    this.drift.moveTo(navigation.position, reportedCovariance(navigation));
    this.way.metres += distance(last.position, navigation.position);
    this.way.radians += turn;
    this.untoldTurn += turn;
    this.watched.radians += turn;
    this.untoldWay = add(this.untoldWay, way);
    this.last = navigation;
  }

  /** Call this as each sweep is laid. */
  takeWay(): Way {
    const { way } = this;
    this.sweptFrom = [
      chain(this.frame, { offset: this.last.position, turn: this.last.yaw }),
      ...this.sweptFrom.slice(0, 1),
    ];
    this.way = { metres: 0, radians: 0 };
    return way;
  }

  /** The scale error, as the matches since the last call have measured it. */
  takeScale(): { scale: number; variance: number } | undefined {
    const { weight, sum } = this.scaleEvidence;
    this.scaleEvidence = { weight: 0, sum: 0 };
    return weight > 0 ? { scale: this.scale + sum / weight, variance: 1 / weight } : undefined;
  }

  takeStep(): Step {
    const { step } = this;
    [this.told, this.untoldTurn, this.untoldWay] = [this.drift.total.clone(), 0, [0, 0, 0]];
    return step;
  }

  /** What the profile allows the odometry to have erred by since the last call, as a twist in its own frame. */
  takeAllowance(): Matrix {
    const { last, watched, drift, profile } = this;
    const pose = drift.total.since(watched.drift).toPose(last.position);
    const [scale, metres] = [profile.bias?.scale ?? 0, distance(watched.place, last.position)];
    for (const at of [0, 7]) pose[at] += ((scale + STAMP_SHARE) * metres) ** 2;
    pose[35] += (((profile.bias?.heading ?? 0) + STAMP_SHARE) * Math.min(1, watched.radians)) ** 2;
    this.watched = { drift: drift.total.clone(), place: last.position, radians: 0 };
    return fromPoseCovariance(pose, last.position);
  }

  /**
   * Moves the frame so that `echoes`, in the odometry frame, lie on the `recent` surfaces. Returns what is left of `step`.
   */
  steady(echoes: Echo[], recent: Surfaces, step: Step, grain: Grain, scaleVariance: number): Step {
    const { slack } = this.model;
    const [last, before] = this.sweptFrom;
    const stride = before ? chain(inverse(before), last) : IDENTITY;
    const along = (slack.along.least + slack.along.share * Math.max(this.way.metres, norm(...stride.offset))) ** 2;
    const turn = (slack.turn.least + slack.turn.share * Math.max(this.way.radians, Math.abs(stride.turn ?? 0))) ** 2;
    const loose = propagate(Matrix.diag([along, along, 0, turn]), adjoint({ offset: this.position }));
    const allowed = outer(step.perScale).mul(scaleVariance).add(step.noise).add(loose);
    const found = match(sample(echoes, MATCHED_ECHOES), recent, this.frame, allowed, grain, {
      enough: AS_GOOD * this.overlap,
      hints: this.hints(),
    });
    this.overlap += OVERLAP_GAIN * ((found?.overlap ?? 0) - this.overlap);
    if (!found || found.overlap < LEAST_OVERLAP || (found.surprise > GATE && !isConvincing(found))) return step;
    const [toCentre, fromCentre] = [actingAt(found.centre), adjoint({ offset: found.centre })];
    const [noise, perScale] = [propagate(step.noise, toCentre), toCentre.mmul(step.perScale)];
    // The wheels have slipped, or else the scene has moved. The uncertainty must cover either.
    const doubt = found.surprise > GATE ? outer(measuredPart(found)) : new Matrix(AXES, AXES);
    const prior = Matrix.add(found.prior, doubt);
    const weight = weightOf(prior, found.information);
    const gain = prior.mmul(weight);
    const kept = Matrix.eye(AXES).sub(gain);
    const fromMatch = propagate(Matrix.sub(weight, propagate(prior, weight)), prior);
    this.frame = chain(motionOf(fromCentre.mmul(gain).mmul(found.innovation).to1DArray()), this.frame);
    if (found.surprise <= GATE) this.learnScale(found, perScale, scaleVariance);
    return {
      noise: propagate(propagate(noise, kept).add(fromMatch).add(doubt), fromCentre),
      perScale: fromCentre.mmul(kept).mmul(perScale),
    };
  }

  /** Where the frame would lie if the vehicle had moved as it did before the last sweep, or not at all. Odometry may stall, and then catch up. */
  private hints(): Transform[] {
    const [last, before = last] = this.sweptFrom;
    if (!last) return [];
    const toBody = inverse({ offset: this.last.position, turn: this.last.yaw });
    return [chain(last, chain(inverse(before), last)), last].map((pose) => chain(pose, toBody));
  }

  private learnScale({ prior, information, innovation }: Match, perScale: Matrix, scaleVariance: number): void {
    const weight = weightOf(outer(perScale).mul(-scaleVariance).add(prior), information);
    this.scaleEvidence.weight += quadratic(weight, perScale);
    this.scaleEvidence.sum += perScale.dot(weight.mmul(innovation));
  }
}
