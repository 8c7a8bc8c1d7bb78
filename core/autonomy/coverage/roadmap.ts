import type { Navigation } from '../estimation/navigation.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import { boundsOf, transform, untransform } from '../geometry/transform.ts';
import { clamp, distanceToBox, growBox, norm, type Box, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { PlanningContext } from '../planning/planning-context.ts';

/** Room is kept in a byte, out to this many times what the vehicle needs. */
const MOST_NEEDS = 2;
/** The newest submaps are what the sensor shows now. */
const FRESH_SUBMAPS = 2;

/**
 * A grid of places in the world, with the room at each and whether it has been seen. It only guides a task, so unlike the
 * map it forgets nothing, and takes each place as it was when last in view. A flat `region` gives one level.
 */
export class Roadmap {
  readonly spacing: number;
  /** Metres from its centre that the vehicle needs clear. */
  readonly need: number;
  /** Nodes along each axis. */
  readonly size: Vec3;
  readonly seen: Uint8Array;
  seenCount = 0;
  private readonly origin: Vec3;
  /** 0 for ample room, and 255 for none. */
  private readonly closeness: Uint8Array;
  /** The same for the prior, and for the places that have proved impassable. */
  private readonly lasting: Uint8Array;
  private readonly context: PlanningContext;

  constructor(context: PlanningContext, region: Box, spacing: number, spare: number = 0) {
    this.context = context;
    this.spacing = spacing;
    this.need = halfSizeOf(context.task.vehicle)[1] + context.sightMargin + spare;
    this.origin = region.min;
    this.size = region.max.map((high, axis) => 1 + Math.floor(Math.max(0, high - region.min[axis]) / spacing)) as Vec3;
    const count = this.size[0] * this.size[1] * this.size[2];
    [this.seen, this.closeness, this.lasting] = [0, 0, 0].map(() => new Uint8Array(count));
    for (const box of context.known.within(growBox(region, MOST_NEEDS * this.need)))
      this.visit(growBox(box, MOST_NEEDS * this.need), (node, x, y, z) => {
        this.lasting[node] = Math.max(this.lasting[node], this.closenessOf(distanceToBox(x, y, z, box)));
      });
  }

  get isLevel(): boolean {
    return this.size[2] === 1;
  }

  /** The node that is nearest `place`. */
  nodeAt(place: Vec3): number {
    const [i, j, k] = [0, 1, 2].map((axis) => this.indexOf(place[axis], axis, Math.round));
    return i + this.size[0] * (j + this.size[1] * k);
  }

  indicesOf(node: number): Vec3 {
    const [columns, rows] = this.size;
    return [node % columns, Math.floor(node / columns) % rows, Math.floor(node / (columns * rows))];
  }

  placeOf(node: number): Vec3 {
    const [[i, j, k], { origin, spacing }] = [this.indicesOf(node), this];
    return [origin[0] + i * spacing, origin[1] + j * spacing, origin[2] + k * spacing];
  }

  /** Metres to the nearest known obstacle, if that is near. */
  roomAt(node: number): number {
    return MOST_NEEDS * this.need * (1 - Math.max(this.closeness[node], this.lasting[node]) / 255);
  }

  isOpen(node: number): boolean {
    return this.roomAt(node) >= this.need;
  }

  /** From now on, no route passes within `radius` of `place`. */
  bar(place: Vec3, radius: number): void {
    this.visitBall(place, radius, (node) => (this.lasting[node] = 255));
  }

  visitBall(place: Vec3, radius: number, visitor: (node: number) => void): void {
    const centre = this.isLevel ? (place.with(2, this.origin[2]) as Vec3) : place;
    this.visit(growBox({ min: centre, max: centre }, radius), (node, x, y, z) => {
      if (norm(x - centre[0], y - centre[1], z - centre[2]) <= radius) visitor(node);
    });
  }

  /** Takes in what the map shows within the sensor's range. */
  update(map: CumulativeMap, navigation: Navigation): void {
    const { range } = this.context.task.vehicle.sensor;
    const { position, offset, turn = 0 } = navigation;
    const [here, reach, size] = [transform(position, navigation), MOST_NEEDS * this.need, map.tree.resolution];
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    const toMapX = (x: number, y: number): number => cos * (x - offset[0]) + sin * (y - offset[1]);
    const toMapY = (x: number, y: number): number => cos * (y - offset[1]) - sin * (x - offset[0]);
    const isStale = new Set<number>();
    const fresh = map.submaps.length - FRESH_SUBMAPS;
    const layers = this.isLevel ? [0, -1, 1] : [0];
    const window = growBox({ min: here, max: here }, range);
    this.visit(window, (node, x, y, z) => {
      const [i, j] = [Math.floor(toMapX(x, y) / size), Math.floor(toMapY(x, y) / size)];
      const k = Math.floor((z - offset[2]) / size);
      const since = this.seen[node] ? fresh : 0;
      if (layers.some((layer) => map.stateOf(i, j, k + layer, since) === 'free')) {
        this.seenCount += 1 - this.seen[node];
        [this.seen[node], this.closeness[node]] = [1, 0];
      } else if (this.seen[node]) isStale.add(node);
    });
    const around = growBox({ min: position, max: position }, range + reach);
    const level = untransform(this.origin, navigation)[2];
    if (this.isLevel) [around.min[2], around.max[2]] = [level - reach, level + reach];
    for (const box of map.echoed.within(around))
      this.visit(growBox(boundsOf(box, navigation), reach), (node, x, y, z) => {
        const closeness = this.closenessOf(distanceToBox(toMapX(x, y), toMapY(x, y), z - offset[2], box));
        if (closeness > this.closeness[node] && (box.submap >= fresh || !isStale.has(node)))
          this.closeness[node] = closeness;
      });
  }

  private closenessOf(room: number): number {
    return Math.round(255 * Math.max(0, 1 - room / (MOST_NEEDS * this.need)));
  }

  private indexOf(value: number, axis: number, round: (index: number) => number): number {
    return clamp(round((value - this.origin[axis]) / this.spacing), 0, this.size[axis] - 1);
  }

  private visit({ min, max }: Box, visitor: (node: number, x: number, y: number, z: number) => void): void {
    const { origin, spacing, size } = this;
    const low = min.map((value, axis) => Math.max(0, Math.ceil((value - origin[axis]) / spacing)));
    const high = max.map((value, axis) => Math.min(size[axis] - 1, Math.floor((value - origin[axis]) / spacing)));
    for (let k = low[2]; k <= high[2]; k++)
      for (let j = low[1]; j <= high[1]; j++)
        for (let i = low[0], node = i + size[0] * (j + size[1] * k); i <= high[0]; i++, node++)
          visitor(node, origin[0] + i * spacing, origin[1] + j * spacing, origin[2] + k * spacing);
  }
}
