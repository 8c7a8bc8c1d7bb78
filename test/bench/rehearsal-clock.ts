// Flies the trials on standard input with the source in the folder that is named, and prints how long they took.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const load = (path) => import(pathToFileURL(join(process.argv[2], 'core', path)));
const [{ loadPrior, loadWorld }, { missionSchema }, { fly }, { World }] = await Promise.all(
  ['formats/scenery.ts', 'mission/schema.ts', 'run/flight.ts', 'sim/world.ts'].map(load),
);

const total = { simulated: 0, wall: 0, arrived: 0 };
for (const { keys, seed } of JSON.parse(readFileSync(0, 'utf8'))) {
  const mission = missionSchema.parse(keys);
  const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];
  const began = performance.now();
  const { duration, outcome } = fly(mission, world, prior, seed);
  total.wall += (performance.now() - began) / 1000;
  total.simulated += duration;
  total.arrived += +(outcome === 'reached');
}
console.log(JSON.stringify(total));
