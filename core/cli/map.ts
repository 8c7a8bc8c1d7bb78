import type { Command } from 'commander';
import { buildMap, type BuildOptions } from '../formats/build-map.ts';
import { OWN_BT_HEADER, writeBt } from '../formats/octomap-bt.ts';
import { refuseToOverwrite, writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import { positiveNumber } from './options.ts';
import { printable, printJson, printTable, Progress, type CommonOptions } from './output.ts';

type Options = CommonOptions & BuildOptions & { out: string; force?: boolean };

export function addMap(program: Command): void {
  program
    .command('map <input>')
    .description('build a map from an OctoMap scan log')
    .requiredOption('--resolution <m>', 'the size of a cell', positiveNumber)
    .requiredOption('--out <file>', 'the .bt file to write')
    .option('--max-range <m>', 'cut beams at this length', positiveNumber)
    .option('--shadows', 'also gather occlusion evidence, to time it')
    .option('--force', 'replace the output file even if Searoom did not write it')
    .action((input: string, _, command: Command) => map(input, command.optsWithGlobals<Options>()));
}

async function map(input: string, options: Options): Promise<void> {
  if (!/\.bt$/i.test(options.out)) throw new InputError(`${options.out}: only OctoMap .bt maps can be written`);
  if (!options.force) refuseToOverwrite(options.out, OWN_BT_HEADER);
  const progress = new Progress(options);
  const { tree, scans, insertSeconds } = await buildMap(input, {
    ...options,
    onProgress: (share) => progress.update(share, 'mapping'),
    warn: (text) => console.error(printable(`searoom: ${text}`)),
  });
  writeWhole(options.out, writeBt(tree));
  progress.clear();
  const figures = { scans, ...tree.countCells(), insert_s: insertSeconds };
  if (options.json) printJson({ ...figures, file: options.out });
  else printTable(Object.entries({ ...figures, insert_s: insertSeconds.toFixed(3) }));
}
