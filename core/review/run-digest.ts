import { Covariance } from '../autonomy/geometry/covariance.ts';
import { transform, untransform } from '../autonomy/geometry/transform.ts';
import {
  add,
  distance,
  emptyBox,
  enclose,
  RADIANS_PER_DEGREE,
  scaled,
  subtract,
  type Box,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import { LEAF_SIZE, SUREST_FREE, UNKNOWN, VoxelBlockMap } from '../autonomy/mapping/voxel-block-map.ts';
import type { Phase } from '../autonomy/reporting/reports.ts';
import { causeOf } from '../events/describe-event.ts';
import type { FeedEvent, LeafPicture, NavigationEvent, RunEvent, ScanEvent, TrackEvent } from '../events/events.ts';
import { placeFindings, type PlacedFinding } from '../events/findings.ts';
import { FreeSpace } from '../events/free-space.ts';
import { frameOf } from '../events/hindsight.ts';
import { boxesOf } from '../events/map-pictures.ts';
import { isFeedEvent } from '../events/timeline.ts';
import { WorkDone } from '../events/work-done.ts';
import { Raster } from '../formats/maps/raster.ts';
import { withOrders } from '../mission/p-mission.ts';
import type { Mission } from '../mission/schema.ts';
import { MAX_NAVIGATION_AGE } from '../run/assumptions/assumptions.ts';
import type { RunSummary, StoredFinding, StoredRun } from '../store/records.ts';

/** A position, with the latest cycle's figures; those are absent before the first. While the risk is `unknown`, it is 1. */
export type TrackPoint = NavigationEvent & {
  sigma: number;
  risk?: number;
  clearance?: number | null;
  unknown?: string;
};

/** A beam is level if it rises or falls by less than this share of its length, which is about 6 degrees. */
const LEVEL_SLOPE = 0.1;

/** A box of cells, cut into upright columns. */
function columnsOf({ min, max }: Box): Box[] {
  const along = (axis: number): number[] => Array.from({ length: max[axis] - min[axis] }, (_, i) => min[axis] + i);
  return along(0).flatMap((x) => along(1).map((y): Box => ({ min: [x, y, min[2]], max: [x + 1, y + 1, max[2]] })));
}

/** What the exports need of a run, gathered in one pass and without its history of maps and plans. */
export class RunDigest {
  readonly summary: RunSummary;
  readonly track: TrackPoint[] = [];
  readonly feed: FeedEvent[] = [];
  /** With the operator's amendments. */
  mission: Mission;
  progress: { phase: Phase; goal: number } = { phase: 'flying', goal: 0 };
  spentRisk = 0;
  /** Each stretch in which the risk was unknown. The last may lack its end. */
  readonly unknown: { from: number; until?: number; cause: string }[] = [];
  /** Each stretch in which nothing was heard of the vehicle. The last lacks its end if it was never heard again. */
  readonly outages: { from: number; until?: number }[] = [];
  /** The beams that were logged, and those of them that sloped. */
  readonly beams = { all: 0, sloping: 0 };
  readonly work: WorkDone;
  hasSonarPictures = false;
  /** The part of `spentRisk` that piloting took. */
  pilotRisk: number | undefined;
  private readonly pinned: StoredFinding[];
  private readonly corrections: TrackEvent[] = [];
  private free = new FreeSpace();
  private readonly leaves = new Map<string, LeafPicture>();
  private figures: Pick<TrackPoint, 'risk' | 'clearance' | 'unknown'> = {};

  constructor({ summary, mission }: StoredRun, findings: StoredFinding[] = []) {
    this.pinned = findings;
    this.summary = summary;
    this.mission = mission;
    this.work = new WorkDone(mission.goals);
  }

  get findings(): PlacedFinding[] {
    return placeFindings(this.pinned, this.corrections);
  }

  /** The run was flown by the sticks alone, and made for none of its mission's goals. */
  get isOnlyPiloted(): boolean {
    return this.feed.some((event) => event.type === 'pilot' && event.isWholeRun);
  }

  /** The map's occupied cells as boxes in the world. Where the map is turned, each column goes to the world's nearest. */
  get boxes(): Box[] {
    const frame = frameOf(this.track.at(-1));
    const { resolution } = this.mission.map;
    const boxes = [...this.leaves.values()].flatMap(boxesOf).flatMap((box) => (frame.turn ? columnsOf(box) : box));
    return boxes.map(({ min, max }) => {
      const size = scaled(subtract(max, min), resolution);
      const corner = subtract(transform(scaled(add(min, max), resolution / 2), frame), scaled(size, 0.5));
      const low = frame.turn ? (corner.map((value) => resolution * Math.round(value / resolution)) as Vec3) : corner;
      return { min: low, max: add(low, size) };
    });
  }

  /** Boxes in the world that hold all the space that was seen free. */
  get freeRegions(): Box[] {
    const [frame, side] = [frameOf(this.track.at(-1)), LEAF_SIZE * this.mission.map.resolution];
    return this.free.keys.map((key) =>
      [0, 1, 2, 7, 3].reduce((box, corner) => {
        const place = transform(key.map((leaf, axis) => side * (leaf + ((corner >> axis) & 1))) as Vec3, frame);
        return enclose(box, { min: place, max: place });
      }, emptyBox()),
    );
  }

  /**
   * How far the map may lie from the truth, on each axis: the worst navigation error, how far fixes have since moved the
   * map, heading error at the sensor's range, and the sensor's noise. A map that is localised on is drawn again as its
   * frame moves, so for that the move is half a cell.
   */
  get mapSigma(): number {
    const { heading_drift, sensor } = this.mission.vehicle;
    const last = this.track.at(-1);
    const offset = last?.offset ?? [0, 0, 0];
    const moved = (each: TrackPoint): number =>
      last?.turn === undefined ? distance(each.offset, offset) : this.mission.map.resolution / 2;
    const worst = this.track.reduce((most, each) => Math.max(most, Math.hypot(each.sigma, moved(each))), 0);
    let [length, degrees] = [0, 0];
    for (const [i, { position, headingSigma }] of this.track.entries()) {
      length += distance(position, this.track[i && i - 1].position);
      degrees = Math.max(degrees, headingSigma ?? heading_drift * Math.sqrt(length));
    }
    return Math.hypot(worst, sensor.range * degrees * RADIANS_PER_DEGREE, sensor.noise);
  }

  /** The map, and any `more` boxes, as cells. */
  tree(more: Box[] = []): VoxelBlockMap {
    const raster = new Raster(this.mission.map.resolution);
    for (const box of [...this.boxes, ...more]) raster.box(box);
    return raster.tree;
  }

  /** A test of whether a place in the world was seen free. */
  freeTest(): (place: Vec3) => boolean {
    const [frame, { resolution }] = [frameOf(this.track.at(-1)), this.mission.map];
    return (place) => {
      const [x, y, z] = untransform(place, frame);
      return this.free.has(Math.floor(x / resolution), Math.floor(y / resolution), Math.floor(z / resolution));
    };
  }

  /** The map as cells, with its free space. */
  wholeTree(): VoxelBlockMap {
    const [{ resolution }, isFree] = [this.mission.map, this.freeTest()];
    const tree = new VoxelBlockMap(resolution);
    for (const { key, logOdds } of this.tree().leaves) tree.leaf(...key).logOdds.set(logOdds);
    for (const { min, max } of this.freeRegions) {
      const [low, high] = [min, max].map((corner) => corner.map((value) => Math.round(value / resolution)));
      for (let k = low[2]; k < high[2]; k++)
        for (let j = low[1]; j < high[1]; j++)
          for (let i = low[0]; i < high[0]; i++)
            if (isFree(scaled([i + 0.5, j + 0.5, k + 0.5], resolution)) && tree.logOddsAt(i, j, k) === UNKNOWN)
              tree.setCell(i, j, k, SUREST_FREE);
    }
    return tree;
  }

  add(event: RunEvent): void {
    this.work.add(event);
    if (isFeedEvent(event)) this.feed.push(event);
    this.listen(event);
    if (event.type === 'navigation')
      this.track.push({ ...event, ...this.figures, sigma: Covariance.fromRows(event.covariance).widestSigma() });
    else if (event.type === 'phase')
      this.progress = { goal: event.goal, phase: event.phase === 'holding' ? this.progress.phase : event.phase };
    else if (event.type === 'track' && this.pinned.length > 0) this.corrections.push(event);
    else if (event.type === 'scan') this.countBeams(event);
    else if (event.type === 'free') this.free.add(event);
    else if (event.type === 'sonar') this.hasSonarPictures = true;
    else if (event.type === 'amend') this.mission = withOrders(this.mission, event.amendment);
    else if (event.type === 'assumptions') this.assume(event.t, causeOf(event.broken));
    else if (event.type === 'cycle') {
      [this.figures, this.spentRisk] = [
        { risk: event.risk, clearance: event.clearance, unknown: event.unknown },
        event.spentRisk,
      ];
      this.pilotRisk = event.pilotRisk;
      // A cycle judges the position just before it.
      Object.assign(this.track.at(-1) ?? {}, this.figures);
    } else if (event.type === 'map') {
      if (event.cleared) this.leaves.clear();
      if (event.cleared) this.free = new FreeSpace();
      for (const leaf of event.leaves) this.leaves.set(leaf.key.join(), leaf);
    }
  }

  private countBeams({ origin, ends }: ScanEvent): void {
    this.beams.all += ends.length;
    for (const [x, y, z] of ends)
      this.beams.sloping += +(Math.abs(z - origin[2]) > LEVEL_SLOPE * distance([x, y, z], origin));
  }

  private listen(event: RunEvent): void {
    const last = this.outages.at(-1);
    if (event.type === 'navigation' && last) last.until ??= event.t;
    if (event.type === 'link' && event.age > MAX_NAVIGATION_AGE && (!last || last.until !== undefined))
      this.outages.push({ from: this.track.at(-1)?.t ?? 0 });
  }

  private assume(t: number, cause: string | undefined): void {
    const last = this.unknown.at(-1);
    if (last) last.until ??= t;
    if (!cause) return;
    this.unknown.push({ from: t, cause });
    this.figures = { ...this.figures, risk: 1, unknown: cause };
  }
}
