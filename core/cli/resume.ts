import type { Command } from 'commander';
import { writeMissionBesideMaps } from '../formats/mission-archive.ts';
import { refuseToOverwrite } from '../formats/write-whole.ts';
import { restOfRun } from '../review/resume.ts';
import { usingStore } from '../store/store.ts';
import { runId } from './options.ts';
import { printJson, printTable, type CommonOptions } from './output.ts';

type Options = CommonOptions & { out: string; force?: boolean };

export function addResume(program: Command): void {
  program
    .command('resume <run>')
    .description('write what a run left undone as a mission')
    .requiredOption('--out <file>', 'the mission, as .yaml')
    .option('--force', 'replace the file if it exists')
    .action((run: string, _, command: Command) => write(runId(run), command.optsWithGlobals<Options>()));
}

async function write(run: number, { db, out, force, json }: Options): Promise<void> {
  if (!force) refuseToOverwrite(out);
  await usingStore(db, ({ runs, maps }) => writeMissionBesideMaps(out, restOfRun(runs, run), (map) => maps.owns(map)));
  if (json) printJson({ file: out });
  else printTable([['file', out]]);
}
