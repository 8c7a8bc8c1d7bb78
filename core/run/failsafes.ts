import type { Navigation } from '../autonomy/estimation/navigation.ts';
import { distance, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import type { Trajectory } from '../autonomy/motion/trajectory.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import type { Battery } from '../autonomy/tasks/reserve.ts';
import { asClause, capitalised } from '../events/describe-event.ts';
import type { ConditionName } from '../events/events.ts';
import { strayLimit } from '../link/streamer.ts';
import { LOW_BATTERY } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { Assumptions, MAX_NAVIGATION_AGE } from './assumptions/assumptions.ts';

/** What can be missing. Each holds the vehicle while it lasts. */
export type Lack = 'navigation' | 'sensor' | 'estimate' | 'uplink';

export const LACKS: readonly Lack[] = ['navigation', 'sensor', 'estimate', 'uplink'];

/** What a failsafe may have a run do. Each `text` is for the operator. */
export interface FailsafeActions {
  lacks(lack: Lack, text: string, lasts: () => boolean): void;
  regained(lack: Lack): void;
  /** Stops, then plans afresh from where the vehicle is. */
  settle(text: string): void;
  /** Holds until the operator says otherwise. */
  askOperator(reason: string, outcome: 'stopped' | 'interrupted'): void;
  /** It is told to move, and stays where it is. */
  unmoved(): void;
  /** Sends it home, for a reason that `lasts`. */
  recall(reason: string, text: () => string, lasts: () => boolean): void;
  alert(name: ConditionName, text: string, lasts: () => boolean): void;
  /** Why no ranges come, if that is known. */
  whyNoRanges?(): string | undefined;
}

const LACKING = {
  navigation: 'navigation',
  sensor: 'ranges',
  estimate: 'trustworthy navigation',
  uplink: 'answers',
} as const;
/** Seconds that a vehicle may take over its first navigation. */
export const FIRST_NAVIGATION = 20;
/** And before the wait for that is told of. */
const CONNECTING = 4;
/** A gap of up to this many seconds is resumed from unasked, unless the mission says otherwise. */
const RESUME_WITHIN = 10;

/** Watches what a vehicle reports, and fails to report. Its own times are on the vehicle's clock, and `wall` is ours. */
export class Failsafes {
  private readonly vehicle: VehicleSpec;
  private readonly settings: Partial<Mission['failsafe']>;
  private readonly actions: FailsafeActions;
  private readonly lacking = new Set<Lack>();
  /** Lacks that have lasted too long to resume from unasked. */
  private readonly overdue = new Set<Lack>();
  private readonly assumptions: Assumptions;
  /** Ranges are awaited from this time at the earliest, since none can come while the link is down. */
  private linkedAt = 0;
  /** On our clock, when the navigation was last trusted. */
  private trustedAt: number | undefined;
  /** And when commands last arrived. */
  private reachedAt: number | undefined;
  private restartedAt: Vec3 | undefined;
  private charge = Infinity;
  private hasRecalled = false;

  /** It feeds `assumptions`, and acts on what they find. */
  constructor(
    vehicle: VehicleSpec,
    settings: Partial<Mission['failsafe']>,
    actions: FailsafeActions,
    wall: number,
    assumptions: Assumptions = new Assumptions(vehicle, wall),
  ) {
    this.vehicle = vehicle;
    this.settings = settings;
    this.actions = actions;
    this.assumptions = assumptions;
  }

  get isSilent(): boolean {
    return this.lacking.has('navigation');
  }

  tick(wall: number): void {
    const { latest, heardAt, distrust, unreached } = this.assumptions;
    if (!distrust || this.trustedAt === undefined) this.trustedAt = wall;
    if (latest) this.judge('estimate', distrust ? wall - this.trustedAt : -1, -1);
    if (!unreached || this.reachedAt === undefined) this.reachedAt = wall;
    this.judge('uplink', unreached ? wall - this.reachedAt : -1, -1);
    this.judge(
      'navigation',
      wall - heardAt,
      latest ? MAX_NAVIGATION_AGE : CONNECTING,
      latest ? this.resumeWithin : FIRST_NAVIGATION,
    );
  }

  navigation(navigation: Navigation, wall: number, flying: Trajectory | undefined): void {
    const { assumptions } = this;
    const { t } = navigation;
    const gap = t - (assumptions.latest?.t ?? t);
    assumptions.navigation(navigation, wall);
    // A simulator that runs fast can be silent for long on its own clock, and only briefly on ours.
    if (gap > MAX_NAVIGATION_AGE) this.judge('navigation', gap, MAX_NAVIGATION_AGE);
    if (this.isSilent) this.linkedAt = t;
    else if (flying && !assumptions.distrust && !assumptions.unreached) this.judgeTracking(navigation, flying, gap);
    this.judge('navigation', 0, MAX_NAVIGATION_AGE);
    const allowed = assumptions.maxRangesAge;
    this.judge('sensor', t - Math.max(assumptions.sensedAt, this.linkedAt), allowed, allowed + this.resumeWithin);
  }

  scan(single: boolean, scan: Scan): void {
    this.assumptions.scan(single, scan);
  }

  /** The vehicle has been found off its trajectory, and is starting again from where it is. */
  restarted(t: number): void {
    const { tracking, latest } = this.assumptions;
    const [before, now] = [this.restartedAt, latest?.position];
    if (!tracking.strayed(t)) return;
    this.restartedAt = now;
    if (!tracking.keepsStraying) return;
    if (before && now && distance(before, now) < this.vehicle.trackingSigma) this.actions.unmoved();
    else this.actions.askOperator('the vehicle keeps leaving its trajectory', 'stopped');
  }

  /** Undefined until the vehicle has reported one. */
  get battery(): Battery | undefined {
    return Number.isFinite(this.charge)
      ? { charge: this.charge, low: this.settings.low_battery ?? LOW_BATTERY }
      : undefined;
  }

  charged(percent: number): void {
    const isLow = (): boolean => this.charge < (this.settings.low_battery ?? LOW_BATTERY);
    this.charge = percent;
    if (this.hasRecalled || !isLow()) return;
    this.hasRecalled = true;
    this.actions.recall(`the battery was down to ${percent}%`, () => `The battery is down to ${this.charge}%.`, isLow);
  }

  private get resumeWithin(): number {
    return this.settings.resume_within ?? RESUME_WITHIN;
  }

  private judge(lack: Lack, silence: number, allowed: number, longest: number = this.resumeWithin): void {
    const { lacking, overdue, actions, assumptions } = this;
    const what = LACKING[lack];
    if (silence <= allowed) {
      overdue.delete(lack);
      if (lacking.delete(lack)) actions.regained(lack);
      return;
    }
    const causes = { navigation: undefined, estimate: assumptions.distrust, uplink: assumptions.unreached };
    const cause = lack === 'sensor' ? actions.whyNoRanges?.() : causes[lack];
    const because = cause ? `: ${asClause(cause)}` : '';
    if (!lacking.has(lack)) actions.lacks(lack, `No ${what} from the vehicle${because}.`, () => lacking.has(lack));
    lacking.add(lack);
    if (silence <= longest || overdue.has(lack)) return;
    overdue.add(lack);
    actions.askOperator(
      `the vehicle sent no ${what} for over ${longest} s${because}`,
      lack === 'navigation' || lack === 'uplink' ? 'interrupted' : 'stopped',
    );
  }

  private judgeTracking(navigation: Navigation, flying: Trajectory, seconds: number): void {
    const { vehicle, actions } = this;
    const { tracking } = this.assumptions;
    const wasPoor = tracking.poorSigma !== undefined;
    const error = tracking.follow(navigation, flying, seconds);
    if (tracking.poorSigma !== undefined && !wasPoor)
      actions.alert(
        'tracking',
        `${capitalised(tracking.fault!)}, so the risk is unknown. If no current or wind is to blame, run "searoom calibrate" on this run.`,
        () => tracking.poorSigma !== undefined,
      );
    if (error <= strayLimit(vehicle)) return;
    if (vehicle.limits.minSpeed > 0) return void tracking.strayed(navigation.t);
    actions.settle(`The vehicle is ${error.toFixed(1)} m off its trajectory. Stopping to plan again.`);
    this.restarted(navigation.t);
  }
}
