import { emptyBox, enclose, growBox } from '../autonomy/geometry/vector.ts';
import { mediumOf } from '../mission/medium.ts';
import { markup, type Markup } from './markup.ts';
import { polylineOf, type Mark } from './report-map.ts';
import type { RunDigest } from './run-digest.ts';

/** Pixels of an elevation: left of it, above it, its width, and its height. */
export const [LEFT, TOP, WIDTH, HEIGHT] = [46, 8, 640, 130];
const LABEL = { width: 26, height: 12 };
/** Metres round the track and the marks. */
const MARGIN = 1;

/** An elevation's two axes, for these metres across and up, and where a place lies on it. */
export function elevationAxes(
  { mission }: RunDigest,
  [from, to]: number[],
  [low, high]: number[],
): { axes: Markup; x: (along: number) => number; y: (z: number) => number; upright: 'depth' | 'height' } {
  const isDeep = mediumOf(mission) === 'underwater';
  const x = (along: number): number => LEFT + (WIDTH * (along - from)) / (to - from);
  const y = (z: number): number => TOP + (HEIGHT * (high - z)) / (high - low);
  const tenth = (to - from) / 10;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(tenth)))
    .find((each) => each >= tenth)!;
  const first = Math.ceil(from / step);
  const ticks = Array.from({ length: Math.floor(to / step + 1e-3) + 1 - first }, (_, i) =>
    Number(((first + i) * step).toPrecision(6)),
  ).map(
    (along) =>
      markup`<path class="axis" d="M${x(along).toFixed(1)} ${HEIGHT + TOP}v4"/><text text-anchor="middle" x="${x(along).toFixed(1)}" y="${HEIGHT + 23}">${along}</text>`,
  );
  const heights = [low, (low + high) / 2, high].map(
    (z) =>
      markup`<text text-anchor="end" x="${LEFT - 4}" y="${(y(z) + 4).toFixed(1)}">${Number((isDeep ? -z : z).toFixed(1))} m</text>`,
  );
  const axes = markup`<path class="axis" d="M${LEFT} ${TOP}v${HEIGHT}h${WIDTH}"/>${ticks}${heights}`;
  return { axes, x, y, upright: isDeep ? 'depth' : 'height' };
}

/** Marks at these pixels, each with its label below it. A label that would cover another goes a line lower. */
export function elevationMarks(marks: { x: number; y: number; text: string }[]): Markup[] {
  const labels: typeof marks = [];
  for (const mark of marks) {
    const label = { ...mark, y: mark.y + 1.5 * LABEL.height };
    const isCovered = (): boolean =>
      labels.some(({ x, y }) => Math.abs(x - label.x) < LABEL.width && Math.abs(y - label.y) < LABEL.height);
    while (isCovered() && label.y < HEIGHT) label.y += LABEL.height;
    labels.push(label);
  }
  return [
    ...marks.map(
      ({ x, y }, i) =>
        markup`<path class="axis" d="M${x.toFixed(1)} ${y.toFixed(1)}V${(labels[i].y - 6).toFixed(1)}"/><circle class="pin" cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3.5"/>`,
    ),
    ...labels.map(
      ({ x, y, text }) =>
        markup`<text class="mark" text-anchor="middle" x="${x.toFixed(1)}" y="${y.toFixed(1)}">${text}</text>`,
    ),
  ];
}

/** The track and `marks` in elevation, along the longer side of the work. */
export function sideFigure(digest: RunDigest, marks: Mark[]): Markup {
  const { track } = digest;
  const { min, max } = growBox(
    [...track, ...marks].reduce((box, { position }) => enclose(box, { min: position, max: position }), emptyBox()),
    MARGIN,
  );
  const axis = max[0] - min[0] >= max[1] - min[1] ? 0 : 1;
  const { axes, x, y, upright } = elevationAxes(digest, [min[axis], max[axis]], [min[2], max[2]]);
  const points = polylineOf(
    track.map(({ position }) => position),
    (place) => [x(place[axis]).toFixed(1), y(place[2]).toFixed(1)],
  );
  return markup`<figure><svg role="img" aria-label="The findings in elevation" viewBox="0 0 700 ${HEIGHT + 28}">
${axes}<polyline class="line" points="${points}"/>${elevationMarks(marks.map(({ position, text }) => ({ x: x(position[axis]), y: y(position[2]), text })))}</svg>
<figcaption>The findings and the track in elevation, seen from the ${axis === 0 ? 'south' : 'east'}. Metres ${axis === 0 ? 'east' : 'north'}, and ${upright}.</figcaption></figure>\n`;
}
