import { emptyBox, enclose, growBox, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import { formatTime } from '../events/describe-event.ts';
import { markup, type Markup } from './markup.ts';
import type { RunDigest, TrackPoint } from './run-digest.ts';

const WIDTH = 700;
const MAX_HEIGHT = 560;
/** Cells along the longer side of the map's picture, and points of a line. */
const [MAX_CELLS, MAX_POINTS] = [600, 2000];

/** The map from above, at the heights that the vehicle flew. `known` is the prior. */
export function mapFigure({ mission, track, boxes }: RunDigest, known: Box[]): Markup {
  const flown = track.reduce((box, { position }) => enclose(box, { min: position, max: position }), emptyBox());
  const { min, max } = growBox(enclose(enclose(emptyBox(), flown), mission.bounds), 2);
  const scale = Math.min(WIDTH / (max[0] - min[0]), MAX_HEIGHT / (max[1] - min[1]));
  const at = ([x, y]: number[]): string[] =>
    [(x - min[0]) * scale, (max[1] - y) * scale].map((value) => value.toFixed(1));
  const band = growBox(flown, mission.vehicle.radius);
  const size = Math.max(mission.map.resolution / 2, Math.max(max[0] - min[0], max[1] - min[1]) / MAX_CELLS);

  /** Boxes as runs of the picture's cells, so that the file's size does not follow the map's. */
  function cells(all: Box[]): string {
    const [columns, rows] = [0, 1].map((axis) => Math.ceil((max[axis] - min[axis]) / size));
    const grid = new Uint8Array(columns * rows);
    for (const box of all.filter((each) => each.max[2] >= band.min[2] && each.min[2] <= band.max[2])) {
      const [west, south] = [0, 1].map((axis) => Math.max(0, Math.floor((box.min[axis] - min[axis]) / size + 0.25)));
      const [east, north] = [columns, rows].map((most, axis) =>
        Math.min(most, Math.ceil((box.max[axis] - min[axis]) / size - 0.25)),
      );
      for (let row = south; row < north && west < east; row++) grid.fill(1, row * columns + west, row * columns + east);
    }
    const runs: string[] = [];
    for (let row = 0; row < rows; row++)
      for (const { index, 0: run } of grid
        .subarray(row * columns, (row + 1) * columns)
        .join('')
        .matchAll(/1+/g))
        runs.push(`M${index} ${rows - row}h${run.length}v-1h-${run.length}`);
    return runs.join('');
  }

  const line = (places: (Vec3 | number[])[]): string =>
    places
      .filter((_, i) => i % Math.ceil(places.length / MAX_POINTS) === 0 || i === places.length - 1)
      .map((place) => at(place).join())
      .join(' ');
  const [width, height] = at([max[0], min[1]]).map(Number);
  const [[west, south], [east, north]] = [mission.bounds.min, mission.bounds.max];
  const bar = 10 ** Math.floor(Math.log10((max[0] - min[0]) / 3));
  const lift = height - Math.ceil((max[1] - min[1]) / size) * size * scale;
  const dot = (place: Vec3, radius: number, kind: string): Markup =>
    markup`<circle class="${kind}" cx="${at(place)[0]}" cy="${at(place)[1]}" r="${Math.max(3, radius * scale)}"/>`;
  return markup`<svg role="img" aria-label="The map and the track" width="${width}" viewBox="0 0 ${width} ${height + 22}">
<g transform="translate(0 ${lift}) scale(${size * scale})" shape-rendering="crispEdges"><path fill="#b9bec4" d="${cells(known)}"/><path fill="#1c2b3a" d="${cells(boxes)}"/></g>
<polygon class="fence" points="${line([
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ])}"/>
${mission.keep_out.map(({ polygon }) => markup`<polygon class="zone" points="${line(polygon)}"/>`)}
${mission.goals.map(({ position, radius }) => dot(position, radius, 'goal'))}
<polyline class="line" points="${line(track.map(({ position }) => position))}"/>${dot(mission.start.position, 0, 'start')}
<path class="axis" d="M1 ${height + 8}v6h${bar * scale}v-6"/><text x="${bar * scale + 8}" y="${height + 16}">${bar} m; north is up</text></svg>`;
}

/** One measure against time. Each column of the plot shows its least and greatest value, so that no peak is lost. */
export function plotFigure(
  title: string,
  track: TrackPoint[],
  measure: (point: TrackPoint) => number | null | undefined,
  limit?: number,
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
  const y = (value: number): string => (8 + (height * (high - value)) / (high - low || 1)).toFixed(1);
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
