import { STEP, type MotionState } from '../motion/model.ts';
import { indexAt, type Trajectory } from '../motion/trajectory.ts';
import type { Propagator } from '../planning/propagator.ts';
import type { TrafficRisk } from '../safety/traffic-risk.ts';

/** Risks below both of these are booked at a quick bound: a chance, and a share of clear water's. */
const NEGLIGIBLE = 1e-7;
const NEGLIGIBLE_SHARE = 0.01;

/**
 * The accounts behind p_mission. One books the trajectories that are sent, and so pays in advance for every tracking
 * error that the profile explains. The other books the track that was measured, from launch. Once that track is beyond
 * the profile, the larger counts: bad tracking is paid for, and lucky tracking frees nothing to be spent again.
 */
export class RiskLedger {
  /** The highest risk at any instant of the stretch that was last given to `book`. */
  peakRisk = 0;
  isBeyondProfile = false;
  /** The part of `spent` that is for things that move. */
  byTraffic = 0;
  private lastTrafficRisk = 0;
  private planned = 0;
  private measured = 0;
  private until = -Infinity;
  private lastRisk = 0;
  private lastMeasuredRisk = 0;
  private readonly negligible: number;

  constructor(clearRisk: number = Infinity) {
    this.negligible = Math.min(NEGLIGIBLE, NEGLIGIBLE_SHARE * clearRisk);
  }

  /** An upper bound on the chance of collision over all that has been booked. */
  get spent(): number {
    return Math.min(1, this.byObstacles + this.byTraffic);
  }

  set spent(risk: number) {
    this.planned = this.measured = risk;
    this.byTraffic = 0;
  }

  /** The part of `spent` that is for what stands still. */
  get byObstacles(): number {
    return Math.min(1, Math.max(this.planned, this.isBeyondProfile ? this.measured : 0));
  }

  /** Books what is new in the first `seconds` of `ahead`, which starts now. Each stretch is booked once. */
  book(ahead: Trajectory, seconds: number, propagator: Propagator, traffic?: TrafficRisk): void {
    const to = Math.round(seconds / STEP);
    const from = Math.max(0, indexAt(ahead, this.until));
    if (from >= to) return;
    propagator.refinedTo(this.negligible, () => {
      const belief = propagator.begin(ahead.states[0]);
      this.peakRisk = belief.risk;
      const moveTo = (state: MotionState): void => {
        propagator.moveTo(belief, state);
        this.peakRisk = Math.max(this.peakRisk, belief.risk);
      };
      ahead.states.slice(1, from + 1).forEach(moveTo);
      // If the map now shows more risk than was booked here, that rise is booked too.
      [belief.totalRisk, belief.risk] = [0, Math.min(belief.risk, this.lastRisk)];
      ahead.states.slice(from + 1, to + 1).forEach(moveTo);
      this.planned += belief.totalRisk;
      this.lastRisk = belief.risk;
    });
    const first = ahead.start + (from + 1) * STEP - (traffic?.now ?? 0);
    const { bandwidth } = propagator.dynamics.tracking;
    const { total = 0, last = 0 } =
      traffic?.along(ahead.states.slice(from + 1, to + 1), first, this.lastTrafficRisk, bandwidth) ?? {};
    [this.byTraffic, this.lastTrafficRisk] = [this.byTraffic + total, last];
    this.until = ahead.start + to * STEP;
  }

  /** Books each rise in risk along the measured `track`. Its tracking error is known, so `propagator` must add none. */
  bookTrack(track: readonly MotionState[], propagator: Propagator): void {
    propagator.refinedTo(this.negligible, () => {
      for (const state of track) {
        const { risk } = propagator.begin(state);
        this.measured += Math.max(0, risk - this.lastMeasuredRisk);
        this.lastMeasuredRisk = risk;
      }
    });
  }

  /** The vehicle has left what was booked ahead of it, so its new way is booked from `time`. */
  restartAt(time: number): void {
    this.isBeyondProfile = true;
    this.until = Math.min(this.until, time);
  }
}
