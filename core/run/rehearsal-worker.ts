// The entry point of a rehearsal's threads. Each call flies one seed.
import { workerData } from 'piscina';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { loadPrior, loadWorld } from '../formats/scenery.ts';
import type { Mission } from '../mission/schema.ts';
import { World } from '../sim/world.ts';
import { fly, type FlightTerms } from './flight.ts';
import type { TrackedRun } from './rehearsal.ts';

const TRACK_POINTS = 80;

const mission = workerData as Mission;
const [world, prior] = [new World(loadWorld(mission)), loadPrior(mission)];

export default function ({ seed, link }: { seed: number; link: FlightTerms }): TrackedRun {
  const places: Vec3[] = [];
  const flight = fly(mission, world, prior, seed, { tick: ({ truth }) => void places.push(truth) }, link);
  return {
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
  };
}
