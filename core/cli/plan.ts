import { Option, type Command } from 'commander';
import { describeMisses } from '../autonomy/coverage/coverage.ts';
import { PlanningContext } from '../autonomy/planning/planning-context.ts';
import { planOnPrior } from '../autonomy/planning/preflight.ts';
import { STRATEGY_NAMES, type StrategyName } from '../autonomy/planning/tube.ts';
import { warmUp } from '../autonomy/planning/warm-up.ts';
import { readMission } from '../formats/mission-file.ts';
import { writeQgcPlan } from '../formats/plans/qgc-plan.ts';
import { loadPrior } from '../formats/scenery.ts';
import { refuseToOverwrite, writeWhole } from '../formats/write-whole.ts';
import { describeLevelFlight } from '../link/mavlink/level-flight.ts';
import { InputError } from '../mission/input-error.ts';
import type { Geographic } from '../mission/local-frame.ts';
import { taskOf } from '../mission/task-of.ts';
import { RISK_LEAVES_OUT } from '../review/risk-scope.ts';
import { missionOver, plannedLinkOption } from './mission-over.ts';
import { originOption, positiveNumber, seedOption, wholeNumber } from './options.ts';
import { EXIT, printJson, printLeftOut, printTable, printWarning, Progress, type CommonOptions } from './output.ts';

type Options = CommonOptions & {
  seed: number;
  runs: number;
  budget?: number;
  strategy?: StrategyName;
  link?: string;
  out?: string;
  force?: boolean;
  origin?: Geographic;
};

const now = (): number => performance.now() / 1000;

export function addPlan(program: Command): void {
  program
    .command('plan <mission>')
    .description('plan from the start on the prior')
    .addOption(seedOption())
    .option('--runs <n>', 'plans to make, with seeds counting up', wholeNumber(1), 1)
    .option('--budget <s>', 'wall-clock seconds for each; without it, a fixed amount of work', positiveNumber)
    .addOption(new Option('--strategy <name>', 'where the tree samples').choices(STRATEGY_NAMES))
    .addOption(plannedLinkOption())
    .option('--out <file>', "write the first seed's route as a QGroundControl .plan")
    .addOption(originOption())
    .option('--force', 'replace that file if it exists')
    .action((file: string, _, command: Command) => plan(file, command.optsWithGlobals<Options>()));
}

function plan(file: string, options: Options): void {
  const mission = missionOver(readMission(file), options.link);
  const levelNote = options.json || options.link !== undefined ? undefined : describeLevelFlight(mission);
  if (levelNote) printWarning(`${levelNote} Give --link to plan it so.`);
  const { out } = options;
  if (out !== undefined && !/\.plan$/i.test(out)) throw new InputError(`${out}: a route is written as .plan`);
  if (out && !options.force) refuseToOverwrite(out);
  mission.origin ??= options.origin;
  mission.planner.strategy = options.strategy ?? mission.planner.strategy;
  const context = new PlanningContext(taskOf(mission), loadPrior(mission));
  context.prior.prepare(mission.bounds);
  warmUp(context.task);
  // Counted from the start of the process, so that it covers loading the code.
  const prepare = now();
  const progress = new Progress(options);
  const rows: (string | number)[][] = [['seed', 'solved', 'first (s)', 'total (s)', 'length (m)', 'whole risk', '']];
  for (let run = 0; run < options.runs; run++) {
    progress.update(run / options.runs, `${run} of ${options.runs} plans`);
    const seed = options.seed + run;
    const {
      lead,
      route,
      skipped,
      first,
      total,
      reason = skipped && `skips ${describeMisses(skipped)}`,
    } = timedPlan(context, seed, options.budget);
    if (!route || skipped) process.exitCode = EXIT.unsuccessful;
    if (route && out && run === 0)
      writeWhole(
        out,
        writeQgcPlan(
          mission,
          route.waypoints.map(({ position }) => position),
          out,
        ),
      );
    if (options.json)
      printJson({
        seed,
        solved: route !== undefined && !skipped,
        reason,
        prepare_s: prepare,
        first_solution_s: first,
        total_s: total,
        length_m: route?.length ?? null,
        trajectory_risk: route?.totalRisk ?? null,
        risk_leaves_out: RISK_LEAVES_OUT.prior,
        lead,
        trajectory: route?.waypoints ?? [],
      });
    else
      rows.push([
        seed,
        skipped ? 'partly' : route ? 'yes' : 'no',
        first?.toFixed(4) ?? '-',
        total.toFixed(3),
        route?.length.toFixed(2) ?? '-',
        route?.totalRisk.toPrecision(2) ?? '-',
        reason ?? '',
      ]);
  }
  progress.clear();
  if (options.json) return;
  printTable(rows);
  printLeftOut(RISK_LEAVES_OUT.prior);
}

function timedPlan(
  context: PlanningContext,
  seed: number,
  seconds?: number,
): ReturnType<typeof planOnPrior> & { first: number | null; total: number } {
  const began = now();
  let first: number | null = null;
  // A little of the time is kept back for writing out the trajectory.
  const budget = seconds
    ? { work: Infinity, deadline: { seconds: Math.max(seconds - 0.02, 0.93 * seconds), now } }
    : { work: context.task.planner.work };
  const result = planOnPrior(context, { seed, budget, onFirstSolution: () => (first = now() - began) });
  return { ...result, first, total: now() - began };
}
