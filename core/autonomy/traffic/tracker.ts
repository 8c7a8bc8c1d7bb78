import { clamp, norm, RADIANS_PER_DEGREE } from '../geometry/vector.ts';
import type { OwnMotion, WaterColumn } from '../mapping/rays.ts';
import type { Scan, SensorView } from '../mapping/scan.ts';
import { levelBeamsOf, type Echo } from './level-beams.ts';
import { OPEN_SIGMAS } from './motion-evidence.ts';
import { MOST_OVERLAP, MotionFinder, SLACK, SLOWEST, SOME_OVERLAP, type Motion } from './motion-finder.ts';
import type { MovingTrack } from './moving-track.ts';
import { Sightings } from './sightings.ts';
import { distanceToOutline, Sweep, type Outline } from './sweep.ts';
import { sigmasBetween, VelocityFit } from './velocity-fit.ts';
import { ownMarginOf } from './wakes.ts';

/** A quick sensor is heeded each time that the vehicle could go this many metres, within these seconds. */
const [LOOK_METRES, MIN_PERIOD, MAX_PERIOD] = [0.4, 0.2, 0.8];
/** A wider beam smears a still thing too much as the vehicle turns. */
const MAX_BEAM_WIDTH = 6 * RADIANS_PER_DEGREE;
/** One sigma of a surface's roughness, m. */
const ROUGHNESS = 0.03;
/** A sweep of fewer beams is only a head turning round. */
const MIN_BEAMS = 4;
/** An outline may belong to a track within this many sigmas of it. */
const GATE_SIGMAS = 3;
/** A track's velocity is fitted to its outlines from this many sightings ago. */
const BACK = [8, 3, 2, 1];
/** A fit that leaves the velocity's variance more than this many times what it was has met something else. */
const MAX_WIDENING = 4;
/** A change of this many sigmas is believed only of the very face that was last seen. */
const WILD_SIGMAS = 6;
/** After this many fits, a track's echoes are kept out of the map. After this many misses it is dropped. */
const [CONFIRMING_FITS, MAX_MISSES] = [2, 3];
/** Its echoes may have gone on the map for this many sweeps before its first outline. */
const UNFOUND_SWEEPS = 4;
/** One that is out of sight is dropped once its sigma is this share of the sensor's range, or after the time to cover this many ranges. */
const [LOST_SHARE, LOST_RANGES] = [0.3, 3];
const MAX_TRACKS = 30;

/** Follows what moves at the sensor's level. */
export class Tracker {
  /** Seconds between the sweeps that are compared. */
  readonly period: number;
  /** One sigma of an echo's place, m. */
  readonly noise: number;
  private readonly onSighting: (track: MovingTrack, since: number, until: number) => void;
  private readonly sensor: SensorView;
  private readonly own: OwnMotion;
  private readonly finder: MotionFinder;
  private sweep: Sweep | undefined;
  private followed: Sightings[] = [];
  private ended: Outline[] = [];
  private heededFrom = -Infinity;
  private nextId = 1;

  /** `onSighting` is told of each sighting, and between what times its echoes may have gone on the map. */
  constructor(sensor: SensorView, own: OwnMotion, onSighting: Tracker['onSighting'] = () => {}) {
    const period = (this.period = trackingPeriodOf(sensor, own.maxSpeed));
    // A drift in heading swings every far echo aside together, and goes on doing so over all the sweeps that are compared.
    const swing = (own.headingDrift ?? 0) * sensor.range;
    const drift = norm(own.drift, swing * Math.sqrt(BACK[0]), 0);
    const noise = (this.noise = norm(sensor.noise, ROUGHNESS, drift * Math.sqrt(own.maxSpeed * period)));
    this.onSighting = onSighting;
    this.sensor = sensor;
    this.own = own;
    this.finder = new MotionFinder({
      noise,
      period,
      maxSpeed: own.maxSpeed,
      drift: norm(own.drift, swing, 0),
      isQuick: period <= MAX_PERIOD,
      isTall: sensor.beamHeight > 0,
    });
  }

