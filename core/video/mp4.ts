import { pipeline } from 'node:stream/promises';
import { InputError } from '../mission/input-error.ts';
import type { RunFrame } from '../store/video.ts';
import { runFfmpeg } from './ffmpeg.ts';

/** Ticks a second of the times that ffmpeg is given. */
const TICKS = 90_000;
const FOURCC: Record<RunFrame['codec'], string> = { h264: 'H264', jpeg: 'MJPG', png: 'MPNG' };
/** Seconds within which a camera's own times are believed to belong to one stretch. */
const LONGEST_GROUP = 60;

/**
 * Writes `groups`, each a key frame and the frames that depend on it, as an MP4 with subtitles from a SubRip file. The pictures
 * are not encoded again. They go to ffmpeg as IVF, the simplest container that keeps their times. Returns why it failed, if it did.
 */
export async function writeMp4(
  groups: AsyncIterable<RunFrame[]>,
  subtitles: string,
  file: string,
): Promise<string | undefined> {
  // prettier-ignore
  const { child, ended } = runFfmpeg([
    '-f', 'ivf', '-i', 'pipe:0', '-f', 'srt', '-i', `file:${subtitles}`, '-map', '0:v', '-map', '1:s', '-copyts', '-copyinkf', '-c:v', 'copy', '-c:s', 'mov_text',
    '-movflags', '+faststart', '-f', 'mp4', '-y', `file:${file}`,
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
  let [codec, from] = [undefined as RunFrame['codec'] | undefined, 0];
  for await (const group of groups) {
    if (!codec) yield headerOf((codec = group[0].codec));
    if (group[0].codec !== codec) throw new InputError('its video changes its codec, and an MP4 can hold only one');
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
