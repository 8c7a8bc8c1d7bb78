import { distance } from '../geometry/vector.ts';
import type { Roadmap } from './roadmap.ts';
import { visitNeighbours, type Routes } from './routes.ts';

/** A stretch of the border between what has been seen and what has not, where the vehicle would fit on both sides. */
export interface Frontier {
  /** The seen node of it that is nearest by the route, and the unseen one beside that. */
  node: number;
  unseen: number;
  /** Its nodes. */
  count: number;
}

export interface FrontierTerms {
  /** Whether the vehicle may want to be at an unseen node. */
  isWanted(node: number): boolean;
  /** A longer border is cut into pieces that reach this many metres from their nearest node. */
  reach: number;
  /** Behind a frontier lie at least this many unseen nodes. Fewer are a shadow or a gap between beams. */
  least: number;
  /** As many again are needed for each so many metres of the way there, since a far pocket is not worth the journey. */
  journey: number;
}

/** The frontiers that `routes` reach, the nearest first. */
export function frontiersOf(
  roadmap: Roadmap,
  routes: Routes,
  { isWanted, reach, least, journey }: FrontierTerms,
): Frontier[] {
  const isBeyond = (node: number): boolean => !roadmap.seen[node] && isWanted(node);
  const border = new Map<number, number>();
  for (const node of routes.reached)
    visitNeighbours(roadmap, node, (next) => !border.has(node) && isBeyond(next) && border.set(node, next));
  const frontiers: Frontier[] = [];
  for (const [node, unseen] of border) {
    const enough = least * (1 + routes.costTo(node) / journey);
    if (flood(roadmap, unseen, isBeyond, enough).size < enough) continue;
    const place = roadmap.placeOf(node);
    const piece = flood(roadmap, node, (next) => border.has(next) && distance(roadmap.placeOf(next), place) < reach);
    for (const each of piece) border.delete(each);
    frontiers.push({ node, unseen, count: piece.size });
  }
  return frontiers;
}

/** The nodes that are joined to `first` through those that `belong`, until there are `enough`. */
export function flood(
  roadmap: Roadmap,
  first: number,
  belongs: (node: number) => boolean,
  enough: number = Infinity,
): Set<number> {
  const nodes = new Set([first]);
  for (const node of nodes) {
    if (nodes.size >= enough) break;
    visitNeighbours(roadmap, node, (next) => !nodes.has(next) && belongs(next) && nodes.add(next));
  }
  return nodes;
}
