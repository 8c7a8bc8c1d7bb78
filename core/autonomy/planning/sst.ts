import { isInsideBall } from '../geometry/ball.ts';
import { BlockTable } from '../geometry/block-table.ts';
import { distance, norm, toVec3, type Point, type Vec3 } from '../geometry/vector.ts';
import { STEP, type Control, type MotionState } from '../motion/model.ts';
import { Belief } from './belief.ts';
import { KdTree } from './kd-tree.ts';
import { arrivalCovariance, topSpeedOf, type Problem } from './problem.ts';
import type { Tube } from './tube.ts';

/** A belief, reached from its parent by holding `control` for `steps`. */
export interface BeliefNode {
  belief: Belief;
  parent: BeliefNode | undefined;
  control: Control;
  steps: number;
  /** Still the cheapest of its neighbourhood, so it may be extended. */
  active: boolean;
  /** Set if ending here arrives in the goal: the belief at the very end. */
  arrival: Belief | undefined;
}

const GOAL_BIAS = 0.05;
/** Nodes kept for display, pruned ones too. */
const MAX_REMEMBERED = 3000;

/** Layer two: Stable Sparse RRT over Gaussian beliefs. Its witnesses are the cells of a grid of position and heading. */
export class BeliefTree {
  readonly root: BeliefNode;
  best: BeliefNode | undefined;
  /** Called with each better solution. */
  onSolution: () => void = () => {};
  private readonly problem: Problem;
  private readonly nodes: BeliefNode[] = [];
  private readonly index: KdTree<BeliefNode>;
  private readonly witnesses = new BlockTable<(BeliefNode | undefined)[]>();
  /** The size of a witness's cell; nodes are selected within four times this. */
  private readonly pruning: number;
  private readonly moving = new Belief();
  private readonly ending = new Belief();

  constructor(problem: Problem) {
    this.problem = problem;
    this.pruning = Math.max(problem.scale, distance(toVec3(problem.start.state), problem.goal.position) / 100);
    this.index = new KdTree(problem.maxSlope === 0 ? 2 : 3, (node) => node.active);
    this.root = this.add(problem.start, undefined, { x: 0, y: 0, z: 0, speed: 0 }, 0, this.arrive(problem.start));
  }

  /** Extends the tree toward samples from the tube until `exhausted`. */
  grow(tube: Tube, exhausted: () => boolean): void {
    const { random, goal, propagator, maxSlope } = this.problem;
    const maxSpeed = topSpeedOf(this.problem);
    const mostSteps = Math.max(10, Math.ceil((5 * this.pruning) / (maxSpeed * STEP)));
    const [x, y] = goal.position;
    const z = maxSlope === 0 ? this.root.belief.state.z : goal.position[2];
    while (!exhausted()) {
      propagator.check.work += 10;
      const sample = random.next() < GOAL_BIAS ? { x, y, z } : tube.sample();
      const from = this.select(sample);
      const target = random.next() < 0.6 ? sample : this.randomTarget(from.belief.state);
      const speed = maxSpeed * Math.min(1, random.between(0.1, 1.5));
      this.extend(from, { x: target.x, y: target.y, z: target.z, speed }, 1 + random.below(mostSteps));
    }
  }

  /** The node that `control` leads to, if every belief on the way is valid and it can still end safely. */
  extend(from: BeliefNode, wanted: Control, steps: number): BeliefNode | undefined {
    const { propagator, topSpeed = Infinity } = this.problem;
    const control = propagator.permitted(
      from.belief,
      wanted.speed > topSpeed ? { ...wanted, speed: topSpeed } : wanted,
    );
    const belief = this.moving.copy(from.belief);
    for (let step = 1; step <= steps; step++) {
      if (!propagator.steer(belief, control)) return undefined;
      const arrival = this.arrive(belief);
      if (arrival) return this.add(belief.clone(), from, control, step, arrival);
    }
    return propagator.canEnd(belief) ? this.add(belief.clone(), from, control, steps, undefined) : undefined;
  }

  /** Whether a path through `belief` could still beat the best solution. */
  isPromising({ cost, state }: Belief): boolean {
    const { position, radius } = this.problem.goal;
    const left = norm(state.x - position[0], state.y - position[1], state.z - position[2]) - radius;
    return !this.best || cost + left < this.best.arrival!.cost;
  }

