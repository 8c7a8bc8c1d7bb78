import { clamp, norm, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { KdTree } from './kd-tree.ts';
import type { Problem } from './problem.ts';
import type { InflatedMap } from './inflated-map.ts';

interface Vertex extends Point {
  parent: Vertex | undefined;
  /** The length of the edge to the parent. */
  edge: number;
}

interface Tree {
  vertices: Vertex[];
  index: KdTree<Vertex>;
}

export interface LeadEffort {
  /** Iterations without a gain of 1% after which a solved search has converged. */
  patience: number;
  /** Only leads about this short or shorter are of interest. */
  longest: number;
  exhausted: () => boolean;
}

const MAX_NEIGHBOURS = 8;

/** Layer one: a geometric path from the start to `target`, by RRT* grown from both ends. */
export function findLead(
  problem: Problem,
  inflated: InflatedMap,
  target: Vec3,
  effort: LeadEffort,
): Vec3[] | undefined {
  return new LeadSearch(problem, inflated, target).run(effort);
}

class LeadSearch {
  private readonly problem: Problem;
  private readonly inflated: InflatedMap;
  private readonly trees: Tree[];
  private readonly direct: number;
  private readonly range: number;
  private bridge: [Vertex, Vertex] | undefined;
  private length = Infinity;

  constructor(problem: Problem, inflated: InflatedMap, target: Vec3) {
    this.problem = problem;
    this.inflated = inflated;
    this.trees = [toVec3(problem.start.state), target].map(([x, y, z]) => {
      const tree = { vertices: [], index: new KdTree<Vertex>(problem.maxSlope === 0 ? 2 : 3) };
      addVertex(tree, { x, y, z, parent: undefined, edge: 0 });
      return tree;
    });
    this.direct = separation(this.trees[0].vertices[0], this.trees[1].vertices[0]);
    this.range = Math.max(8 * problem.scale, this.direct / 4);
  }

  run({ patience, longest, exhausted }: LeadEffort): Vec3[] | undefined {
    const [start, goal] = this.trees.map((tree) => tree.vertices[0]);
    if (this.inflated.roomAt(goal.x, goal.y, goal.z) < 0) return undefined;
    if (this.joins(start, goal)) return [toVec3(start), toVec3(goal)];
    for (let i = 0, idle = 0; !exhausted() && (!this.bridge || idle++ < patience); i++) {
      const before = this.length;
      // Samples stay near the straight line at first, so a wide geofence does not slow an easy query.
      const widening = (this.direct + this.range) * (1.1 + i / 150);
      const vertex = this.extend(this.trees[i & 1], Math.min(this.length, longest, widening));
      if (vertex) this.connect(vertex, i & 1);
      if (this.length < 0.99 * before) idle = 0;
    }
    return this.bridge && [...lineage(this.bridge[0]).reverse(), ...lineage(this.bridge[1])];
  }

  private extend(tree: Tree, longest: number): Vertex | undefined {
    const { random, maxSlope, scale, propagator } = this.problem;
    propagator.check.work += 10;
    // Some samples fall beside the tree itself, which is what finds doors and stairs.
    const sample = random.next() < 0.3 ? this.sampleBeside(tree) : this.sampleInformed(longest);
    const nearest = tree.index.nearest(sample)!;
    const run = norm(sample.x - nearest.x, sample.y - nearest.y, 0);
    if (maxSlope < Infinity) sample.z = nearest.z + clamp(sample.z - nearest.z, -maxSlope * run, maxSlope * run) * 0.99;
    const reached = between(nearest, sample, Math.min(1, this.range / separation(nearest, sample)));
    const share = this.inflated.clearShare(nearest, reached);
    const vertex = between(nearest, reached, share < 1 ? 0.8 * share : 1);
    if (!(vertex.edge >= scale / 2) || this.inflated.roomAt(vertex.x, vertex.y, vertex.z) < 0) return undefined;
    this.rewire(tree, vertex);
    return addVertex(tree, vertex);
  }

  /** Gives `vertex` its cheapest parent, then offers it as a parent to its neighbours. */
  private rewire(tree: Tree, vertex: Vertex): void {
    const count = tree.vertices.length + 2;
    const near = tree.index.within(vertex, this.range * Math.min(1.5, 2 * Math.cbrt(Math.log(count) / count)));
    const stride = Math.ceil(near.length / MAX_NEIGHBOURS);
    const neighbours = near.filter((_, i) => i % stride === 0);
    this.problem.propagator.check.work += near.length / 4;
    let cost = costOf(vertex);
    for (const other of neighbours) {
      const edge = separation(other, vertex);
      if (costOf(other) + edge >= cost || !this.joins(other, vertex)) continue;
      vertex.parent = other;
      vertex.edge = edge;
      cost = costOf(vertex);
    }
    for (const other of neighbours) {
      const edge = separation(other, vertex);
      if (cost + edge >= costOf(other) - 1e-9 || !this.joins(vertex, other)) continue;
      other.parent = vertex;
      other.edge = edge;
    }
  }

  private connect(vertex: Vertex, side: number): void {
    const other = this.trees[1 - side].index.nearest(vertex)!;
    if (this.bridge) this.length = bridgedLength(...this.bridge);
    if (bridgedLength(vertex, other) >= this.length || !this.joins(vertex, other)) return;
    this.bridge = side === 0 ? [vertex, other] : [other, vertex];
    this.length = bridgedLength(vertex, other);
  }

  private joins(a: Point, b: Point): boolean {
    const tooSteep = Math.abs(a.z - b.z) > this.problem.maxSlope * norm(a.x - b.x, a.y - b.y, 0) + 1e-9;
    return !tooSteep && this.inflated.clearShare(a, b) === 1;
  }

  private sampleBeside({ vertices }: Tree): Point {
    const { random, scale } = this.problem;
    const { x, y, z } = vertices[Math.floor(vertices.length * Math.sqrt(random.next()))];
    const spread = 6 * scale;
    return { x: x + spread * random.normal(), y: y + spread * random.normal(), z: z + spread * 0.5 * random.normal() };
  }

  /** A point through which a path could be as short as `longest`. */
  private sampleInformed(longest: number): Point {
    const { random, region } = this.problem;
    const start = this.trees[0].vertices[0];
    const goal = this.trees[1].vertices[0];
    const draw = (axis: number, middle: number): number =>
      random.between(
        Math.max(region.min[axis], middle - longest / 2),
        Math.min(region.max[axis], middle + longest / 2),
      );
    for (let tries = 0; ; tries++) {
      const x = draw(0, (start.x + goal.x) / 2);
      const point = { x, y: draw(1, (start.y + goal.y) / 2), z: draw(2, (start.z + goal.z) / 2) };
      if (tries === 20 || separation(start, point) + separation(point, goal) <= longest) return point;
    }
  }
}

function separation(a: Point, b: Point): number {
  return norm(a.x - b.x, a.y - b.y, a.z - b.z);
}

function between(parent: Vertex, to: Point, share: number): Vertex {
  const x = parent.x + (to.x - parent.x) * share;
  const y = parent.y + (to.y - parent.y) * share;
  return { x, y, z: parent.z + (to.z - parent.z) * share, parent, edge: separation(parent, to) * share };
}

function addVertex(tree: Tree, vertex: Vertex): Vertex {
  tree.vertices.push(vertex);
  tree.index.add(vertex, vertex);
  return vertex;
}

function costOf(vertex: Vertex): number {
  let cost = 0;
  for (let at: Vertex | undefined = vertex; at; at = at.parent) cost += at.edge;
  return cost;
}

function bridgedLength(a: Vertex, b: Vertex): number {
  return costOf(a) + separation(a, b) + costOf(b);
}

function lineage(vertex: Vertex): Vec3[] {
  const path: Vec3[] = [];
  for (let at: Vertex | undefined = vertex; at; at = at.parent) path.push(toVec3(at));
  return path;
}
