import { clamp, norm, RADIANS_PER_DEGREE } from '../geometry/vector.ts';
import type { OwnMotion, WaterColumn } from '../mapping/rays.ts';
import type { Scan, SensorView } from '../mapping/scan.ts';
import { levelBeamsOf } from './level-beams.ts';
import { MotionEvidence } from './motion-evidence.ts';
import type { MovingTrack } from './moving-track.ts';
import { Sightings } from './sightings.ts';
import { distanceToOutline, Sweep, type Echo, type Outline } from './sweep.ts';
import { sigmasBetween, VelocityFit, type Velocity } from './velocity-fit.ts';

/** A quick sensor is heeded each time that the vehicle could go this many metres, within these seconds. */
const [LOOK_METRES, MIN_PERIOD, MAX_PERIOD] = [0.4, 0.2, 0.8];
const KEPT_SWEEPS = 8;
/** A wider beam smears a still thing too much as the vehicle turns. */
const MAX_BEAM_WIDTH = 6 * RADIANS_PER_DEGREE;
/** Metres of roughness, and sigmas of noise by which a beam must pass a place to show it open. */
const [ROUGHNESS, OPEN_SIGMAS] = [0.03, 5];
/** Nothing is looked for that is more than this many times as fast as the vehicle, or slower than this share of it. */
const [FASTEST, SLOWEST] = [5, 0.08];
/** A new track needs this many echoes that no still thing explains, and a velocity that fits each earlier sweep this much better than none. */
const [MIN_EVIDENCE, MIN_GAIN] = [2, 3.5];
/** That velocity is this many of its sigmas from none, and known to within the vehicle's top speed. */
const MIN_SIGMAS = 3;
/** At that velocity, this share of the shorter of two outlines must lie on the other, and that of the longer. */
const [MOST_OVERLAP, SOME_OVERLAP] = [0.6, 0.35];
/** Something that is known only by where it no longer is must have been followed over this many earlier sweeps. */
const RECEDING_SWEEPS = 3;
/** An outline may belong to a track within this many metres, and sigmas. */
const [GATE_METRES, GATE_SIGMAS] = [0.4, 3];
/** After this many fits, a track's echoes are kept out of the map. After this many misses it is dropped. */
const [CONFIRMING_FITS, MAX_MISSES] = [2, 3];
/** One that is out of sight is dropped once its sigma is this share of the sensor's range, or after the time to cover this many ranges. */
const [LOST_SHARE, LOST_RANGES] = [0.3, 3];
const MAX_TRACKS = 30;

/** Finds what moves at the sensor's level, by comparing each sweep with those before it, and follows it. */
export class Tracker {
  private readonly onSighting: (track: MovingTrack, since: number) => void;
  private readonly period: number;
  private readonly sensor: SensorView;
  private readonly own: OwnMotion;
  private readonly noise: number;
  private readonly evidence: MotionEvidence;
  private readonly sweeps: Sweep[] = [];
  private sweep: Sweep | undefined;
  private followed: Sightings[] = [];
  private heededFrom = -Infinity;
  private nextId = 1;

  /** `onSighting` is told of each sighting of a confirmed track, and since when its echoes may have gone on the map. */
  constructor(sensor: SensorView, own: OwnMotion, onSighting: Tracker['onSighting'] = () => {}) {
    this.onSighting = onSighting;
    this.sensor = sensor;
    this.own = own;
    this.period = trackingPeriodOf(sensor, own.maxSpeed);
    const drift = own.drift * Math.sqrt(own.maxSpeed * this.period);
    this.noise = norm(sensor.noise, ROUGHNESS, drift);
    this.evidence = new MotionEvidence(OPEN_SIGMAS * this.noise, sensor.beamHeight > 0);
  }

  /** All that may be moving, confirmed or not. */
  get tracks(): MovingTrack[] {
    return this.followed.map(({ track }) => track);
  }

  /** Those whose echoes are kept out of the map. */
  get confirmed(): MovingTrack[] {
    return this.followed
      .filter(({ fits, misses }) => fits >= CONFIRMING_FITS && misses === 0)
      .map(({ track }) => track);
  }

