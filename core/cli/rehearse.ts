import { InvalidArgumentError, type Command } from 'commander';
import { formatRisk } from '../events/describe-event.ts';
import { readMission } from '../formats/mission-file.ts';
import { readStickFile } from '../formats/stick-file.ts';
import { coverageRange, failuresOf, mostRiskBooked } from '../review/rehearsal-findings.ts';
import { RISK_LEAVES_OUT } from '../review/risk-scope.ts';
import type { RehearsalSummary, RehearsedRun } from '../run/rehearsal-summary.ts';
import { rehearse, type RehearsalOptions } from '../run/rehearsal.ts';
import { missionOver, plannedLinkOption } from './mission-over.ts';
import {
  commandOption,
  delayOption,
  pilotOption,
  responseOption,
  seedOption,
  slideOption,
  wholeNumber,
} from './options.ts';
import { EXIT, printJson, printLeftOut, printTable, printWarning, Progress, type CommonOptions } from './output.ts';

export function addRehearse(program: Command): void {
  program
    .command('rehearse <mission>')
    .description('fly many seeded simulations on all cores')
    .option('--runs <n>', 'runs in the whole campaign', wholeNumber(1, 1e6), 20)
    .addOption(seedOption())
    .addOption(commandOption())
    .addOption(delayOption())
    .addOption(responseOption())
    .addOption(slideOption())
    .addOption(plannedLinkOption())
    .addOption(pilotOption())
    .option('--shard <k/n>', 'fly only the kth of n equal parts; "merge" joins them', parseShard)
    .option('--jobs <n>', 'threads; by default one a core', wholeNumber(1, 1024))
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<
        CommonOptions & Omit<RehearsalOptions, 'pilot'> & { link?: string; pilot?: string }
      >();
      const progress = new Progress(options);
      const summary = await rehearse(missionOver(readMission(file), options.link), {
        ...options,
        pilot: options.pilot === undefined ? undefined : readStickFile(options.pilot),
        onRun: (_, done, total) => progress.update(done / total, `${done} of ${total} runs`),
      });
      progress.clear();
      printRehearsal(summary, options);
    });
}

function parseShard(text: string): RehearsalOptions['shard'] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('It must be like 3/8, counting from 1.');
}

/** A rehearsal succeeds by measuring. Its exit status is 1 only if no run at all arrived. */
export function printRehearsal(summary: RehearsalSummary, { json }: CommonOptions): void {
  if (summary.runs > 0 && summary.reached === 0) process.exitCode = EXIT.unsuccessful;
  const [booked, covered] = [mostRiskBooked(summary), coverageRange(summary)];
  if (json) return printJson({ ...summary, mission_risk: booked, risk_leaves_out: RISK_LEAVES_OUT.flight });
  const seedsOf = (isListed: (run: RehearsedRun) => unknown): string => {
    const seeds = summary.results.filter(isListed).map((run) => run.seed);
    return seeds.length === 0 ? '' : `seeds ${seeds.slice(0, 10).join(', ')}${seeds.length > 10 ? ', ...' : ''}`;
  };
  const atLeast = (bound: number): string =>
    `at least ${(Math.floor(1e4 * bound) / 100).toFixed(2)}%, with 95% confidence`;
  printTable([
    ['runs', summary.runs, `${summary.simulated_s.toFixed(0)} s simulated in ${summary.wall_s.toFixed(1)} s`],
    ['reached', summary.reached, atLeast(summary.reached_lower_bound)],
    ['truly in the goal', summary.inside_goal, ''],
    ...(['partial', 'collided', 'returned', 'stopped', 'timeout'] as const).map((outcome) => [
      outcome,
      summary[outcome] ?? 0,
      seedsOf((run) => run.outcome === outcome),
    ]),
    ...(covered ? [['covered', covered, 'the least and the most in a run']] : []),
    ['risk unknown', summary.risk_unknown ?? 0, seedsOf((run) => run.risk_unknown)],
    ['guard acted', summary.guarded ?? 0, seedsOf((run) => run.guarded)],
    ['collision-free', summary.runs - summary.collided, atLeast(summary.collision_free_lower_bound)],
    ['risk booked', booked === undefined ? 'unknown' : formatRisk(booked), 'the most in a run whose risk was known'],
  ]);
  const failures = failuresOf(summary);
  if (failures.length > 0) {
    console.log('\nWhy runs did not arrive:');
    printTable(
      failures.map(({ seeds, outcome, reason }) => [
        seedsOf(({ seed }) => seeds.includes(seed)),
        `${outcome}: ${reason}`,
      ]),
    );
  }
  printLeftOut(RISK_LEAVES_OUT.flight);
  const unknown = summary.results.find((run) => run.risk_unknown);
  if (unknown) printWarning(`the risk was unknown with seed ${unknown.seed}, since ${unknown.risk_unknown}`);
}
