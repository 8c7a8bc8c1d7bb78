// The entry point of a rehearsal's threads. Each message is a seed to fly.
import { parentPort, workerData } from 'node:worker_threads';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { loadPrior, loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { fly } from './flight.ts';
import type { TrackedRun } from './rehearsal.ts';
import { World } from '../sim/world.ts';

const TRACK_POINTS = 80;

const mission = workerData as Mission;
const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];

parentPort!.on('message', (seed: number) => {
  const places: Vec3[] = [];
  const { outcome, insideGoal, duration, end } = fly(mission, world, prior, seed, {
    tick: ({ truth }) => void places.push(truth),
  });
  const track = [...places.filter((_, i) => i % Math.ceil(places.length / TRACK_POINTS) === 0), end];
  parentPort!.postMessage({ seed, outcome, inside_goal: insideGoal, duration_s: duration, track } satisfies TrackedRun);
});
