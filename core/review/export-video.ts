import { writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { countUpTo } from '../autonomy/geometry/in-time.ts';
import { formatPlace } from '../autonomy/geometry/vector.ts';
import { formatTime } from '../events/describe-event.ts';
import { titleOf } from '../events/findings.ts';
import { readingsOf } from '../events/readings.ts';
import { makeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import type { Store } from '../store/store.ts';
import type { RunFrame } from '../store/video.ts';
import { writeMp4 } from '../video/mp4.ts';
import type { RunDigest } from './run-digest.ts';

/** Seconds for which each subtitle stands. */
const PERIOD = 1;

/** Writes a run's video as an MP4 on the run's own clock, with its telemetry and findings as subtitles. */
export async function exportVideo(
  store: Store,
  digest: RunDigest,
  file: string,
  onProgress?: (share: number) => void,
): Promise<void> {
  const { id, duration } = digest.summary;
  if (!store.video.has(id)) throw new InputError(`run ${id} has no video`);
  async function* groups(codec: RunFrame['codec']): AsyncGenerator<RunFrame[]> {
    for (const group of store.video.groups(id, codec)) {
      await nextTurn().then(() => onProgress?.(group[0].t / (duration || 1)));
      yield group;
    }
  }
  await store.maps.withScratch((scratch) =>
    makeWhole(file, async (partial) => {
      writeFileSync(partial, '');
      const cause = await writeMp4(store.video.codecs(id).map(groups), subRipOf(digest), { file: partial, scratch });
      if (cause) throw new InputError(`${file}: ${cause}`);
    }),
  );
}

function subRipOf({ track, findings, mission, summary }: RunDigest): string {
  const stamp = (t: number): string => new Date(1000 * t).toISOString().slice(11, 23).replace('.', ',');
  return Array.from({ length: Math.floor(summary.duration / PERIOD) + 1 }, (_, i) => {
    const t = i * PERIOD;
    const point = track[Math.max(0, countUpTo(track, t) - 1)];
    const figures = point
      ? [
          ...readingsOf(mission, point, point).map(({ label, value }) => `${label} ${value}`),
          formatPlace(point.position),
        ]
      : [];
    const pinned = findings.filter((finding) => Math.abs(finding.t - t) < 2 * PERIOD).map(titleOf);
    // SubRip would read these as styles, or as the end of the subtitle.
    const lines = [[formatTime(t), ...figures].join(' · '), ...pinned].map((line) =>
      line.replace(/[<>{}\\\p{Cc}]/gu, ' '),
    );
    return `${i + 1}\n${stamp(t)} --> ${stamp(t + PERIOD)}\n${lines.join('\n')}\n\n`;
  }).join('');
}
