import type { Command } from 'commander';
import { usingStore } from '../store/store.ts';
import { runId } from './options.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

export function addDelete(program: Command): void {
  program
    .command('delete <runs...>')
    .description('delete runs for good, and give their space back')
    .action(async (given: string[], _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions>();
      const deleted = [...new Set(given.map(runId))];
      await usingStore(options.db, async ({ runs }) => {
        // A mistyped number deletes nothing.
        for (const run of deleted) runs.require(run);
        for (const run of deleted) await runs.delete(run);
      });
      if (options.json) printJson({ deleted });
      else printTable([['deleted', deleted.join(', ')]]);
    });
}
