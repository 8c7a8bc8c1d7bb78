import { Matrix } from 'ml-matrix';
import { IDENTITY, type Transform } from '../geometry/transform.ts';
import { clamp, norm, type Vec3 } from '../geometry/vector.ts';
import type { SensorView } from '../mapping/scan.ts';
import type { MovingTrack } from '../traffic/moving-track.ts';
import { ownMarginOf } from '../traffic/wakes.ts';
import { EchoCloud } from './echo-cloud.ts';
import { extentOf, moveEchoes } from './match.ts';
import type { Way } from './scan-odometry.ts';
import { sample, type Echo, type Grain, type Surfaces } from './surfaces.ts';
import { AXES } from './twist.ts';

/** Of a submap's echoes, this many stand for it in a match. With fewer than that on surfaces, it is not matched. */
const [MATCHED_ECHOES, LEAST_ECHOES] = [400, 8];
const TRACED_BEAMS = 60;
/** Toward its span, a radian of turn counts as this many metres. It is full at this many sweeps, however little the vehicle has moved. */
const [METRES_PER_RADIAN, MAX_SWEEPS] = [0.25, 300];

/** Metres of travel that a submap holds: 30% of the sensor's range, from 2 to 4. */
export function spanOf({ range }: SensorView): number {
  return clamp(0.3 * range, 2, 4);
}

/** The echoes of a few metres of travel, in the steady frame. The graph says where that frame then lay. */
export class Submap {
  readonly node: number;
  cloud: EchoCloud;
  /** What the vehicle's error gained while it was made, as a twist. */
  readonly drift = new Matrix(AXES, AXES);
  /** Where the vehicle was half way through. Its height is that of a level sensor's echoes. */
  place: Vec3;
  /** Set once it is closed: some of the echoes that lie on surfaces, their middle, and their level spread. */
  echoes: Echo[] = [];
  centre: Vec3;
  radius = 1;
  /** How far the vehicle turned while it was made, and how much a compass may have erred by that, rad. */
  radians = 0;
  compass = 0;
  /** How many of its sweeps have been matched to those before them. */
  steadied = 0;
  private count = 0;
  private metres = 0;
  private readonly grain: Grain;
  private readonly sweeps: { t: number; echoes: Echo[] }[] = [];

  constructor(node: number, place: Vec3, grain: Grain) {
    this.node = node;
    this.grain = grain;
    this.cloud = new EchoCloud(grain);
    this.place = this.centre = place;
  }

  /** Most of its echoes have been laid on the submap before it, and must not count a second time. */
  get isSteadied(): boolean {
    return 2 * this.steadied > this.count;
  }

  /** How full it is, from 0 to 1. */
  shareOf(span: number): number {
    return Math.max((this.metres + METRES_PER_RADIAN * this.radians) / span, this.count / MAX_SWEEPS);
  }

  /** Adds a sweep that ended at time `t`, after this much travel since the last. */
  add(t: number, echoes: Echo[], { metres, radians }: Way): void {
    this.count++;
    this.metres += metres;
    this.radians += radians;
    this.sweeps.push({ t, echoes });
    this.cloud.add(echoes);
  }

  /** A craft takes some sweeps to be found, so the echoes on the way that each of `tracks` has come are taken out now. */
  close(tracks: readonly MovingTrack[] = [], toOdometry: Transform = IDENTITY): void {
    const sweeps = this.sweeps.splice(0);
    if (tracks.length > 0) this.cloud = new EchoCloud(this.grain);
    for (const { t, echoes } of tracks.length > 0 ? sweeps : []) {
      const placed = moveEchoes(echoes, toOdometry);
      const margins = tracks.map((track) => ownMarginOf(track, t) + this.grain.basin);
      this.cloud.add(
        echoes.filter((_, i) => tracks.every((track, n) => track.gapTo(placed[i].x, placed[i].y, t) > margins[n])),
      );
    }
    const { cloud } = this;
    cloud.close();
    const echoes = sample(cloud.spots, MATCHED_ECHOES).filter((spot) => cloud.surfelAt(spot));
    if (echoes.length >= LEAST_ECHOES) Object.assign(this, { echoes, ...extentOf(echoes) });
  }
}

/** The share of the beams that gave `echoes` that would have had to pass through one of `surfaces`. */
export function shareThrough(echoes: readonly Echo[], surfaces: Surfaces, { basin }: Grain): number {
  const beams = sample(echoes, TRACED_BEAMS);
  const passesThrough = ({ x, y, z, view }: Echo): boolean => {
    const length = norm(...view);
    for (let back = basin; back < length - basin; back += basin) {
      const share = back / length;
      const at = { x: x - share * view[0], y: y - share * view[1], z: z - share * view[2], view };
      const { centre, normal, reach } = surfaces.nearest(at, basin) ?? {};
      if (!normal) continue;
      const behind = normal[0] * (centre![0] - x) + normal[1] * (centre![1] - y) + normal[2] * (centre![2] - z);
      const met = behind / -(normal[0] * view[0] + normal[1] * view[1] + normal[2] * view[2]);
      const aside = norm(
        x - met * view[0] - centre![0],
        y - met * view[1] - centre![1],
        z - met * view[2] - centre![2],
      );
      if (behind > basin / 2 && met < 1 && aside < reach! / 2) return true;
    }
    return false;
  };
  return beams.filter(passesThrough).length / beams.length;
}