  add(scan: Scan, water: WaterColumn): void {
    const { sensor, period } = this;
    const { t } = scan;
    if (sensor.spacing === undefined || (scan.beamWidth ?? sensor.beamWidth ?? 0) > MAX_BEAM_WIDTH) return;
    if (t < this.heededFrom || t >= this.heededFrom + period - 1e-3) this.heededFrom = t;
    if (period > sensor.sweepTime && t > this.heededFrom + sensor.sweepTime / 2) return;
    const beams = levelBeamsOf(scan, sensor, water);
    for (const beam of beams) {
      if (this.sweep && (!this.sweep.accepts(beam) || t > this.sweep.beams.at(-1)!.t + period / 2)) this.endSweep();
      this.sweep ??= new Sweep(sensor.columnSpacing ?? sensor.spacing);
      for (const outline of this.sweep.add(beam)) this.consider(outline);
    }
    if (sensor.beamHeight === 0) this.endSweep();
    const longest = (LOST_RANGES * sensor.range) / this.own.maxSpeed;
    this.followed = this.followed.filter(
      ({ track, misses }) =>
        misses < MAX_MISSES && t < track.t + longest && track.sigmaAt(t) < LOST_SHARE * sensor.range,
    );
  }

  private endSweep(): void {
    const { sweep, sweeps, evidence } = this;
    if (!sweep) return;
    for (const outline of sweep.end()) this.consider(outline);
    this.sweep = undefined;
    if (sweep.beams.length < 4) return;
    for (const old of sweeps.at(-1 - RECEDING_SWEEPS)?.outlines ?? []) {
      const now = old.track === undefined && evidence.vanished(old, sweep) >= MIN_EVIDENCE && this.nearest(old, sweep);
      if (now && now.track === undefined) this.begin(now, RECEDING_SWEEPS);
    }
    for (const each of this.followed)
      if (each.outlines.at(-1)!.sweep !== sweep && each.isMissingFrom(sweep, OPEN_SIGMAS * this.noise)) each.misses++;
    sweeps.push(sweep);
    if (sweeps.length > KEPT_SWEEPS) sweeps.shift();
  }

  private consider(outline: Outline): void {
    const gapOf = ({ track }: Sightings): number =>
      Math.min(...outline.echoes.map(({ x, y, beam }) => track.gapTo(x, y, beam.t))) -
      GATE_SIGMAS * track.sigmaAt(outline.t);
    const near = this.followed.filter((each) => gapOf(each) < GATE_METRES).sort((a, b) => b.fits - a.fits);
    if (near.some((each) => this.extend(each, outline))) return;
    // A quick sensor can afford to wait for a third look.
    if (this.evidence.appeared(outline, this.sweeps) >= MIN_EVIDENCE)
      this.begin(outline, this.period > MAX_PERIOD ? 1 : 2);
  }

  /** Starts a track, if the outline has moved steadily over `least` earlier sweeps or more. */
  private begin(outline: Outline, least: number): void {
    const { maxSpeed } = this.own;
    const chain = this.chainOf(outline);
    const prior = { x: 0, y: 0, xx: (FASTEST * maxSpeed) ** 2, xy: 0, yy: (FASTEST * maxSpeed) ** 2 };
    for (let count = chain.length; count >= least && this.followed.length < MAX_TRACKS; count--) {
      const earlier = chain.slice(-count);
      const [fit, first] = [new VelocityFit(outline, earlier, this.noise), earlier[0]];
      const [from, to, seconds] = [middleOf(first), middleOf(outline), outline.t - first.t];
      const guess = { x: (to.x - from.x) / seconds, y: (to.y - from.y) / seconds };
      const velocity = fit.solve(guess, (GATE_METRES + Math.max(from.reach, to.reach)) / seconds, prior);
      const { x, y } = velocity;
      const speed = norm(x, y, 0);
      const isKnown = sigmasBetween(velocity, 0, 0) > MIN_SIGMAS && velocity.xx + velocity.yy < maxSpeed ** 2;
      const isMoving =
        speed > SLOWEST * maxSpeed && speed < FASTEST * maxSpeed && fit.cost(0, 0) - fit.cost(x, y) > count * MIN_GAIN;
      const isRigid = earlier
        .map((other) => fit.overlaps(other, x, y))
        .every(([less, more]) => less > SOME_OVERLAP && more > MOST_OVERLAP);
      if (!isKnown || !isMoving || !isRigid) continue;
      if (least === RECEDING_SWEEPS && this.evidence.mayBeLevelSurface([...earlier, outline])) return;
      const sightings = new Sightings(this.nextId++, earlier);
      this.followed.push(sightings);
      return this.record(sightings, outline, fit, velocity);
    }
  }

