import { add, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import { knownObstacles } from '../mapping/obstacles.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { ClearanceField } from './clearance-field.ts';
import type { Surroundings } from './risk-check.ts';

/** Plans feel a blind cell from this many times the map's scale beyond the body's reach. */
const BLIND_FIELD_SCALES = 12;

/** The cells that a look has failed to show. Plans go round them until they are seen. */
export class BlindCells {
  private readonly map: CumulativeMap;
  private readonly context: PlanningContext;
  private readonly neighbours: Vec3[];
  private readonly isSeen: (cell: Vec3) => boolean;
  private cells: Vec3[] = [];

  /** A free cell that lies one of `neighbours` from a blind one is avoided too. */
  constructor(map: CumulativeMap, context: PlanningContext, neighbours: Vec3[], isSeen: BlindCells['isSeen']) {
    this.map = map;
    this.context = context;
    this.neighbours = neighbours;
    this.isSeen = isSeen;
  }

  /** Takes those of `cells` that are still unseen, and returns how many those are. */
  add(cells: Vec3[]): number {
    const unseen = cells.filter((cell) => !this.isSeen(cell));
    this.cells.push(...unseen);
    return unseen.length;
  }

  forget(): void {
    this.cells = [];
  }

  asObstacles(): Surroundings['blind'] {
    const { map, neighbours } = this;
    const { sightReach: reach, scale } = this.context;
    this.cells = this.cells.filter((cell) => !this.isSeen(cell));
    if (this.cells.length === 0) return undefined;
    const size = map.tree.resolution;
    const cells = this.cells.flatMap((cell) => [
      cell,
      ...neighbours.map((step) => add(cell, step)).filter((beside) => map.stateOf(...beside) === 'free'),
    ]);
    const corner = (cell: Vec3, offset: number): Vec3 => cell.map((index) => (index + offset) * size) as Vec3;
    const boxes = knownObstacles(cells.map((cell) => ({ min: corner(cell, 0), max: corner(cell, 1) })));
    return { cells: new ClearanceField(boxes, size, reach + BLIND_FIELD_SCALES * scale), reach };
  }
}
