import { formatTime } from '../events/describe-event.ts';
import { markup, type Markup } from './markup.ts';
import type { TrackPoint } from './run-digest.ts';

/** One measure against time. Each column of the plot shows its least and greatest value, so that no peak is lost. */
export function plotFigure(
  title: string,
  track: TrackPoint[],
  measure: (point: TrackPoint) => number | null | undefined,
  limit?: number,
  growsDownward: boolean = false,
): Markup | undefined {
  const [left, width, height, duration] = [46, 286, 84, track.at(-1)?.t || 1];
  const columns = new Map<number, [number, number]>();
  for (const point of track) {
    const [value, column] = [measure(point), Math.round((width * point.t) / duration)];
    if (typeof value !== 'number') continue;
    const [low, high] = columns.get(column) ?? [value, value];
    columns.set(column, [Math.min(low, value), Math.max(high, value)]);
  }
  if (columns.size === 0) return undefined;
  const values = [...columns.values()].flat();
  const [low, high] = [Math.min(0, ...values), Math.max(limit ?? 0, ...values)];
  const y = (value: number): string =>
    (8 + (height * (growsDownward ? value - low : high - value)) / (high - low || 1)).toFixed(1);
  // The line breaks at a column in which the measure was never known.
  const stretches: string[][] = [[]];
  for (const column of new Set(track.map(({ t }) => Math.round((width * t) / duration))))
    if (!columns.has(column)) stretches.push([]);
    else stretches.at(-1)!.push(...columns.get(column)!.map((value) => `${left + column},${y(value)}`));
  const lines = stretches
    .filter((points) => points.length > 0)
    .map((points) => markup`<polyline class="line" points="${points.join(' ')}"/>`);
  const label = (value: number): Markup =>
    markup`<text text-anchor="end" x="${left - 4}" y="${Number(y(value)) + 4}">${Number(value.toPrecision(2))}</text>`;
  return markup`<figure><figcaption>${title}</figcaption><svg role="img" aria-label="${title}" viewBox="0 0 340 ${height + 26}">
<path class="axis" d="M${left} 8v${height}h${width}"/>${label(low)}${high > low ? label(high) : ''}
${limit === undefined ? '' : markup`<path class="fence" d="M${left} ${y(limit)}h${width}"/>`}${lines}
<text x="${left}" y="${height + 22}">0:00</text><text text-anchor="end" x="${left + width}" y="${height + 22}">${formatTime(duration)}</text></svg></figure>`;
}
