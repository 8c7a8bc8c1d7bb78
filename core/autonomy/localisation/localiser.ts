import type { Navigation } from '../estimation/navigation.ts';
import { inverse, transform } from '../geometry/transform.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import type { Scan, SensorView } from '../mapping/scan.ts';
import { Estimate, PRIOR } from './estimate.ts';
import { fixBetween } from './fixes.ts';
import { SAME_LEVEL } from './loop-closure.ts';
import { moveEchoes } from './match.ts';
import { distrusted, UNKNOWN_ODOMETRY, type OdometryModel } from './odometry-model.ts';
import { OdometryWatch } from './odometry-watch.ts';
import { priorAround } from './prior-submap.ts';
import type { ScanOdometry, Step } from './scan-odometry.ts';
import { spanOf, Submap } from './submap.ts';
import { layered, type Echo, type Grain } from './surfaces.ts';
import { Sweeps, type Clutter } from './sweeps.ts';
import { actingAt, levelSigma, propagate } from './twist.ts';

/** A sweep is used after this share of a submap's span or of a half turn, or once the odometry may be that many sigmas of an echo out. */
const [SWEEP_SHARE, SWEEP_SIGMAS] = [0.15, 3];
/** An error in heading is judged by how far it moves what is this many metres off. */
const USUAL_REACH = 5;
/** Submaps for which the odometry is distrusted after a disagreement. */
const DISTRUST_SUBMAPS = 30;
/** A sweep after a turn of this many radians is always steadied. Wheels slip and compasses err most in a turn. */
const SHARP_TURN = 0.15;
/** The scale error may change by this share of the profile's sigma in each submap, so it is never known for good. */
const SCALE_WANDER = 0.01;

export interface LocaliserSettings {
  odometry: OdometryModel;
  sensor: SensorView;
  /** The vehicle's fixes come from outside, and owe nothing to its scans. */
  hasFixes?: boolean;
  /** In the world, off by `sigma` metres on each axis. */
  prior?: { obstacles: Obstacles; sigma: number };
}

/** What a submap has shown, with the places in the world at which it and each that it matched were made. */
export interface Closure {
  place: Vec3;
  matches: { place: Vec3; submapsAgo: number }[];
  /** It was matched to the prior as well. */
  isOnPrior?: boolean;
  /** How far it moved the vehicle's estimate, m. */
  moved: number;
  /** It contradicts an earlier loop, which has been dropped. */
  isRetracted?: boolean;
}

/** Finds the vehicle on its own map: scans are gathered into sweeps, sweeps fill submaps, and each submap is joined to the graph. */
export class Localiser {
  onClosure: (closure: Closure) => void = () => {};
  /** Told how far a match is from the odometry, m, if that is beyond the profile. */
  onDisagreement: (metres: number) => void = () => {};
  readonly estimate: Estimate;
  private readonly settings: LocaliserSettings;
  private readonly odometry: ScanOdometry;
  private readonly sweeps: Sweeps;
  private readonly watch = new OdometryWatch();
  private readonly span: number;
  private last: Navigation;
  private open: Submap | undefined;
  private previous: Submap | undefined;
  /** The node of the submap that was open at the last disagreement. */
  private disagreedAt = -Infinity;

  constructor(settings: LocaliserSettings, first: Navigation) {
    const { odometry, sensor, prior } = (this.settings = settings);
    // A prior's face may lie anywhere in its cell.
    const priorVariance = (prior?.sigma ?? 0) ** 2 + ((prior?.obstacles.resolution ?? 0) / 2) ** 2;
    this.estimate = new Estimate(odometry, first, priorVariance);
    this.odometry = this.estimate.odometry;
    this.sweeps = new Sweeps(sensor);
    this.span = spanOf(sensor);
    this.last = first;
  }

  /** The vehicle is being launched. */
  markLaunch(): void {
    this.advance(this.odometry.takeStep());
    this.estimate.markLaunch();
  }

  navigate(navigation: Navigation): void {
    const { last, settings, odometry } = this;
    this.last = navigation;
    odometry.moveTo(navigation);
    const fix = settings.hasFixes && fixBetween(last, navigation, settings.odometry);
    if (!fix) return;
    this.advance(odometry.takeStep());
    this.estimate.takeFix(fix);
  }

  sense(scan: Scan, clutter: Clutter = {}): void {
    const { sweeps, odometry, estimate, span } = this;
    sweeps.add(scan);
    if (!sweeps.isWhole || !this.isSweepDue(sweeps.grain)) return;
    const { grain, isQuick } = sweeps;
    if (this.open && !this.isAtLevelOf(this.open, SAME_LEVEL / 2)) this.closeSubmap(clutter);
    const open = (this.open ??= new Submap(estimate.nextNode, odometry.position, grain));
    const [echoes, step] = [sweeps.take(clutter), odometry.takeStep()];
    this.advance(isQuick && echoes.length > 0 && this.smears(step, grain) ? this.steady(echoes, step, open) : step);
    open.add(scan.t, moveEchoes(echoes, odometry.frame), odometry.takeWay());
    const isDue = open.shareOf(span) >= (this.hasNode(open) ? 1 : 0.5);
    if (isDue && isQuick) this.watchOdometry(echoes, grain);
    if (open.shareOf(span) >= 1) this.closeSubmap(clutter);
    else if (isDue) this.addNode(open);
  }

