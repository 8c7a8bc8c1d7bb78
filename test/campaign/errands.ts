// Errands in real buildings. Their worlds are floor plans, so contact is the simulator's verdict.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The trials of an errands file, each with the seed `firstSeed` plus its place in the file. */
export function readErrands(file, firstSeed = 1) {
  return JSON.parse(readFileSync(file, 'utf8')).map(({ door, shortest_m, mission }, i) => ({
    seed: firstSeed + i,
    door,
    shortest: shortest_m,
    keys: { ...mission, world: { file: join(dirname(file), mission.world.file) } },
  }));
}
