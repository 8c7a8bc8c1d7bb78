import { norm, wrapAngle } from '../geometry/vector.ts';
import type { OwnMotion } from '../mapping/rays.ts';
import type { Echo } from './level-beams.ts';
import { MotionEvidence } from './motion-evidence.ts';
import { distanceToOutline, type Outline, type Sweep } from './sweep.ts';
import { sigmasBetween, VelocityFit, type Velocity } from './velocity-fit.ts';

/** An outline that has been found to move, with those that it was before, oldest first. */
export interface Motion {
  outline: Outline;
  earlier: Outline[];
  fit: VelocityFit;
  velocity: Velocity;
}

/** Sweeps back over which a motion is tried, the longest first. A slow craft shows only over many, and a new one over few. */
const SPANS = { quick: [12, 6, 3, 2], slow: [3, 2, 1] };
const KEPT_SWEEPS = { quick: 14, slow: 8 };
/** What is known only by where it no longer is must have moved steadily over this many sweeps, and a speck over this many. */
const [RECEDING_SWEEPS, SPECK_SWEEPS] = [{ quick: 6, slow: 3 }, 3];
/** A face that beams may have glanced off must have left its line within this many radians of square. */
const SQUARE_ANGLE = Math.PI / 3;
/** Within this many radians of a wall, beams meet it too far apart to make an outline. */
const EDGE_ON = Math.PI / 7;
/** What goes less than this share of the way that it should is standing still: an end in the world, or a face beside the vehicle. */
const STILL_SHARE = 0.3;
/** A bearing is steady if a thing goes aside by less than this share of the range that it closes. */
const STEADY_SHARE = 0.5;
/** Nothing is looked for that is more than this many times as fast as the vehicle, or slower than this share of it. */
const FASTEST = 5;
export const SLOWEST = 0.08;
/** It takes this many echoes that no still thing explains, and a velocity that fits each earlier outline this much better than none. */
const [MIN_EVIDENCE, MIN_GAIN] = [2, 3.5];
/** That velocity is this many of its sigmas from none, and known to within the vehicle's top speed. */
const MIN_SIGMAS = 3;
/** At that velocity, this share of the shorter of two outlines must lie on the other, and that share of the longer. */
export const MOST_OVERLAP = 0.6;
export const SOME_OVERLAP = 0.35;
/** Metres by which two outlines of one thing may differ, besides its motion. */
export const SLACK = 0.4;

/** Keeps the last few sweeps, and finds the outlines in them that have moved. */
export class MotionFinder {
  readonly sweeps: Sweep[] = [];
  private readonly evidence: MotionEvidence;
  private readonly pace: keyof typeof SPANS;
  private readonly noise: number;
  private readonly maxSpeed: number;
  private readonly drift: number;
  private readonly period: number;

  /** `noise` is one sigma of an echo's place, m, and `period` the seconds between sweeps. */
  constructor(settings: OwnMotion & { noise: number; period: number; isQuick: boolean; isTall: boolean }) {
    ({ noise: this.noise, period: this.period, maxSpeed: this.maxSpeed, drift: this.drift } = settings);
    this.pace = settings.isQuick ? 'quick' : 'slow';
    this.evidence = new MotionEvidence(settings.noise, settings.isTall);
  }

  keep(sweep: Sweep): void {
    if (this.sweeps.push(sweep) > KEPT_SWEEPS[this.pace]) this.sweeps.shift();
  }

  /** The outline's motion, if it lies where there was open space. */
  ofAppearing(outline: Outline): Motion | undefined {
    const { evidence, sweeps } = this;
    if (evidence.appeared(outline, sweeps, false) < MIN_EVIDENCE) return undefined;
    if (outline.isSpeck && evidence.wasMet(outline, sweeps.slice(0, -SPECK_SWEEPS))) return undefined;
    const isSure = evidence.appeared(outline, sweeps, true) >= MIN_EVIDENCE;
    if (outline.isSpeck) {
      const motion = isSure ? this.motionOf(outline, SPECK_SWEEPS) : undefined;
      return motion && !isEdgeOn(motion) ? motion : undefined;
    }
    const motion = this.motionOf(outline, 1);
    // Glancing beams can make a still face seem to slide along itself, but never to leave its own line.
    return motion && (isAcrossFace(motion) || (isSure && !isUncovered(motion) && !keepsStation(motion)))
      ? motion
      : undefined;
  }

