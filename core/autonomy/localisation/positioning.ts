import type { Navigation } from '../estimation/navigation.ts';
import { chain, inverse, transform, untransform, type Transform } from '../geometry/transform.ts';
import { distance, growBox, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import { Redrawing, type Hindsight } from '../mapping/redrawing.ts';
import type { Scan } from '../mapping/scan.ts';
import { dynamicsOf } from '../motion/vehicle.ts';
import { waterColumnOf } from '../planning/map-views.ts';
import type { Task } from '../tasks/task.ts';
import { correctionBy, covarianceFromHome, prefersOwn, type Correction } from './correction.ts';
import { Localiser, type Closure, type LocaliserSettings } from './localiser.ts';
import { LoopNews, type LoopClosed } from './loop-news.ts';
import { odometryByProfile, UNKNOWN_ODOMETRY } from './odometry-model.ts';
import { spanOf } from './submap.ts';
import { actingAt, levelSigma, propagate } from './twist.ts';

/** Until the vehicle has gone this many metres, a move of its frame is its estimator starting up. */
const START_UP = 1;
/** Seconds for which a disagreement stands. */
const FAULT_SECONDS = 30;
/** A place is near within this many of a submap's spans. */
const NEAR_SPANS = 1.5;
/** The track is told of again where it has moved by this many metres. */
const TRACK_MOVED = 0.05;

/** Where the odometry frame lay in the world at some time. */
export interface PastFrame extends Transform {
  t: number;
}

export interface PositioningPorts {
  loop(news: LoopClosed): void;
  /** The frames that are new or have moved, and that of now. */
  track(frames: PastFrame[], now: PastFrame): void;
}

/** The localiser in flight. It corrects each report, keeps the map's old cells in their places, and tells what it has found. */
export class Positioning {
  /** Undefined while the vehicle's own estimate is the better. */
  correction: Correction | undefined;
  private readonly task: Task;
  private readonly settings: LocaliserSettings;
  private readonly map: CumulativeMap;
  private readonly ports: PositioningPorts;
  private readonly news = new LoopNews();
  private localiser!: Localiser;
  private redrawing!: Redrawing;
  private last: Navigation | undefined;
  private travelled = 0;
  private isAided: boolean;
  private isOnPrior = false;
  private disagreement: { t: number; metres: number } | undefined;
  /** By knot, where the track was last said to be. Those before the first belong to an earlier log. */
  private told: { first: number; places: Vec3[] } = { first: 0, places: [] };

  constructor(task: Task, prior: Obstacles, map: CumulativeMap, ports: PositioningPorts) {
    const { vehicle, localise, hasFixes, priorSigma = 0 } = (this.task = task);
    const odometry = localise === 'unprofiled' ? UNKNOWN_ODOMETRY : odometryByProfile(dynamicsOf(vehicle).rates);
    this.settings = { odometry, sensor: vehicle.sensor, hasFixes, prior: { obstacles: prior, sigma: priorSigma } };
    [this.map, this.ports, this.isAided] = [map, ports, !!hasFixes];
  }

  /** Why the profile's drift cannot be trusted, if matches have lately shown that. */
  get fault(): string | undefined {
    const { disagreement, last } = this;
    return disagreement && last!.t < disagreement.t + FAULT_SECONDS
      ? `the scans put the vehicle ${disagreement.metres.toFixed(2)} m from its odometry, which is more than the profile's drift allows`
      : undefined;
  }

  /** Returns the report as the autonomy is to use it. */
  navigate(reported: Navigation): Navigation {
    const { last } = this;
    const hasMoved = !!last && distance(last.offset, reported.offset) > 0;
    this.travelled += distance((last ?? reported).position, reported.position);
    this.isAided ||= hasMoved;
    this.last = reported;
    if (!last || (hasMoved && !this.task.hasFixes && this.travelled < START_UP)) this.begin(reported);
    else this.localiser.navigate(reported);
    return this.corrected();
  }

  private corrected(): Navigation {
    const [{ estimate }, reported] = [this.localiser, this.last!];
    const correction = correctionBy(estimate, reported.position);
    this.correction = prefersOwn(reported, correction, this.isAided) ? undefined : correction;
    const home = { position: estimate.home, covariance: covarianceFromHome(estimate, reported.position) };
    const varianceOnReturn = this.varianceOnReturn.bind(this);
    const fixLength = this.isOnPrior ? spanOf(this.settings.sensor) : undefined;
    return { ...reported, ...this.correction, localised: { reported, home, fixLength, varianceOnReturn } };
  }

  sense(scan: Scan): void {
    const { last, task, map } = this;
    if (last) this.localiser.sense(scan, { water: waterColumnOf(task.vehicle, last), tracks: map.tracks });
  }

  /** A new log begins, and a new mission if this `isLaunch`. */
  beginRun(isLaunch: boolean): void {
    if (!this.last) return;
    this.told = { first: this.localiser.estimate.knots.length, places: [] };
    if (isLaunch) this.localiser.markLaunch();
  }

  private begin(first: Navigation): void {
    this.localiser = new Localiser(this.settings, first);
    this.localiser.onDisagreement = (metres) => this.disagree(metres);
    this.localiser.onClosure = (closure) => this.close(closure);
    this.redrawing = new Redrawing(this.map, this.task.vehicle.sensor.range);
    this.told = { first: 0, places: [] };
    // The first match takes a submap's travel. Until then, it is enough that the prior is in range.
    const [here, { prior, sensor }] = [transform(first.position, first), this.settings];
    this.isOnPrior = prior!.obstacles.within(growBox({ min: here, max: here }, sensor.range)).length > 0;
  }

  /** Near a place, the vehicle has had its chance to find itself, and what it knows now is what counts. */
  private varianceOnReturn(place: Vec3, against: 'world' | 'launch'): number | undefined {
    const { sensor, odometry } = this.settings;
    const span = spanOf(sensor);
    if (distance(place, this.last!.position) < NEAR_SPANS * span) return undefined;
    const variance = this.localiser.estimate.varianceAt(place, NEAR_SPANS * span, against);
    return variance === undefined ? undefined : variance + span * odometry.horizontal;
  }

  private disagree(metres: number): void {
    this.disagreement = { t: this.last!.t, metres };
  }

  private close(closure: Closure): void {
    this.isOnPrior = !!closure.isOnPrior;
    const news = this.news.of(closure);
    if (news) this.ports.loop(news);
    this.redrawing.redraw(this.last!.position, (t) => this.hindsight(t, closure));
    if (this.correction) this.tellTrack();
  }

  /**
   * The graph takes a compass's error for a constant. One that errs differently on each heading is allowed for on the way from
   * the nearest place that has just been recognised. With no such place, nothing is made any surer.
   */
  private hindsight(t: number, { matches }: Closure): ReturnType<Hindsight> {
    const { estimate } = this.localiser;
    const { covariance } = estimate.errorAgainst(t);
    const recognised = matches
      .filter(({ submapsAgo }) => submapsAgo > 1)
      .map(({ place }) => distance(place, estimate.placeAt(t)));
    const deviation = recognised.length > 0 ? (this.settings.odometry.bias?.heading ?? 0) * Math.min(...recognised) : 0;
    const vertical = Math.sqrt(Math.max(0, covariance.get(2, 2)));
    return {
      move: chain(inverse(estimate.frame), estimate.frameAt(t)),
      sigmaAt: (point) => Math.max(vertical, Math.hypot(deviation, levelSigma(propagate(covariance, actingAt(point))))),
      isRecognised: recognised.length > 0,
    };
  }

  private tellTrack(): void {
    const [{ estimate }, { told }] = [this.localiser, this];
    const frames = estimate.knots.slice(told.first).flatMap(({ t, place, frame }, i) => {
      const past = estimate.frameAt(t);
      const inWorld = transform(untransform(place, frame), past);
      if (told.places[i] && distance(told.places[i], inWorld) < TRACK_MOVED) return [];
      told.places[i] = inWorld;
      return [{ t, ...past }];
    });
    this.ports.track(frames, { t: this.last!.t, ...estimate.frame });
  }
}
