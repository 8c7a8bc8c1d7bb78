import { statSync } from 'node:fs';
import type { Box } from '../autonomy/geometry/vector.ts';
import { knownObstacles, type Obstacles } from '../autonomy/mapping/obstacles.ts';
import type { VoxelBlockMap } from '../autonomy/mapping/voxel-block-map.ts';
import { mapOptionsOf, type Setting } from '../mission/map-keys.ts';
import type { Mission } from '../mission/schema.ts';
import { AccountLines, type Account } from './account.ts';
import { readMap } from './maps/read-map.ts';
import type { MapOptions } from './maps/source.ts';
import { describeFileError } from './files.ts';

/** Solid things: exact boxes, and the occupied cells of maps. */
export interface Scenery {
  boxes: Box[];
  trees: VoxelBlockMap[];
}

/** The last maps read, since a mission is checked at every edit. */
const recent: { key: string; tree: VoxelBlockMap; account: AccountLines }[] = [];
/** These name other files, which may have changed alone. */
const HAS_PARTS = /\.(ya?ml|gltf)$/i;
const PARTS_TRUSTED_MS = 10_000;

/** A map file's occupied cells. The tree is shared, and must not be changed. */
export function readMapFile(file: string, options: MapOptions = {}): VoxelBlockMap {
  const key = JSON.stringify([
    file,
    versionOf(file),
    options,
    HAS_PARTS.test(file) && Math.floor(Date.now() / PARTS_TRUSTED_MS),
  ]);
  let known = recent.find((each) => each.key === key);
  if (!known) {
    const account = new AccountLines();
    recent.splice(1, Infinity);
    recent.unshift((known = { key, tree: readMap(file, { ...options, ...account }, true), account }));
  }
  const { notes, used } = known.account.lines;
  notes.forEach((text) => options.warn?.(text));
  used.forEach((text) => options.onUsed?.(text));
  return known.tree;
}

/** Tells what was used of the map files that a mission names, and what was assumed or left out. */
export function accountForScenery(mission: Mission, { warn, onUsed }: Account): void {
  for (const part of [mission.prior, mission.world])
    if (part.file !== undefined) readMapFile(part.file, { ...mapOptionsOf(part, mission), warn, onUsed });
}

function versionOf(file: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(file, { bigint: true });
    return [ino, size, ctimeNs].join();
  } catch (error) {
    throw describeFileError(file, error);
  }
}

function loadScenery(part: Mission['prior'], setting: Setting): Scenery {
  return {
    boxes: part.boxes,
    trees: part.file === undefined ? [] : [readMapFile(part.file, mapOptionsOf(part, setting))],
  };
}

export function loadPrior(mission: Pick<Mission, 'prior'> & Setting): Obstacles {
  const { boxes, trees } = loadScenery(mission.prior, mission);
  return knownObstacles(boxes, trees);
}

/** All that the simulator holds. */
export function loadWorld(mission: Mission): Scenery {
  const [known, hidden] = [loadScenery(mission.prior, mission), loadScenery(mission.world, mission)];
  return { boxes: [...known.boxes, ...hidden.boxes], trees: [...known.trees, ...hidden.trees] };
}
