import type { Command } from 'commander';
import { refuseToOverwrite } from '../formats/write-whole.ts';
import type { Geographic } from '../mission/local-frame.ts';
import { companionOf, EXPORT_KINDS } from '../review/export-kinds.ts';
import { rehearse } from '../run/rehearsal.ts';
import { usingStore } from '../store/store.ts';
import { originOption, runId, wholeNumber } from './options.ts';
import { printJson, printTable, withProgress, type CommonOptions } from './output.ts';

type Options = CommonOptions & { out: string; force?: boolean; origin?: Geographic; rehearse?: number };

export function addExport(program: Command): void {
  program
    .command('export <run>')
    .description("write a run in the format that the file's ending names")
    .requiredOption('--out <file>', Object.keys(EXPORT_KINDS).join(' '))
    .addOption(originOption())
    .option('--rehearse <runs>', 'rehearse the mission first, for the report', wholeNumber(1))
    .option('--force', 'replace the file if it exists')
    .action((run: string, _, command: Command) => write(runId(run), command.optsWithGlobals<Options>()));
}

async function write(run: number, options: Options): Promise<void> {
  const { exportRun } = await import('../review/export-run.ts');
  for (const file of [options.out, companionOf(options.out)]) if (file && !options.force) refuseToOverwrite(file);
  await usingStore(options.db, async (store) => {
    const rehearsal = options.rehearse
      ? await rehearse(store.runs.require(run).mission, { runs: options.rehearse, seed: 1 })
      : undefined;
    await withProgress(options, 'exporting', (onProgress) =>
      exportRun(store, run, options.out, { ...options, rehearsal, onProgress }),
    );
  });
  if (options.json) printJson({ file: options.out });
  else printTable([['file', options.out]]);
}
