// The entry point of a rehearsal's threads. Each message is a seed to fly, and perhaps a link.
import { parentPort, workerData } from 'node:worker_threads';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { loadPrior, loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { World } from '../sim/world.ts';
import { fly, type FlightTerms } from './flight.ts';
import type { TrackedRun } from './rehearsal.ts';

const TRACK_POINTS = 80;

const mission = workerData as Mission;
const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];

parentPort!.on('message', (message: number | { seed: number; link?: FlightTerms }) => {
  const { seed, link } = typeof message === 'number' ? { seed: message } : message;
  const places: Vec3[] = [];
  const flight = fly(mission, world, prior, seed, { tick: ({ truth }) => void places.push(truth) }, link);
  parentPort!.postMessage({
    seed,
    outcome: flight.outcome,
    reason: flight.reason,
    mission_risk: flight.riskUnknown ? 1 : flight.spentRisk,
    coverage: flight.coverage,
    inside_goal: flight.insideGoal,
    duration_s: flight.duration,
    risk_unknown: flight.riskUnknown,
    guarded: flight.guarded,
    track: [...places.filter((_, i) => i % Math.ceil(places.length / TRACK_POINTS) === 0), flight.end],
  } satisfies TrackedRun);
});