  /** Closes the submap that is being filled, however little it holds. */
  closeSubmap({ tracks }: Clutter = {}): void {
    const { open: submap, estimate, odometry, previous, settings } = this;
    if (!submap) return;
    const [{ atlas, position: before }, { grain }, bias] = [estimate, this.sweeps, settings.odometry.bias];
    if (!this.hasNode(submap)) this.addNode(submap);
    [this.open, this.previous] = [undefined, submap];
    submap.close(tracks, inverse(odometry.frame));
    submap.compass = (bias?.heading ?? 0) * Math.min(1, submap.radians + (previous?.radians ?? 0));
    const measured = odometry.takeScale();
    for (const graph of atlas.graphs) {
      if (measured) graph.observeScale(measured.scale - graph.scale, measured.variance);
      graph.loosenScale((SCALE_WANDER * (bias?.scale ?? 0)) ** 2);
    }
    const prior = this.priorAround(submap, grain);
    const steadiedBy = submap.isSteadied ? previous : undefined;
    const { matches, disagreement, isRetracted } = atlas.add(submap, grain, steadiedBy, prior);
    odometry.scale = atlas.graph.scale;
    if (disagreement) this.disagree(disagreement);
    this.onClosure({
      place: estimate.placeOf(submap),
      matches: matches
        .filter((other) => other !== prior)
        .map((other) => ({ place: estimate.placeOf(other), submapsAgo: submap.node - other.node })),
      isOnPrior: matches.some((other) => other === prior),
      moved: distance(before, estimate.position),
      isRetracted,
    });
  }

  /** A vehicle that stands still sees nothing new, and matching the same echoes again would teach it nothing. */
  private isSweepDue({ noise }: Grain): boolean {
    const { metres, radians } = this.odometry.way;
    const { horizontal, heading, turning, slack } = this.odometry.model;
    const variance =
      slack.along.least ** 2 + metres * horizontal + (metres * heading + radians * turning) * USUAL_REACH ** 2;
    const isFirst = !this.open && !this.previous;
    return isFirst || metres / this.span + radians / Math.PI >= SWEEP_SHARE || variance >= (SWEEP_SIGMAS * noise) ** 2;
  }

  /**
   * Whether the odometry is too poor to lay a submap's sweeps by. If it is not, they are better left alone: from one sweep to
   * the next, a slow craft moves too little to be told from drift.
   */
  private smears({ noise }: Step, { spacing }: Grain): boolean {
    const { position, way } = this.odometry;
    const own = propagate(noise, actingAt(position));
    const variance = levelSigma(own) ** 2 + own.get(3, 3) * USUAL_REACH ** 2;
    return (
      way.radians > SHARP_TURN ||
      this.odometry.model.slack.along.least > 0 ||
      (variance * this.span) / (way.metres || this.span) > spacing ** 2
    );
  }

  private steady(echoes: Echo[], step: Step, open: Submap): Step {
    const [{ previous }, { grain }] = [this, this.sweeps];
    const hasPrevious = previous && this.isAtLevelOf(previous, SAME_LEVEL);
    const recent = hasPrevious ? layered(previous.cloud, open.cloud, grain.spacing) : open.cloud;
    open.steadied++;
    return this.odometry.steady(echoes, recent, step, grain, this.estimate.atlas.graph.scaleVariance);
  }

  private isAtLevelOf({ place }: Submap, metres: number): boolean {
    return !this.sweeps.grain.isLevel || Math.abs(place[2] - this.odometry.position[2]) < metres;
  }

  private watchOdometry(echoes: Echo[], grain: Grain): void {
    const { odometry, settings } = this;
    if (settings.odometry === UNKNOWN_ODOMETRY) return;
    const metres = this.watch.check(echoes, odometry.takeAllowance(), grain);
    if (metres) this.disagree(metres);
    else if (this.estimate.nextNode > this.disagreedAt + DISTRUST_SUBMAPS) odometry.model = settings.odometry;
  }

  /** Until the odometry has agreed again for a while, it is trusted no more than that of an unknown vehicle. */
  private disagree(metres: number): void {
    [this.odometry.model, this.disagreedAt] = [distrusted(this.settings.odometry), this.estimate.nextNode];
    this.onDisagreement(metres);
  }

  private advance(step: Step): void {
    this.estimate.advance(step);
    this.open?.drift.add(step.noise);
  }

  private hasNode({ node }: Submap): boolean {
    return node < this.estimate.nextNode;
  }

  /** A submap's echoes are nearest to being right for the vehicle's error half way through it. */
  private addNode(submap: Submap): void {
    submap.place = this.odometry.position;
    this.estimate.addNode();
  }

  private priorAround(submap: Submap, grain: Grain): Submap | undefined {
    const { prior } = this.settings;
    if (!prior || submap.echoes.length === 0) return undefined;
    const { atlas, origin } = this.estimate;
    const { pose: guess, covariance } = atlas.graph.relative(submap.node, PRIOR);
    const margin = 3 * levelSigma(propagate(covariance, actingAt(transform(submap.centre, guess))));
    const made = priorAround(submap, prior.obstacles, { node: PRIOR, guess, origin, margin }, grain);
    return made.echoes.length > 0 ? made : undefined;
  }
}
