import type { Command } from 'commander';
import { Store } from '../store/store.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

export function addRuns(program: Command): void {
  program
    .command('runs')
    .description('list the stored runs')
    .action((_, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions>();
      const store = new Store(options.db);
      const runs = store.runs.list().reverse();
      store.close();
      const rows = runs.map(({ id, name, outcome, duration, length, seed, started }) => ({
        run: id,
        mission: name,
        outcome: outcome ?? 'running',
        duration_s: duration,
        length_m: length,
        seed,
        started,
      }));
      if (options.json) rows.forEach(printJson);
      else if (rows.length === 0) console.log('No runs are stored yet.');
      else
        printTable([
          ['run', 'mission', 'outcome', 'duration (s)', 'length (m)', 'started'],
          ...rows.map((row) => [
            row.run,
            row.mission,
            row.outcome,
            row.duration_s.toFixed(1),
            row.length_m.toFixed(1),
            row.started,
          ]),
        ]);
    });
}