  /** All that may be moving, confirmed or not. */
  get tracks(): MovingTrack[] {
    return this.followed.map(({ track }) => track);
  }

  /** Those whose echoes are kept out of the map. */
  get confirmed(): MovingTrack[] {
    return this.followed.filter(isConfirmed).map(({ track }) => track);
  }

  /** The outlines that the last scan completed, and that belong to no track. */
  get still(): Outline[] {
    return this.ended.filter(({ track }) => track === undefined);
  }

  add(scan: Scan, water: WaterColumn): void {
    const { sensor, period } = this;
    const { t } = scan;
    this.ended = [];
    if (!canTrack(sensor) || scan.isBlurred || (scan.beamWidth ?? 0) > MAX_BEAM_WIDTH) return;
    if (t < this.heededFrom || t >= this.heededFrom + period - 1e-3) this.heededFrom = t;
    if (period > sensor.sweepTime && t > this.heededFrom + sensor.sweepTime / 2) return;
    for (const beam of levelBeamsOf(scan, sensor, water)) {
      if (this.sweep && (!this.sweep.accepts(beam) || t > this.sweep.beams.at(-1)!.t + period / 2)) this.endSweep();
      this.sweep ??= new Sweep(sensor.columnSpacing ?? sensor.spacing!, scan.beamWidth);
      for (const outline of this.sweep.add(beam)) this.consider(outline);
    }
    if (sensor.beamHeight === 0) this.endSweep();
    const longest = (LOST_RANGES * sensor.range) / this.own.maxSpeed;
    this.followed = this.followed.filter(
      ({ track, misses }) =>
        misses < MAX_MISSES && t < track.t + longest && track.sigmaAt(t) < LOST_SHARE * sensor.range,
    );
  }

  /** Gives each echo from space that had been seen free to the confirmed track that it lies in line with, if any. */
  claim(t: number, surprises: readonly number[]): void {
    for (const each of this.followed.filter(isConfirmed)) {
      const margin = ownMarginOf(each.track, t);
      const before = each.track;
      for (let at = 0; at < surprises.length; at += 3)
        if (each.track.gapTo(surprises[at], surprises[at + 1], t, each.track.seen) > 0)
          each.lengthen(surprises[at], surprises[at + 1], t, margin);
      if (each.track !== before) this.onSighting(each.track, t - this.period, t);
    }
  }

  private endSweep(): void {
    const { sweep, finder } = this;
    if (!sweep) return;
    for (const outline of sweep.end()) this.consider(outline);
    this.sweep = undefined;
    if (sweep.beams.length < MIN_BEAMS) return;
    for (const outline of finder.receding(sweep))
      if (outline.track === undefined) this.begin(finder.ofReceding(outline));
    this.dropMistaken(sweep);
    for (const each of this.followed)
      if (each.outlines.at(-1)!.sweep !== sweep && each.isMissingFrom(sweep, OPEN_SIGMAS * this.noise)) each.misses++;
    finder.keep(sweep);
  }

  /** A new track is two still things if what it is supposed to have been is still there, in an outline of its own. */
  private dropMistaken({ outlines }: Sweep): void {
    const isStillThere = (old: Outline): boolean =>
      outlines.some(
        (other) =>
          other.track === undefined &&
          old.echoes.filter(({ x, y }) => distanceToOutline(x, y, other) < OPEN_SIGMAS * this.noise).length >
            old.echoes.length / 2,
      );
    this.followed = this.followed.filter((each) => each.fits > 1 || !isStillThere(each.outlines[0]));
  }

  private consider(outline: Outline): void {
    this.ended.push(outline);
    const isNear = ({ track }: Sightings): boolean => {
      const reach = SLACK + GATE_SIGMAS * track.sigmaAt(outline.t);
      return outline.echoes.some(({ x, y, beam }) => track.gapTo(x, y, beam.t) < reach);
    };
    const near = this.followed.filter(isNear).sort((a, b) => b.fits - a.fits);
    if (!near.some((each) => this.extend(each, outline))) this.begin(this.finder.ofAppearing(outline));
  }