  /** Adds the outline to a track that it is near, unless it is something else. */
  private extend(sightings: Sightings, outline: Outline): boolean {
    const { track, outlines } = sightings;
    const before = outlines.filter(({ t }) => t < outline.t - this.period / 4);
    const earlier = [...new Set([before.at(-6), before.at(-3), before.at(-2), before.at(-1)])].filter((each) => !!each);
    if (earlier.length === 0 || this.isStill(outline, track)) return false;
    const fit = new VelocityFit(outline, earlier, this.noise);
    const wander = track.wander * Math.abs(outline.t - track.t);
    const prior = { ...track.velocity, xx: track.velocity.xx + wander, yy: track.velocity.yy + wander };
    const velocity = fit.solve(prior, GATE_SIGMAS * Math.sqrt(prior.xx + prior.yy) + track.speed / 2, prior);
    const isWithin = outline.echoes.every(({ x, y, beam }) => track.gapTo(x, y, beam.t) < GATE_METRES);
    if (!isWithin && earlier.every((other) => fit.overlaps(other, velocity.x, velocity.y)[1] < SOME_OVERLAP))
      return false;
    // What has stopped belongs on the map.
    if (norm(velocity.x, velocity.y, 0) < (SLOWEST / 2) * this.own.maxSpeed) sightings.misses++;
    else this.record(sightings, outline, fit, velocity);
    return true;
  }

  private record(sightings: Sightings, outline: Outline, fit: VelocityFit, velocity: Velocity): void {
    const [first, last] = [sightings.outlines[0], sightings.outlines.at(-1)!];
    // A wall that a craft passes close by may share its outline.
    const own = outline.echoes.filter(
      (echo) => fit.matches(echo, last, velocity.x, velocity.y) || !fit.matches(echo, first, 0, 0),
    );
    const wasConfirmed = sightings.fits >= CONFIRMING_FITS && sightings.misses === 0;
    sightings.add(outline, own.length > 0 ? own : outline.echoes, velocity, this.noise);
    const since = wasConfirmed ? last.t : first.t - (KEPT_SWEEPS * this.period) / 2;
    if (sightings.fits >= CONFIRMING_FITS) this.onSighting(sightings.track, since);
  }

  /** Whether it was already there in earlier sweeps, before `track` could have been, as a wall is. */
  private isStill(outline: Outline, track: MovingTrack): boolean {
    const fit = new VelocityFit(outline, [], this.noise);
    const isOn = (other: Outline): boolean => {
      const wasThere = (echo: Echo): boolean =>
        fit.matches(echo, other, 0, 0) && track.gapTo(echo.x, echo.y, other.t, track.seen) > GATE_METRES / 2;
      return other.track === undefined && outline.echoes.filter(wasThere).length > outline.echoes.length / 2;
    };
    return this.sweeps.filter(({ outlines }) => outlines.some(isOn)).length >= 2;
  }

  /** The outlines that it may have been in the last few sweeps, oldest first. */
  private chainOf(outline: Outline): Outline[] {
    const chain = [outline];
    for (const sweep of this.sweeps.toReversed()) {
      const before = sweep.beams[0].t < chain[0].t - this.period / 4 && this.nearest(chain[0], sweep);
      if (before && before.t < chain[0].t - this.period / 4) chain.unshift(before);
      if (chain.length > RECEDING_SWEEPS) break;
    }
    return chain.slice(0, -1);
  }

  /** The outline of `sweep` that `outline` would have to move least to lie on. */
  private nearest(outline: Outline, sweep: Sweep): Outline | undefined {
    const meanGap = ({ echoes }: Outline, to: Outline): number =>
      echoes.reduce((sum, { x, y }) => sum + distanceToOutline(x, y, to), 0) / echoes.length;
    let [best, least]: [Outline | undefined, number] = [undefined, Infinity];
    for (const other of sweep.outlines) {
      const gap = (meanGap(outline, other) + meanGap(other, outline)) / 2;
      if (gap < Math.min(least, GATE_METRES + FASTEST * this.own.maxSpeed * Math.abs(outline.t - other.t)))
        [best, least] = [other, gap];
    }
    return best;
  }
}

/** Seconds between the sweeps that are compared. */
export function trackingPeriodOf({ sweepTime }: SensorView, maxSpeed: number): number {
  return Math.max(sweepTime, clamp(LOOK_METRES / maxSpeed, MIN_PERIOD, MAX_PERIOD));
}

function middleOf({ echoes }: Outline): { x: number; y: number; reach: number } {
  const [a, b] = [echoes[0], echoes[echoes.length - 1]];
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, reach: norm(a.x - b.x, a.y - b.y, 0) / 2 };
}
