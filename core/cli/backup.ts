import type { Command } from 'commander';
import { makeWhole, refuseToOverwrite } from '../formats/write-whole.ts';
import { usingStore } from '../store/store.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

export function addBackup(program: Command): void {
  program
    .command('backup <file>')
    .description('copy the database with its maps, even while it is in use')
    .action(async (file: string, _, command: Command) => {
      const options = command.optsWithGlobals<CommonOptions>();
      refuseToOverwrite(file, undefined, 'choose another name');
      await usingStore(options.db, (store) => makeWhole(file, (partial) => store.backUp(partial)));
      if (options.json) printJson({ file });
      else printTable([['file', file]]);
    });
}