  private begin(motion: Motion | undefined): void {
    if (!motion || this.followed.length >= MAX_TRACKS) return;
    const sightings = new Sightings(this.nextId++, motion.earlier);
    this.followed.push(sightings);
    this.record(sightings, motion);
  }

  /** Adds the outline to a track that it is near, unless it is something else. */
  private extend(sightings: Sightings, outline: Outline): boolean {
    const { track, outlines } = sightings;
    const isWithin = outline.echoes.every(({ x, y, beam }) => track.gapTo(x, y, beam.t) < SLACK);
    // A stray part of a larger thing says nothing of how that moves.
    if (outline.isSpeck && outlines.slice(-2).some(({ echoes }) => echoes.length > 2 * outline.echoes.length))
      return isWithin;
    const before = outlines.filter(({ t }) => t < outline.t - this.period / 4);
    const earlier = [...new Set(BACK.flatMap((back) => before.at(-Math.min(back, before.length)) ?? []))];
    if (earlier.length === 0 || this.isStill(outline, track)) return false;
    const fit = new VelocityFit(outline, earlier, this.noise);
    const wander = track.wander * Math.abs(outline.t - track.t);
    const prior = { ...track.velocity, xx: track.velocity.xx + wander, yy: track.velocity.yy + wander };
    const velocity = fit.solve(prior, GATE_SIGMAS * Math.sqrt(prior.xx + prior.yy) + track.speed / 2, prior);
    if (velocity.xx + velocity.yy > MAX_WIDENING * (prior.xx + prior.yy)) return isWithin;
    if (!isWithin && earlier.every((other) => fit.overlaps(other, velocity.x, velocity.y)[1] < SOME_OVERLAP))
      return false;
    // A flank that comes into view fits no earlier outline, except at some wild velocity.
    const isWild = sigmasBetween(prior, velocity.x, velocity.y) > WILD_SIGMAS;
    if (isWild && fit.overlaps(earlier.at(-1)!, velocity.x, velocity.y)[0] < MOST_OVERLAP) return isWithin;
    // What has stopped belongs on the map.
    if (norm(velocity.x, velocity.y, 0) < (SLOWEST / 2) * this.own.maxSpeed) sightings.misses++;
    else this.record(sightings, { outline, earlier, fit, velocity });
    return true;
  }

  private record(sightings: Sightings, { outline, earlier, fit, velocity }: Motion): void {
    const [first, last] = [earlier[0], earlier.at(-1)!];
    // A wall that a craft passes close by may share its outline.
    const own = outline.echoes.filter(
      (echo) => fit.matches(echo, last, velocity.x, velocity.y) || !fit.matches(echo, first, 0, 0),
    );
    const since = isConfirmed(sightings) ? last.t : first.t - UNFOUND_SWEEPS * this.period;
    sightings.add(outline, own.length > 0 ? own : outline.echoes, velocity, this.noise);
    this.onSighting(sightings.track, since, outline.t);
  }

  /** Whether it was already there in earlier sweeps, before `track` could have been, as a wall is. */
  private isStill(outline: Outline, track: MovingTrack): boolean {
    const fit = new VelocityFit(outline, [], this.noise);
    const isOn = (other: Outline): boolean => {
      const wasThere = (echo: Echo): boolean =>
        fit.matches(echo, other, 0, 0) && track.gapTo(echo.x, echo.y, other.t, track.seen) > SLACK / 2;
      return other.track === undefined && outline.echoes.filter(wasThere).length > outline.echoes.length / 2;
    };
    return this.finder.sweeps.filter(({ outlines }) => outlines.some(isOn)).length >= 2;
  }
}

const isConfirmed = ({ fits, misses }: Sightings): boolean => fits >= CONFIRMING_FITS && misses === 0;

export function canTrack({ spacing, beamWidth = 0 }: SensorView): boolean {
  return spacing !== undefined && beamWidth <= MAX_BEAM_WIDTH;
}

/** Seconds between the sweeps that are compared. */
export function trackingPeriodOf({ sweepTime }: SensorView, maxSpeed: number): number {
  return Math.max(sweepTime, clamp(LOOK_METRES / maxSpeed, MIN_PERIOD, MAX_PERIOD));
}