  /** The outlines of a whole sweep that have left open space behind them, as a craft that draws away does. */
  receding(sweep: Sweep): Outline[] {
    const before = this.sweeps.at(-RECEDING_SWEEPS[this.pace])?.outlines ?? [];
    const later = [...this.sweeps.slice(1 - RECEDING_SWEEPS[this.pace]), sweep];
    return before
      .filter((old) => old.track === undefined && !old.isSpeck && this.evidence.vanished(old, later) >= MIN_EVIDENCE)
      .flatMap((old) => this.nearest(old, sweep) ?? []);
  }

  ofReceding(outline: Outline): Motion | undefined {
    const motion = this.motionOf(outline, RECEDING_SWEEPS[this.pace]);
    if (!motion || this.evidence.mayBeLevelSurface([...motion.earlier, outline])) return undefined;
    // If a part of it has stood still, the rest is only going out of view.
    const { fit, earlier, velocity } = motion;
    const hasStood = (echo: Echo): boolean =>
      fit.matches(echo, earlier[0], 0, 0) && !fit.matches(echo, earlier[0], velocity.x, velocity.y);
    return outline.echoes.filter(hasStood).length < MIN_EVIDENCE ? motion : undefined;
  }

  private motionOf(outline: Outline, least: number): Motion | undefined {
    const chain = this.chainOf(outline);
    for (const span of SPANS[this.pace].filter((each) => each >= least && each <= chain.length)) {
      const earlier = [...new Set([span, Math.ceil(span / 2), Math.ceil(span / 4)])].map((back) => chain.at(-back)!);
      const motion = this.steadyMotion(outline, earlier);
      if (motion) return motion;
    }
    return undefined;
  }

  private steadyMotion(outline: Outline, earlier: Outline[]): Motion | undefined {
    const { maxSpeed } = this;
    const fit = new VelocityFit(outline, earlier, this.noise);
    // What closes on a steady bearing shows always the same part, and gets no benefit of the doubt that beams glanced off.
    const isClosing = closesOnSteadyBearing(earlier[0], outline);
    const costOf = (x: number, y: number): number => (isClosing ? fit.cost(x, y) : fit.costIfSmooth(x, y));
    const toBeat = costOf(0, 0) - earlier.length * MIN_GAIN;
    if (toBeat <= 0) return undefined;
    const [from, to, seconds] = [middleOf(earlier[0]), middleOf(outline), outline.t - earlier[0].t];
    const guess = { x: (to.x - from.x) / seconds, y: (to.y - from.y) / seconds };
    const prior = { x: 0, y: 0, xx: (FASTEST * maxSpeed) ** 2, xy: 0, yy: (FASTEST * maxSpeed) ** 2 };
    const velocity = fit.solve(guess, (SLACK + Math.max(from.reach, to.reach)) / seconds, prior);
    const { x, y, xx, yy } = velocity;
    const speed = norm(x, y, 0);
    const isKnown = sigmasBetween(velocity, 0, 0) > MIN_SIGMAS && xx + yy < maxSpeed ** 2;
    // The vehicle's own drift moves every still thing too, and seems fastest over a short time.
    const slowest = SLOWEST * maxSpeed + MIN_SIGMAS * this.drift * Math.sqrt(maxSpeed / seconds);
    const isMoving = measuredSpeed(velocity) > slowest && speed < FASTEST * maxSpeed && costOf(x, y) < toBeat;
    const isRigid = earlier
      .map((other) => fit.overlaps(other, x, y))
      .every(([less, more]) => less > SOME_OVERLAP && more > MOST_OVERLAP);
    return isKnown && isMoving && isRigid ? { outline, earlier, fit, velocity } : undefined;
  }

  /** The outlines that it may have been in the last few sweeps, oldest first. */
  private chainOf(outline: Outline): Outline[] {
    const chain = [outline];
    for (const sweep of this.sweeps.toReversed()) {
      const before = this.nearest(chain[0], sweep);
      // A head that has just turned round meets the same thing again at once, which says nothing of its motion.
      if (before && before.t < chain[0].t - this.period / 4) chain.unshift(before);
      if (chain.length > SPANS[this.pace][0]) break;
    }
    return chain.slice(0, -1);
  }