  /** Every state from the root to `node`, then `onward` if given, or else on to rest if the vehicle can stop. */
  statesTo(node: BeliefNode, onward?: MotionState[]): MotionState[] {
    const { model } = this.problem.propagator.dynamics;
    const lineage: BeliefNode[] = [];
    for (let at = node; at.parent; at = at.parent) lineage.push(at);
    const state = this.root.belief.state.clone();
    const states = [state.clone()];
    for (const { control, steps } of lineage.reverse())
      for (let step = 0; step < steps; step++) {
        model.steer(state, control);
        states.push(state.clone());
      }
    if (onward) return [...states, ...onward];
    for (let steps = model.limits.minSpeed > 0 ? 0 : model.endingSteps(state); steps > 0; steps--) {
      model.end(state, 0);
      states.push(state.clone());
    }
    return states;
  }

  /** Up to about `most` edges, for display. */
  edges(most: number): [Vec3, Vec3][] {
    const stride = Math.ceil(this.nodes.length / most);
    return this.nodes
      .filter((node, i) => node.parent && i % stride === 0)
      .map((node) => [toVec3(node.parent!.belief.state), toVec3(node.belief.state)]);
  }

  private select(sample: Point): BeliefNode {
    let cheapest: BeliefNode | undefined;
    // Always taking the cheapest would starve the frontier inside a narrow passage.
    if (this.problem.random.next() < 0.5)
      for (const node of this.index.within(sample, 4 * this.pruning))
        if (!cheapest || node.belief.cost < cheapest.belief.cost) cheapest = node;
    return cheapest ?? this.index.nearest(sample) ?? this.root;
  }

  private randomTarget({ x, y, z, yaw }: MotionState): Point {
    const { random, maxSlope } = this.problem;
    const bearing = yaw + 1.2 * random.normal();
    const reach = 8 * this.pruning;
    const rise = Math.min(maxSlope, 1) * random.between(-1, 1);
    return { x: x + reach * Math.cos(bearing), y: y + reach * Math.sin(bearing), z: z + reach * rise };
  }

  /** The belief in which ending now leaves the vehicle, if that is in the goal. A loiterer arrives as it passes. */
  private arrive(belief: Belief): Belief | undefined {
    const { goal, confidence, propagator } = this.problem;
    const { limits } = propagator.dynamics.model;
    const { state } = belief;
    const coast = limits.minSpeed > 0 ? 0 : state.speed / (2 * limits.maxAcceleration);
    const x = state.x + state.vx * coast;
    const y = state.y + state.vy * coast;
    const z = state.z + state.vz * coast;
    if (norm(x - goal.position[0], y - goal.position[1], z - goal.position[2]) >= goal.radius) return undefined;
    const covariance = arrivalCovariance(this.problem, belief.lever, belief.drift);
    propagator.check.work += 5;
    if (!isInsideBall({ x, y, z }, covariance, goal, confidence)) return undefined;
    if (limits.minSpeed > 0) return propagator.canEnd(belief) ? belief.clone() : undefined;
    const end = this.ending.copy(belief);
    if (!propagator.end(end, 0)) return undefined;
    return isInGoal(end, this.problem) ? end.clone() : undefined;
  }

  private add(
    belief: Belief,
    parent: BeliefNode | undefined,
    control: Control,
    steps: number,
    arrival?: Belief,
  ): BeliefNode {
    const node = { belief, parent, control, steps, active: false, arrival };
    if (arrival && arrival.cost < (this.best?.arrival!.cost ?? Infinity)) {
      this.best = node;
      this.onSolution();
    }
    if (this.nodes.length < MAX_REMEMBERED) this.nodes.push(node);
    if (!this.isPromising(belief)) return node;
    const { x, y, z, yaw, speed } = belief.state;
    const [i, j, k] = [Math.floor(x / this.pruning), Math.floor(y / this.pruning), Math.floor(z / this.pruning)];
    const cell = this.witnesses.get(i, j, k) ?? this.witnesses.add(i, j, k, new Array<undefined>(16).fill(undefined));
    const fast = speed > this.problem.propagator.dynamics.model.limits.maxSpeed / 2;
    const slot = (Math.round((yaw * 4) / Math.PI) & 7) + (fast ? 8 : 0);
    const rival = cell[slot];
    if (rival && rival.belief.cost <= belief.cost) return node;
    if (rival) rival.active = false;
    cell[slot] = node;
    node.active = true;
    this.index.add(belief.state, node);
    return node;
  }
}

export function isInGoal({ state, lever, drift }: Belief, problem: Problem): boolean {
  return isInsideBall(state, arrivalCovariance(problem, lever, drift), problem.goal, problem.confidence);
}
