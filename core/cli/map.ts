import { InvalidArgumentError, Option, type Command } from 'commander';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Box } from '../autonomy/geometry/vector.ts';
import { AccountLines } from '../formats/account.ts';
import type { BuildOptions } from '../formats/build-map.ts';
import { readMap } from '../formats/maps/read-map.ts';
import type { MapOptions } from '../formats/maps/source.ts';
import { mapWriterFor, sigmaComment, sigmaOfMapFile } from '../formats/maps/write-map.ts';
import { OWN_BT_HEADER } from '../formats/octomap-bt.ts';
import { refuseToOverwrite, writeWhole } from '../formats/write-whole.ts';
import type { mapLog } from '../logs/map-log.ts';
import { InputError } from '../mission/input-error.ts';
import { UNITS, UP_AXES } from '../mission/map-keys.ts';
import { crsOption, numbers, originOption, positiveNumber, systemOption } from './options.ts';
import { printAccount, printJson, printTable, withProgress, type CommonOptions } from './output.ts';

type Options = CommonOptions &
  Partial<BuildOptions> &
  MapOptions & { out: string; force?: boolean; localise?: boolean };

export function addMap(program: Command): void {
  program
    .command('map <input>')
    .description('build a map from a log, or convert a map, cloud, mesh or soundings')
    .option('--resolution <m>', 'the size of a cell; a map keeps its own by default', positiveNumber)
    .requiredOption('--out <file>', 'the .bt or .ply file to write')
    .option('--max-range <m>', 'cut beams at this length', positiveNumber)
    .option('--topic <name>', "the topic that gives a log's pose")
    .option('--localise', "correct a log's poses by matching its scans")
    .addOption(new Option('--unit <name>', "a cloud's or mesh's unit").choices(Object.keys(UNITS)))
    .addOption(new Option('--up <axis>', 'its up axis').choices(UP_AXES))
    .option('--offset <x,y,z>', 'metres to move it by', numbers(3))
    .option('--z <low,high>', 'the heights that a flat map fills', numbers(2))
    .option('--columns <names>', 'the columns of soundings in order, such as x,y,depth')
    .addOption(originOption())
    .addOption(crsOption())
    .option('--bounds <x,y,z,x,y,z>', 'keep only what lies between these two corners', boxOf)
    .addOption(systemOption())
    .option('--shadows', 'also gather occlusion evidence, to time it')
    .option('--force', 'replace the output file even if this command did not write it')
    .action((input: string, _, command: Command) => map(input, command.optsWithGlobals<Options>()));
}

function boxOf(text: string): Box {
  const [x, y, z, ...max] = numbers(6)(text);
  if (x < max[0] && y < max[1] && z < max[2]) return { min: [x, y, z], max: [max[0], max[1], max[2]] };
  throw new InvalidArgumentError('The lowest corner comes first.');
}

async function map(input: string, options: Options): Promise<void> {
  const write = mapWriterFor(options.out);
  // A run's exported map has a comment where this has its id, so it is never replaced unasked.
  if (!options.force) refuseToOverwrite(options.out, `${OWN_BT_HEADER}id`);
  const account = new AccountLines();
  const { tree, scans, insertSeconds } = await withProgress(options, 'mapping', (onProgress) =>
    cellsOf(input, { ...options, ...account, onProgress }),
  );
  const sigma = scans > 0 ? undefined : sigmaOfMapFile(input);
  writeWhole(options.out, write(tree, sigma ? [sigmaComment(sigma)] : []));
  printAccount(account.lines, options);
  const figures = { scans, ...tree.countCells(), insert_s: insertSeconds };
  if (options.json) printJson({ ...figures, file: options.out, ...account.lines });
  else printTable(Object.entries({ ...figures, insert_s: insertSeconds.toFixed(3) }));
}

async function cellsOf(input: string, options: Options): ReturnType<typeof mapLog> {
  const { resolution } = options;
  const kind = (await import('../logs/open-log.ts')).logKindOf(input);
  if (!kind) {
    if (options.localise) throw new InputError(`${input}: it is a map already, and --localise is for a log`);
    const began = performance.now();
    const [tree, insertSeconds] = [
      readMap(input, { ...options, mayRecentre: true }),
      (performance.now() - began) / 1000,
    ];
    // Lets a Ctrl+C that came meanwhile take effect.
    await nextTurn().then(() => options.onProgress?.(1));
    return { tree, scans: 0, insertSeconds };
  }
  if (options.bounds) throw new InputError(`${input}: it is a log, and --bounds is for a cloud, a mesh or a grid`);
  if (resolution === undefined) throw new InputError(`${input}: a log needs a --resolution`);
  return (await import('../logs/map-log.ts')).mapLog(input, kind, { ...options, resolution });
}
