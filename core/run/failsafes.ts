import { distance, toVec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/manager/navigation.ts';
import { indexAt, type Trajectory } from '../autonomy/motion/trajectory.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import { strayLimit } from '../link/streamer.ts';
import { LOW_BATTERY } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';

/** What can be missing. Each holds the vehicle while it lasts. */
export type Lack = 'navigation' | 'sensor';

/** What a failsafe may have a run do. Each `text` is for the operator. */
export interface FailsafeActions {
  lacks(lack: Lack, text: string): void;
  regained(lack: Lack): void;
  /** Stops, then plans afresh from where the vehicle is. */
  settle(text: string): void;
  /** Holds until the operator says otherwise. */
  askOperator(reason: string, outcome: 'stopped' | 'interrupted'): void;
  returnHome(reason: string): void;
  alert(text: string): void;
}

/** Seconds without navigation that make it stale, and that a vehicle may take over its first. */
const STALE = 2;
const FIRST_NAVIGATION = 20;
const RESUME_WITHIN = 10;

/** Tracking is judged over this many seconds, and is poor beyond this multiple of the profile's sigma. */
const TRACKING_WINDOW = 40;
const POOR_TRACKING = 1.6;
/** This many strays within a minute are not chance. */
const MAX_STRAYS = 3;
/** Reports of a stray within this many seconds of the last are of the same one. */
const SAME_STRAY = 1;

/** Watches what a vehicle reports, and fails to report. Its own times are on the vehicle's clock, and `wall` is ours. */
export class Failsafes {
  private readonly vehicle: VehicleSpec;
  private readonly settings: Partial<Mission['failsafe']>;
  private readonly actions: FailsafeActions;
  private readonly lacking = new Set<Lack>();
  /** Lacks that have lasted too long to resume from unasked. */
  private readonly overdue = new Set<Lack>();
  private t: number | undefined;
  private heardAt: number;
  private sensedAt = 0;
  private hasSweep = false;
  private meanSquare = 0;
  private tracksPoorly = false;
  private strays: number[] = [];
  private batteryIsLow = false;

  constructor(vehicle: VehicleSpec, settings: Partial<Mission['failsafe']>, actions: FailsafeActions, wall: number) {
    this.vehicle = vehicle;
    this.settings = settings;
    this.actions = actions;
    this.heardAt = wall;
  }

  get isSilent(): boolean {
    return this.lacking.has('navigation');
  }

  tick(wall: number): void {
    const silence = wall - this.heardAt;
    if (this.t !== undefined) this.judge('navigation', silence, STALE);
    else if (silence > STALE) this.judge('navigation', silence, STALE, FIRST_NAVIGATION);
  }

  navigation(navigation: Navigation, wall: number, flying: Trajectory | undefined): void {
    const { t } = navigation;
    const gap = t - (this.t ?? t);
    // A simulator that runs fast can be silent for long on its own clock, and only briefly on ours.
    if (gap > STALE) this.judge('navigation', gap, STALE);
    if (this.isSilent) this.sensedAt = t;
    else if (flying) this.judgeTracking(navigation, flying, gap);
    [this.t, this.heardAt] = [t, wall];
    this.judge('navigation', 0, STALE);
    const allowed = Math.max(3, 2 * this.vehicle.sensor.sweepTime);
    this.judge('sensor', t - this.sensedAt, allowed, allowed + this.resumeWithin);
  }

  /** One fixed beam shows that the sensing is alive only on a vehicle that has nothing else. */
  scan(single: boolean): void {
    this.hasSweep ||= !single;
    if (!single || !this.hasSweep) this.sensedAt = this.t ?? 0;
  }

  /** The planner has found the vehicle off its trajectory, and started again from where it is. */
  restarted(t: number): void {
    // A stray that this class has acted on may be reported by a cycle that was already under way.
    if (t - (this.strays.at(-1) ?? -Infinity) > SAME_STRAY) this.countStray(t);
  }

  battery(percent: number): void {
    if (this.batteryIsLow || percent >= (this.settings.low_battery ?? LOW_BATTERY)) return;
    this.batteryIsLow = true;
    this.actions.alert(`The battery is down to ${percent}%. Returning to the start.`);
    this.actions.returnHome(`the battery was down to ${percent}%`);
  }

  private get resumeWithin(): number {
    return this.settings.resume_within ?? RESUME_WITHIN;
  }

  private judge(lack: Lack, silence: number, allowed: number, longest: number = this.resumeWithin): void {
    const { lacking, overdue, actions } = this;
    const what = lack === 'sensor' ? 'ranges' : 'navigation';
    if (silence <= allowed) {
      overdue.delete(lack);
      if (lacking.delete(lack)) actions.regained(lack);
      return;
    }
    if (!lacking.has(lack)) actions.lacks(lack, `No ${what} from the vehicle. Holding.`);
    lacking.add(lack);
    if (silence <= longest || overdue.has(lack)) return;
    overdue.add(lack);
    actions.askOperator(
      `the vehicle sent no ${what} for over ${longest} s`,
      lack === 'sensor' ? 'stopped' : 'interrupted',
    );
  }

  private judgeTracking({ t, position }: Navigation, flying: Trajectory, seconds: number): void {
    const { vehicle, actions } = this;
    const reference = flying.states[Math.max(0, indexAt(flying, t))];
    if (!reference) return;
    const error = distance(toVec3(reference), position);
    this.meanSquare += (error ** 2 / 3 - this.meanSquare) * Math.min(1, seconds / TRACKING_WINDOW);
    const sigma = Math.sqrt(this.meanSquare);
    const isPoor = sigma > 0.01 + (this.tracksPoorly ? 1 : POOR_TRACKING) * vehicle.trackingSigma;
    if (isPoor && !this.tracksPoorly)
      actions.alert(
        `The tracking error is ${sigma.toFixed(2)} m and the profile promises ${vehicle.trackingSigma} m, so the risk is understated. Run "searoom calibrate" on this run.`,
      );
    this.tracksPoorly = isPoor;
    if (error <= strayLimit(vehicle) || vehicle.limits.minSpeed > 0) return;
    actions.settle(`The vehicle is ${error.toFixed(1)} m off its trajectory. Stopping to plan again.`);
    this.countStray(t);
  }

  private countStray(t: number): void {
    this.strays = [...this.strays.filter((then) => then > t - 60), t];
    if (this.strays.length >= MAX_STRAYS)
      this.actions.askOperator('the vehicle keeps leaving its trajectory', 'stopped');
  }
}
