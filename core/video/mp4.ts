import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { RunFrame } from '../store/video.ts';
import { runFfmpeg } from './ffmpeg.ts';

/** Ticks a second of the times that ffmpeg is given. */
const TICKS = 90_000;
const FOURCC: Record<RunFrame['codec'], string> = { h264: 'H264', jpeg: 'MJPG', png: 'MPNG' };
/** Seconds within which a camera's own times are believed to belong to one stretch. */
const LONGEST_GROUP = 60;

/**
 * Writes an MP4 with a track for each of `tracks`, and subtitles from SubRip text. A track is groups of one codec, each a key
 * frame and the frames that depend on it. The pictures are not encoded again. They go to ffmpeg as IVF, the simplest container
 * that keeps their times: the first track by a pipe, and the rest through `scratch`. Returns why it failed, if it did.
 */
export async function writeMp4(
  [groups, ...others]: AsyncIterable<RunFrame[]>[],
  subRip: string,
  { file, scratch }: Record<'file' | 'scratch', string>,
): Promise<string | undefined> {
  const inputs = [...others.map((_, i) => join(scratch, `${i}.ivf`)), join(scratch, 'telemetry.srt')];
  for (const [i, track] of others.entries()) await writeFile(inputs[i], ivfOf(track));
  await writeFile(inputs.at(-1)!, subRip);
  // prettier-ignore
  const { child, ended } = runFfmpeg([
    '-f', 'ivf', '-i', 'pipe:0', ...inputs.flatMap((input) => ['-i', `file:${input}`]), '-map', '0', ...inputs.flatMap((_, i) => ['-map', `${i + 1}`]),
    '-copyts', '-copyinkf', '-c:v', 'copy', '-c:s', 'mov_text', '-movflags', '+faststart', '-f', 'mp4', '-y', `file:${file}`,
  ]);
  try {
    await pipeline(ivfOf(groups), child.stdin!);
  } catch (error) {
    // A broken pipe only shows that ffmpeg has failed.
    if (!/^(EPIPE|EOF|ERR_STREAM_)/.test((error as NodeJS.ErrnoException).code ?? '')) {
      child.kill('SIGKILL');
      await ended;
      throw error;
    }
  }
  return ended;
}

async function* ivfOf(groups: AsyncIterable<RunFrame[]>): AsyncGenerator<Uint8Array> {
  let from = 0;
  for await (const group of groups) {
    if (from === 0) yield headerOf(group[0].codec);
    const ticks = ticksOf(group, from);
    from = Math.max(...ticks) + 1;
    for (const [i, { data }] of group.entries()) {
      const header = Buffer.alloc(12);
      header.writeUInt32LE(data.length);
      header.writeBigUInt64LE(BigInt(ticks[i]), 4);
      yield Buffer.concat([header, data]);
    }
  }
}

function headerOf(codec: RunFrame['codec']): Buffer {
  const header = Buffer.alloc(32);
  header.write('DKIF');
  header.writeUInt16LE(header.length, 6);
  header.write(FOURCC[codec], 8);
  header.writeUInt32LE(TICKS, 16);
  header.writeUInt32LE(1, 20);
  return header;
}

/**
 * When each frame is shown, from tick `from` on. The group spans the time over which it arrived. Within that, the camera's
 * own times give the order, and a pace with none of the network's jitter.
 */
function ticksOf(group: RunFrame[], from: number): number[] {
  const own = group.map(({ pts }) => pts);
  const [first, span] = [Math.min(...own), Math.max(...own) - Math.min(...own)];
  const [begins, ends] = [Math.max(from, group[0].t * TICKS), group.at(-1)!.t * TICKS];
  const shown = [...group.keys()].sort((a, b) => own[a] - own[b]);
  const ticks: number[] = [];
  for (const [rank, i] of shown.entries()) {
    const share = span > 0 && span < LONGEST_GROUP ? (own[i] - first) / span : rank / group.length;
    ticks[i] = Math.round(begins + share * Math.max(0, ends - begins)) + rank;
  }
  return ticks;
}
