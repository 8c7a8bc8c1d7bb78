import type { Command } from 'commander';
import { formatRisk } from '../events/describe-event.ts';
import { leftOutOf } from '../review/risk-scope.ts';
import type { RunSummary } from '../store/records.ts';
import { Store } from '../store/store.ts';
import { printJson, printLeftOut, printTable, type CommonOptions } from './output.ts';

export function addRuns(program: Command): void {
  program
    .command('runs')
    .description('list the stored runs')
    .action((_, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions>();
      const store = new Store(options.db);
      const runs = store.runs.list().reverse();
      store.close();
      if (options.json) runs.map(recordOf).forEach(printJson);
      else if (runs.length === 0) console.log('No runs are stored yet.');
      else printRuns(runs);
    });
}

function recordOf(run: RunSummary): object {
  return {
    run: run.id,
    mission: run.name,
    outcome: run.outcome ?? 'running',
    duration_s: run.duration,
    length_m: run.length,
    seed: run.seed,
    started: run.started,
    worst_risk: run.worstRisk,
    risk_unknown: run.riskUnknown,
    risk_leaves_out: leftOutOf(run),
  };
}

function printRuns(runs: RunSummary[]): void {
  printTable([
    ['run', 'mission', 'outcome', 'duration (s)', 'length (m)', 'started', 'worst risk'],
    ...runs.map((run) => [
      run.id,
      run.name,
      run.outcome ?? 'running',
      run.duration.toFixed(1),
      run.length.toFixed(1),
      run.started,
      run.riskUnknown ? 'unknown' : formatRisk(run.worstRisk),
    ]),
  ]);
  printLeftOut([...new Set(runs.flatMap(leftOutOf))]);
}
