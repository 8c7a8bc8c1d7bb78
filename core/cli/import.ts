import type { Command } from 'commander';
import type { ImportOptions } from '../review/import-file.ts';
import { usingStore } from '../store/store.ts';
import { positiveNumber } from './options.ts';
import { printJson, printTable, printWarning, withProgress, type CommonOptions } from './output.ts';

export function addImport(program: Command): void {
  program
    .command('import <file>')
    .description('store a plan as a mission, or a log as a run')
    .option('--profile <name>', 'the vehicle: a built-in profile, or a file')
    .option('--columns <names>', "a goal list's columns in order, such as lat,lon,depth")
    .option('--resolution <m>', "the size of a log's cells; by default, the finest that fits", positiveNumber)
    .option('--max-range <m>', "cut a log's beams at this length; by default 40", positiveNumber)
    .option('--topic <name>', "the topic that gives a log's pose")
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions & ImportOptions>();
      const { importFile } = await import('../review/import-file.ts');
      const { notes, ...stored } = await usingStore(options.db, (store) =>
        withProgress(options, 'importing', (onProgress) => importFile(store, file, { ...options, onProgress })),
      );
      notes.forEach(printWarning);
      if (options.json) printJson({ ...stored, notes });
      else printTable(Object.entries(stored));
    });
}