  /** The outline of `sweep` that `outline` would have to move least to lie on. */
  private nearest(outline: Outline, sweep: Sweep): Outline | undefined {
    const meanGap = ({ echoes }: Outline, to: Outline): number =>
      echoes.reduce((sum, { x, y }) => sum + distanceToOutline(x, y, to), 0) / echoes.length;
    let [best, least]: [Outline | undefined, number] = [undefined, Infinity];
    for (const other of sweep.outlines) {
      const most = Math.min(least, SLACK + FASTEST * this.maxSpeed * Math.abs(outline.t - other.t));
      const there = meanGap(outline, other) / 2;
      const gap = there < most ? there + meanGap(other, outline) / 2 : Infinity;
      if (gap < most) [best, least] = [other, gap];
    }
    return best;
  }
}

/** The speed, without any part of it that may be only error. A long wall says little of how fast it slides along itself. */
export function measuredSpeed({ x, y, xx, xy, yy }: Velocity): number {
  const widest = Math.atan2(2 * xy, xx - yy) / 2;
  const [along, across] = [widest, widest + Math.PI / 2].map((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const part = x * cos + y * sin;
    return part * part > MIN_SIGMAS ** 2 * (xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin) ? part : 0;
  });
  return norm(along, across, 0);
}

/** Whether it has moved well out of the line of each of its outlines, and to the same side of all. */
function isAcrossFace({ outline, earlier, velocity }: Motion): boolean {
  const speed = norm(velocity.x, velocity.y, 0);
  const outward = [outline, ...earlier].map(({ echoes }) => {
    const [a, b] = [echoes[0], echoes[echoes.length - 1]];
    const across = Math.atan2(b.y - a.y, b.x - a.x) + Math.PI / 2;
    const side = Math.sign(Math.cos(across - a.beam.bearing));
    return side * (velocity.x * Math.cos(across) + velocity.y * Math.sin(across));
  });
  const least = Math.max(speed * Math.cos(SQUARE_ANGLE), SLACK / (outline.t - earlier[0].t));
  return outward.every((each) => each > least) || outward.every((each) => each < -least);
}

/** A wall grows longer as more of it comes into view. Its other end stays where it is, as no craft's stern does. */
function isUncovered({ outline, earlier: [first], velocity: { x, y } }: Motion): boolean {
  const [then, now] = [first, outline].map(({ echoes, fallsSilent }) => {
    const seconds = [echoes[0], echoes[echoes.length - 1]].map((echo) => (echo.x * x + echo.y * y) / (x * x + y * y));
    const stern = seconds[0] < seconds[1] ? 0 : 1;
    return fallsSilent[stern] ? seconds[stern] : NaN;
  });
  return Math.abs(now - then) < STILL_SHARE * (outline.t - first.t);
}

/** What can be made out of a long wall goes along with the vehicle. */
function keepsStation({ outline, earlier: [first], velocity }: Motion): boolean {
  const [from, to, seconds] = [first.echoes[0].beam, outline.echoes[0].beam, outline.t - first.t];
  const [x, y] = [(to.x - from.x) / seconds, (to.y - from.y) / seconds];
  return norm(velocity.x - x, velocity.y - y, 0) < STILL_SHARE * norm(x, y, 0);
}

/** A thin wall that is seen edge on gives an echo or two, from anywhere along it. So those seem to move along the beam. */
function isEdgeOn({ outline: { echoes }, velocity }: Motion): boolean {
  const aside = Math.sin(Math.atan2(velocity.y, velocity.x) - echoes[0].beam.bearing);
  return echoes.length <= 2 && Math.abs(aside) < Math.sin(EDGE_ON);
}

/** Whether the nearest echo has come nearer at the same bearing, and out of the line of the face that it lay on. */
function closesOnSteadyBearing(before: Outline, after: Outline): boolean {
  const [from, to] = [before, after].map(({ echoes }) => echoes.reduce((a, b) => (a.beam.free < b.beam.free ? a : b)));
  const closed = from.beam.free - to.beam.free;
  const aside = Math.abs(wrapAngle(to.beam.bearing - from.beam.bearing)) * to.beam.free;
  return aside < STEADY_SHARE * closed && after.echoes.every(({ x, y }) => distanceToOutline(x, y, before) > SLACK);
}

function middleOf({ echoes }: Outline): { x: number; y: number; reach: number } {
  const [a, b] = [echoes[0], echoes[echoes.length - 1]];
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, reach: norm(a.x - b.x, a.y - b.y, 0) / 2 };
}
