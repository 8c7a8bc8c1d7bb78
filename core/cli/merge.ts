import type { Command } from 'commander';
import { z } from 'zod';
import { readBytes } from '../formats/files.ts';
import { decodeText } from '../formats/text.ts';
import { InputError } from '../mission/input-error.ts';
import { mergeShards, type Shard } from '../run/rehearsal-summary.ts';
import type { CommonOptions } from './output.ts';
import { printRehearsal } from './rehearse.ts';

const shardSchema = z.object({
  campaign: z.object({ mission: z.string(), first_seed: z.int(), runs: z.int() }),
  wall_s: z.number(),
  results: z.array(
    z.object({
      seed: z.int(),
      outcome: z.enum(['reached', 'partial', 'collided', 'returned', 'stopped', 'timeout']),
      reason: z.string().optional(),
      mission_risk: z.number().optional(),
      coverage: z.number().optional(),
      inside_goal: z.boolean(),
      duration_s: z.number(),
      risk_unknown: z.string().optional(),
      guarded: z.boolean().optional(),
    }),
  ),
});

export function addMerge(program: Command): void {
  program
    .command('merge <files...>')
    .description('join the --json output of the shards of a rehearsal')
    .action((files: string[], _, command: Command) =>
      printRehearsal(mergeShards(files.flatMap(readShards)), command.optsWithGlobals<CommonOptions>()),
    );
}

function readShards(file: string): Shard[] {
  const lines = decodeText(readBytes(file, 256 * 2 ** 20)).split('\n');
  if (lines.every((line) => line.trim() === '')) throw new InputError(`${file}: is empty; its job may have failed`);
  return lines.flatMap((line, i) => {
    const source = `${file}: line ${i + 1}`;
    try {
      return line.trim() === '' ? [] : [{ ...shardSchema.parse(JSON.parse(line)), source }];
    } catch {
      throw new InputError(`${source}: it is not the output of "searoom rehearse --json"`);
    }
  });
}
