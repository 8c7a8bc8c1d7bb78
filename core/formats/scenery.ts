import { extname } from 'node:path';
import type { Box } from '../autonomy/geometry/vector.ts';
import { knownObstacles, type Obstacles } from '../autonomy/mapping/obstacles.ts';
import type { Octree } from '../autonomy/mapping/octree.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { readBt } from './octomap-bt.ts';
import { readBytes } from './text.ts';

const LARGEST_MAP_FILE = 256 * 2 ** 20;

/** Solid things: exact boxes, and the occupied cells of maps. */
export interface Scenery {
  boxes: Box[];
  trees: Octree[];
}

/** The last maps read. A mission is checked at every edit, and that must not hold up a live run's commands. */
const recent: { bytes: Buffer; tree: Octree }[] = [];

/** A map file's occupied cells. The tree is shared, and must not be changed. */
export function readMapFile(file: string): Octree {
  if (extname(file).toLowerCase() !== '.bt') throw new InputError(`${file}: only OctoMap .bt maps can be read`);
  const bytes = readBytes(file, LARGEST_MAP_FILE);
  const known = recent.find((each) => each.bytes.equals(bytes));
  if (known) return known.tree;
  recent.splice(1, Infinity);
  recent.unshift({ bytes, tree: readBt(bytes, file, true) });
  return recent[0].tree;
}

/** Loads a mission's `prior` or `world`. */
function loadScenery({ boxes, file }: Mission['prior']): Scenery {
  return { boxes, trees: file === undefined ? [] : [readMapFile(file)] };
}

export function loadPrior({ prior }: Pick<Mission, 'prior'>): Obstacles {
  const { boxes, trees } = loadScenery(prior);
  return knownObstacles(boxes, trees);
}

/** All that the simulator holds. */
export function loadWorld({ prior, world }: Mission): Scenery {
  const [known, hidden] = [loadScenery(prior), loadScenery(world)];
  return { boxes: [...known.boxes, ...hidden.boxes], trees: [...known.trees, ...hidden.trees] };
}
