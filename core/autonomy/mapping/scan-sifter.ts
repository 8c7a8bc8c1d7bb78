import { placePoints } from '../geometry/pose.ts';
import { type Vec3 } from '../geometry/vector.ts';
import { Tracker } from '../traffic/tracker.ts';
import { Wakes, withoutTracks } from '../traffic/wakes.ts';
import { EchoBearings } from './echo-bearings.ts';
import { EchoFilter } from './echo-filter.ts';
import type { ScanIntegrator } from './integrator.ts';
import { OpenBeams } from './open-beams.ts';
import { raysOf, type WaterColumn } from './rays.ts';
import { RunOnWalls } from './run-on-walls.ts';
import { ScanPlane } from './scan-plane.ts';
import type { Scan, SensorView } from './scan.ts';
import type { VoxelBlockMap } from './voxel-block-map.ts';

/** What a sifter needs of the map. */
export interface SifterPorts {
  tree: VoxelBlockMap;
  isOpenWater(point: Vec3): boolean;
  /** See `ScanIntegrator.insert`. Returns the echoes that fell in space which had been seen free. */
  cast(time: number, ...rays: Parameters<ScanIntegrator['insert']>): readonly number[];
}

/** Decides what each beam of one sensor says of the still world. It holds back lone echoes, doubtful silences and what moves. */
export class ScanSifter {
  readonly filter: EchoFilter;
  tracker: Tracker | undefined;
  private readonly sensor: SensorView;
  private readonly map: SifterPorts;
  private readonly plane = new ScanPlane();
  private readonly bearings: EchoBearings;
  private readonly openBeams: OpenBeams;
  private readonly wakes: Wakes;
  private runOns: RunOnWalls | undefined;

  constructor(sensor: SensorView, map: SifterPorts) {
    this.sensor = sensor;
    this.map = map;
    this.filter = new EchoFilter(sensor, map.isOpenWater);
    this.bearings = new EchoBearings(sensor);
    this.openBeams = new OpenBeams(sensor);
    this.wakes = new Wakes(map.tree);
  }

  add(given: Scan, water?: WaterColumn): void {
    const { sensor, filter, openBeams } = this;
    const scan = water?.band ? this.plane.flatten(given, sensor, water.band) : given;
    filter.fresh = [];
    const sift = (): Scan[] =>
      (scan.isExtra ? [scan] : this.bearings.place(scan)).flatMap((each) => filter.sift(each, water?.near));
    if (scan.isExtra) {
      for (const { pose, points } of sift()) this.cast(scan.t, pose.position, placePoints(points, pose), sensor.range);
      return;
    }
    // The tracker tells a false echo by the rows above and below it, and bins have none.
    const bins = scan.beamWidth ? sift() : undefined;
    if (water?.own) this.track(bins?.at(-1) ?? scan, scan.t, water);
    const moving = this.tracker?.confirmed ?? [];
    for (const believed of bins ?? sift()) {
      const { position } = believed.pose;
      const rays = raysOf(believed, sensor, water);
      const { ends, vague, open } =
        moving.length > 0 ? withoutTracks(rays, moving, believed.t, position, sensor.range) : rays;
      const sure = water?.hearsGrazedWalls ? ends : openBeams.hold(scan.t, believed, ends);
      const { whole, cut } = this.runOns?.cut(position, sure, sensor.range) ?? { whole: sure };
      this.cast(scan.t, position, whole, sensor.range, vague, open, cut);
    }
    for (const { origin, ends } of openBeams.release(scan.t)) {
      const { whole, cut } = this.runOns?.cut(origin, ends, 0) ?? { whole: ends, cut: [] };
      this.cast(scan.t, origin, [], sensor.range, [], [], [...Array.from(whole), ...Array.from(cut)]);
    }
  }

  private track(scan: Scan, time: number, water: WaterColumn): void {
    const { sensor } = this;
    this.tracker ??= new Tracker(sensor, water.own!, (...way) => this.wakes.clear(...way));
    this.tracker.add(scan, water);
    const { noise, period, still } = this.tracker;
    const spacing = sensor.columnSpacing ?? sensor.spacing ?? 0;
    this.runOns ??= new RunOnWalls(this.map.tree, { noise, period, spacing });
    this.runOns.add(time, still, water.near);
  }

  private cast(time: number, ...rays: Parameters<ScanIntegrator['insert']>): void {
    const surprises = this.map.cast(time, ...rays);
    if (this.tracker) this.wakes.noteSurprises(time, surprises);
    this.tracker?.claim(time, surprises);
  }
}
