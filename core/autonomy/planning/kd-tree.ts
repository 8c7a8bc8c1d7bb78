import type { Point } from '../geometry/vector.ts';

interface Branch<T> {
  item: T;
  x: number;
  y: number;
  z: number;
  axis: number;
  below: Branch<T> | undefined;
  above: Branch<T> | undefined;
}

/** Nearest-neighbour search over points that are added one at a time. */
export class KdTree<T> {
  private root: Branch<T> | undefined;
  private readonly axes: number;
  private readonly isLive: (item: T) => boolean;
  private best: T | undefined;
  private bestSquared = 0;

  /** Items for which `isLive` has turned false are never found. */
  constructor(axes: 2 | 3, isLive: (item: T) => boolean = () => true) {
    this.axes = axes;
    this.isLive = isLive;
  }

  add(point: Point, item: T): void {
    const leaf: Branch<T> = { item, x: point.x, y: point.y, z: point.z, axis: 0, below: undefined, above: undefined };
    for (let branch = (this.root ??= leaf); branch !== leaf;) {
      leaf.axis = (branch.axis + 1) % this.axes;
      branch = offset(branch, point) < 0 ? (branch.below ??= leaf) : (branch.above ??= leaf);
    }
  }

  nearest(point: Point): T | undefined {
    this.best = undefined;
    this.bestSquared = Infinity;
    this.searchNearest(this.root, point);
    return this.best;
  }

  within(point: Point, radius: number): T[] {
    const found: T[] = [];
    this.searchWithin(this.root, point, radius, found);
    return found;
  }

  private searchNearest(branch: Branch<T> | undefined, point: Point): void {
    while (branch) {
      const squared = squaredDistance(branch, point);
      if (squared < this.bestSquared && this.isLive(branch.item)) {
        this.bestSquared = squared;
        this.best = branch.item;
      }
      const side = offset(branch, point);
      this.searchNearest(side < 0 ? branch.below : branch.above, point);
      branch = side * side >= this.bestSquared ? undefined : side < 0 ? branch.above : branch.below;
    }
  }

  private searchWithin(branch: Branch<T> | undefined, point: Point, radius: number, found: T[]): void {
    while (branch) {
      if (squaredDistance(branch, point) <= radius * radius && this.isLive(branch.item)) found.push(branch.item);
      const side = offset(branch, point);
      if (Math.abs(side) <= radius) this.searchWithin(side < 0 ? branch.above : branch.below, point, radius, found);
      branch = side < 0 ? branch.below : branch.above;
    }
  }
}

function offset<T>(branch: Branch<T>, point: Point): number {
  return branch.axis === 0 ? point.x - branch.x : branch.axis === 1 ? point.y - branch.y : point.z - branch.z;
}

function squaredDistance<T>(branch: Branch<T>, point: Point): number {
  return (branch.x - point.x) ** 2 + (branch.y - point.y) ** 2 + (branch.z - point.z) ** 2;
}
