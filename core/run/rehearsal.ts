import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { loadWorld } from '../formats/scenery.ts';
import type { StickRow } from '../formats/stick-file.ts';
import type { Mission } from '../mission/schema.ts';
import { threadPool } from '../package/thread-pool.ts';
import { checkSimulatedLink, type SimulatedLink } from '../sim/lockstep-vehicle.ts';
import { summarise, type RehearsalSummary, type RehearsedRun } from './rehearsal-summary.ts';

/** Of a thread's heap, the part for objects that are new. */
const YOUNG_HEAP_MB = 48;

export interface TrackedRun extends RehearsedRun {
  /** The true track, thinned. */
  track: Vec3[];
}

/** What a rehearsal can be told of the real link. */
export type RehearsedLink = Pick<SimulatedLink, 'command' | 'delay' | 'response' | 'slide'>;

export interface RehearsalOptions extends RehearsedLink {
  runs: number;
  /** Recorded sticks that fly in place of the goals. */
  pilot?: StickRow[];
  /** The first seed. */
  seed: number;
  /** Fly only every `count`th run, from the `index`th (1 for the first). */
  shard?: { index: number; count: number };
  /** Threads; by default one a core. */
  jobs?: number;
  onRun?: (run: TrackedRun, done: number, total: number) => void;
  /** Ends the rehearsal early, with the runs so far. */
  signal?: AbortSignal;
}

/** Flies seeded closed-loop runs of a mission on all cores. */
export async function rehearse(mission: Mission, options: RehearsalOptions): Promise<RehearsalSummary> {
  const { runs, seed, shard = { index: 1, count: 1 }, jobs = availableParallelism(), signal } = options;
  const began = performance.now();
  // A bad map file is reported here, once, rather than by every thread.
  loadWorld(mission);
  const link = {
    command: options.command ?? 'trajectory',
    delay: options.delay ?? 0,
    ...(options.response && { response: options.response }),
    ...(options.pilot && { pilot: options.pilot }),
    ...(options.slide && { slide: options.slide }),
  };
  checkSimulatedLink(mission, link);
  const isPlain = link.command === 'trajectory' && link.delay === 0 && !link.pilot;
  const campaign = { mission: digestOf(isPlain ? mission : { mission, link }), first_seed: seed, runs };
  const seeds = Array.from({ length: runs }, (_, i) => seed + i).filter((_, i) => i % shard.count === shard.index - 1);
  const results: TrackedRun[] = [];
  const pool = threadPool('rehearsal-worker', import.meta.url, {
    maxThreads: jobs,
    workerData: mission,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  });
  const queue = seeds.values();
  const work = async (): Promise<void> => {
    for (const next of queue) {
      const run = (await pool.run({ seed: next, link }, { signal })) as TrackedRun;
      results.push({ ...run, track: [] });
      options.onRun?.(run, results.length, seeds.length);
    }
  };
  try {
    await Promise.all(seeds.slice(0, jobs).map(work));
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await pool.destroy();
  }
  return summarise(campaign, results, (performance.now() - began) / 1000);
}

/** Map files count by their content, since their paths differ between machines. */
function digestOf(mission: object): string {
  const hash = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex').slice(0, 16);
  return hash(
    JSON.stringify(mission, (key, value: unknown) =>
      key === 'file' && value ? hash(readFileSync(value as string)) : value,
    ),
  );
}
