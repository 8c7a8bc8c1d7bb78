import { InputError } from '../mission/input-error.ts';
import type { FlightResult } from './flight.ts';

/** One run of a rehearsal. `searoom run --seed` flies it again exactly. */
export interface RehearsedRun {
  seed: number;
  outcome: FlightResult['outcome'];
  /** Why it ended, and the risk that it booked. Neither is in a rehearsal of an earlier release. */
  reason?: string;
  mission_risk?: number;
  /** The share of its surveys and inspections that it covered, if it has any. */
  coverage?: number;
  inside_goal: boolean;
  duration_s: number;
  /** Why the risk was unknown, if an assumption was ever broken. */
  risk_unknown?: string;
  /** Set if the guard had to act. */
  guarded?: boolean;
}

/** Names a campaign, so that only its own shards are merged. */
export interface Campaign {
  /** A digest of the mission, and of the link that it was flown over. */
  mission: string;
  first_seed: number;
  runs: number;
}

export type RehearsalSummary = Record<Exclude<FlightResult['outcome'], 'partial'>, number> & {
  /** Absent from a rehearsal of an earlier release. */
  partial?: number;
  runs: number;
  inside_goal: number;
  /** Runs in which the risk was unknown at some time, and in which the guard acted. Absent from some stored in format 1. */
  risk_unknown?: number;
  guarded?: number;
  collision_free_lower_bound: number;
  reached_lower_bound: number;
  simulated_s: number;
  wall_s: number;
  campaign: Campaign;
  results: RehearsedRun[];
};

/** The one-sided 95% Clopper-Pearson bound: the chance of success at which doing this well has a chance of 5%. */
export function lowerBound(successes: number, trials: number): number {
  if (successes === 0) return 0;
  let [low, high] = [0, 1];
  for (let i = 0; i < 60; i++) {
    const p = (low + high) / 2;
    let atLeast = 0;
    for (let k = trials, logTerm = trials * Math.log(p); k >= successes; k--) {
      atLeast += Math.exp(logTerm);
      logTerm += Math.log((k * (1 - p)) / ((trials - k + 1) * p));
    }
    [low, high] = atLeast < 0.05 ? [p, high] : [low, p];
  }
  return low;
}

/** The result depends on the set of runs only, not on their order. */
export function summarise(campaign: Campaign, runs: readonly RehearsedRun[], wallSeconds: number): RehearsalSummary {
  const results = runs
    .map(({ seed, outcome, reason, mission_risk, coverage, inside_goal, duration_s, risk_unknown, guarded }) => ({
      seed,
      outcome,
      reason,
      mission_risk,
      ...(coverage !== undefined && { coverage }),
      inside_goal,
      duration_s,
      ...(risk_unknown && { risk_unknown }),
      ...(guarded && { guarded }),
    }))
    .sort((a, b) => a.seed - b.seed);
  const count = (outcome: RehearsedRun['outcome']): number => results.filter((run) => run.outcome === outcome).length;
  return {
    runs: results.length,
    reached: count('reached'),
    partial: count('partial'),
    inside_goal: results.filter((run) => run.inside_goal).length,
    collided: count('collided'),
    returned: count('returned'),
    stopped: count('stopped'),
    timeout: count('timeout'),
    risk_unknown: results.filter((run) => run.risk_unknown).length,
    guarded: results.filter((run) => run.guarded).length,
    collision_free_lower_bound: lowerBound(results.length - count('collided'), results.length),
    reached_lower_bound: lowerBound(count('reached'), results.length),
    simulated_s: Math.round(10 * results.reduce((sum, run) => sum + run.duration_s, 0)) / 10,
    wall_s: wallSeconds,
    campaign,
    results,
  };
}

export type Shard = Pick<RehearsalSummary, 'campaign' | 'results' | 'wall_s'> & { source: string };

/** What one job would have given. Its `wall_s` is that of the slowest shard. */
export function mergeShards(shards: readonly Shard[]): RehearsalSummary {
  const [{ campaign, source: first }] = shards;
  const sources = new Map<number, string>();
  for (const shard of shards) {
    if (JSON.stringify(shard.campaign) !== JSON.stringify(campaign))
      throw new InputError(`${shard.source}: it is of another mission, link, --seed or --runs than ${first}`);
    for (const { seed } of shard.results) {
      if (sources.has(seed)) throw new InputError(`${shard.source}: seed ${seed} is also in ${sources.get(seed)}`);
      if (seed < campaign.first_seed || seed >= campaign.first_seed + campaign.runs)
        throw new InputError(`${shard.source}: seed ${seed} is not part of the campaign`);
      sources.set(seed, shard.source);
    }
  }
  let missing = campaign.first_seed;
  while (sources.has(missing)) missing++;
  if (sources.size < campaign.runs)
    throw new InputError(
      `a shard is missing: there are ${sources.size} of ${campaign.runs} runs, and none has seed ${missing}`,
    );
  return summarise(
    campaign,
    shards.flatMap((shard) => shard.results),
    Math.max(...shards.map((shard) => shard.wall_s)),
  );
}
