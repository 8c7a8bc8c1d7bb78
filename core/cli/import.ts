import { Option, type Command } from 'commander';
import { existsSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { AREA_ROLES } from '../formats/plans/route.ts';
import { InputError } from '../mission/input-error.ts';
import type { ImportOptions } from '../review/import-file.ts';
import { usingStore } from '../store/store.ts';
import { crsOption, positiveNumber, systemOption } from './options.ts';
import { printAccount, printJson, printTable, withProgress, type CommonOptions } from './output.ts';

export function addImport(program: Command): void {
  program
    .command('import <file>')
    .description('store a plan as a mission, or a log as a run')
    .option('--profile <name>', 'the vehicle: a built-in profile, or a file')
    .option('--columns <names>', "a goal list's columns in order, such as lat,lon,depth")
    .option('--resolution <m>', "the size of a log's cells; by default, the finest that fits", positiveNumber)
    .option('--max-range <m>', "cut a log's beams at this length; by default 40", positiveNumber)
    .option('--topic <name>', "the topic that gives a log's pose")
    .option('--localise', "correct a log's poses by matching its scans")
    .addOption(systemOption())
    .addOption(crsOption())
    .option('--into <mission>', "add the file's fences and zones to this mission: its number, name or file")
    .addOption(new Option('--areas <role>', "what the file's areas are, if it does not say").choices(AREA_ROLES))
    .option('--out <file>', 'write the mission to this .yaml file as well')
    .option('--force', 'replace that file if it exists')
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions & ImportOptions & { force?: boolean }>();
      if (options.out !== undefined && !options.force && existsSync(options.out))
        throw new InputError(`${options.out}: it exists already; --force replaces it`);
      // With memory to spare, V8 lets its heap grow to four times what is in use before it collects.
      setFlagsFromString('--heap-growing-percent=30');
      const { importFile } = await import('../review/import-file.ts');
      const { notes, used, ...stored } = await usingStore(options.db, (store) =>
        withProgress(options, 'importing', (onProgress) => importFile(store, file, { ...options, onProgress })),
      );
      printAccount({ notes, used }, options);
      if (options.json) printJson({ ...stored, notes, used });
      else printTable(Object.entries(stored));
    });
}
