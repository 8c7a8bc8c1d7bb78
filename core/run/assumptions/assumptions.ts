import type { Navigation } from '../../autonomy/estimation/navigation.ts';
import type { Correction } from '../../autonomy/localisation/correction.ts';
import type { Scan } from '../../autonomy/mapping/scan.ts';
import type { VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import type { BrokenAssumptions } from '../../events/events.ts';
import { CoverageWatch, looksAhead, whyNothingAhead } from './coverage-watch.ts';
import { DriftWatch } from './drift-watch.ts';
import { TrackingWatch } from './tracking-watch.ts';

/** Seconds after which navigation is too old to use. */
export const MAX_NAVIGATION_AGE = 2;
/** Ranges are too old after this many seconds, or sweeps if those take longer. */
const MAX_RANGES_AGE = 3;
const MAX_RANGES_SWEEPS = 2;

/** What the risk takes for granted, compared with what the vehicle reports. `wall` is the station's clock. */
export class Assumptions {
  readonly tracking: TrackingWatch;
  readonly maxRangesAge: number;
  first: Navigation | undefined;
  latest: Navigation | undefined;
  latestScan: Scan | undefined;
  /** A sensor that sweeps has been heard, and any sensor has shown the way ahead. */
  hasSweep = false;
  hasLookedAhead = false;
  /** On the station's clock, when navigation last came. */
  heardAt: number;
  /** On the vehicle's, when the newest ranges were measured. */
  sensedAt = 0;
  /** Why the link says that the navigation cannot be trusted. */
  distrust: string | undefined;
  /** Why it says that commands do not arrive. */
  unreached: string | undefined;
  /** Where the autonomy has found the vehicle on its map, while that is surer than the vehicle's own estimate. */
  correction: Correction | undefined;
  private disagreement: string | undefined;
  private readonly drift: DriftWatch;
  readonly coverage: CoverageWatch;

  constructor(vehicle: VehicleSpec, wall: number) {
    this.heardAt = wall;
    this.maxRangesAge = Math.max(MAX_RANGES_AGE, MAX_RANGES_SWEEPS * vehicle.sensor.sweepTime);
    this.tracking = new TrackingWatch(vehicle);
    this.drift = new DriftWatch(vehicle);
    this.coverage = new CoverageWatch(vehicle.sensor, this.maxRangesAge);
  }

  /** The latest navigation, with its place in the world as that is best known. */
  get corrected(): Navigation | undefined {
    return this.latest && { ...this.latest, ...this.correction };
  }

  private get areRangesOld(): boolean {
    return (this.latest?.t ?? 0) - this.sensedAt > this.maxRangesAge;
  }

  navigation(navigation: Navigation, wall: number): void {
    [this.latest, this.heardAt] = [navigation, wall];
    this.first ??= navigation;
    this.tracking.passTo(navigation.t);
    this.tracking.heedCurrent(navigation);
    this.drift.navigation(navigation);
  }

  localised({ correction, fault }: { correction?: Correction; fault?: string }): void {
    [this.correction, this.disagreement] = [correction, fault];
  }

  /** One fixed beam shows that the sensing is alive only on a vehicle that has nothing else, and only if it looks ahead. */
  scan(single: boolean, scan: Scan): void {
    this.hasSweep ||= !single;
    const isAhead = (): boolean => looksAhead(scan, this.latest ?? scan.pose);
    this.hasLookedAhead ||= isAhead();
    if (!single || (!this.hasSweep && isAhead())) this.sensedAt = Math.max(this.sensedAt, scan.t);
    this.latestScan = scan;
    if (this.latest) this.coverage.scan(scan, this.latest.yaw);
  }

  /** Why the sensor shows no way ahead, if it does not and the cause is known. `advice` is the link's own. */
  whyBlind(advice: string | undefined): string | undefined {
    if (!this.hasLookedAhead) return whyNothingAhead(this.latestScan, advice);
    return this.areRangesOld ? advice : undefined;
  }

  /** `lag` is the link's round trip. */
  broken(wall: number, lag: number): BrokenAssumptions {
    const { latest } = this;
    if (!latest) return {};
    if (wall - this.heardAt > MAX_NAVIGATION_AGE) return { navigation: 'no navigation is coming from the vehicle' };
    if (this.distrust) return { navigation: this.distrust };
    const isBlind = this.areRangesOld;
    const causes: BrokenAssumptions = {
      navigation:
        lag / 2 > MAX_NAVIGATION_AGE ? `the navigation is ${(lag / 2).toFixed(1)} s old as it comes` : undefined,
      ranges: isBlind ? `the newest ranges are over ${this.maxRangesAge} s old` : undefined,
      coverage: isBlind ? undefined : this.coverage.fault,
      tracking: this.unreached ? 'commands are not reaching the vehicle' : this.tracking.fault,
      drift: this.drift.fault ?? this.disagreement,
    };
    for (const name of Object.keys(causes) as (keyof BrokenAssumptions)[]) if (!causes[name]) delete causes[name];
    return causes;
  }
}
