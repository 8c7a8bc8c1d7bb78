import FlatQueue from 'flatqueue';
import { distance, norm, type Vec3 } from '../geometry/vector.ts';
import type { Roadmap } from './roadmap.ts';

/** A metre with no room to spare costs this many more, so routes keep to the middle, and take the wider door. */
const TIGHT_COST = 2;
/** A metre of height costs as much as this many on the level. */
const RISE_COST = 2;

const LEVEL_STEPS = [-1, 0, 1].flatMap((y) => [-1, 0, 1].flatMap((x): Vec3[] => (x || y ? [[x, y, 0]] : [])));
const STEPS: Vec3[] = [...LEVEL_STEPS, [0, 0, 1], [0, 0, -1]];

/** Calls `visitor` with each node beside `node`, and the length of the step in spacings. */
export function visitNeighbours(roadmap: Roadmap, node: number, visitor: (next: number, length: number) => void): void {
  const [columns, rows, layers] = roadmap.size;
  const i = node % columns;
  const j = Math.floor(node / columns) % rows;
  const k = Math.floor(node / (columns * rows));
  for (const step of layers === 1 ? LEVEL_STEPS : STEPS) {
    const x = i + step[0];
    const y = j + step[1];
    const z = k + step[2];
    if (x >= 0 && y >= 0 && z >= 0 && x < columns && y < rows && z < layers)
      visitor(x + columns * (y + rows * z), norm(step[0], step[1], RISE_COST * step[2]));
  }
}

/** The cheapest ways from one place to every node of a roadmap that can be reached (Dijkstra). */
export class Routes {
  /** The nodes that can be reached, the nearest first. */
  readonly reached: number[] = [];
  private readonly roadmap: Roadmap;
  private readonly costs: Float32Array;
  /** One more than the node before, so that 0 stands for none. */
  private readonly parents: Int32Array;

  /** Round its start a route need only keep the room that it has, since the vehicle may be closer to a wall than it likes. */
  constructor(roadmap: Roadmap, from: Vec3, isAllowed: (node: number) => boolean) {
    const { need, spacing, seen } = (this.roadmap = roadmap);
    const [costs, parents] = ([this.costs, this.parents] = [
      new Float32Array(seen.length),
      new Int32Array(seen.length),
    ]);
    const [start, queue] = [roadmap.nodeAt(from), new FlatQueue<number>()];
    const isLeaving = (node: number): boolean =>
      roadmap.roomAt(node) >= roadmap.roomAt(start) - spacing / 2 &&
      distance(roadmap.placeOf(node), roadmap.placeOf(start)) < 2 * need + spacing;
    parents[start] = start + 1;
    for (queue.push(start, 0); queue.length > 0;) {
      const cost = queue.peekValue()!;
      const node = queue.pop()!;
      if (cost > costs[node]) continue;
      this.reached.push(node);
      const isNearStart = cost < (1 + TIGHT_COST) * (2 * need + spacing);
      visitNeighbours(roadmap, node, (next, length) => {
        if (parents[next] > 0 && costs[next] <= cost) return;
        const tightness = Math.min(1, 2 - roadmap.roomAt(next) / need);
        const total = Math.fround(cost + length * spacing * (1 + TIGHT_COST * tightness * tightness));
        if ((parents[next] > 0 && costs[next] <= total) || !(isAllowed(next) || (isNearStart && isLeaving(next))))
          return;
        costs[next] = total;
        parents[next] = node + 1;
        queue.push(next, total);
      });
    }
  }

  /** About the metres to `node`, and more through tight places. Infinity if it cannot be reached. */
  costTo(node: number): number {
    return this.parents[node] > 0 ? this.costs[node] : Infinity;
  }

  /** From the start to `node`. */
  nodesTo(node: number): number[] {
    const nodes = [node];
    for (let at = node; this.parents[at] > 0 && this.parents[at] - 1 !== at;) nodes.push((at = this.parents[at] - 1));
    return nodes.reverse();
  }

  pathTo(node: number): Vec3[] {
    return this.nodesTo(node).map((each) => this.roadmap.placeOf(each));
  }

  /** From one node to another, back as far as their ways from the start are the same. */
  costBetween(a: number[], b: number[]): number {
    const fork = a.findLast((node, i) => b[i] === node)!;
    return this.costs[a.at(-1)!] + this.costs[b.at(-1)!] - 2 * this.costs[fork];
  }
}
