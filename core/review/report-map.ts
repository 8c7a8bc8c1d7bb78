import { emptyBox, enclose, growBox, type Box, type Vec3 } from '../autonomy/geometry/vector.ts';
import {
  COVERAGE_STATES,
  patchesOf,
  patchesOfCells,
  pathOf,
  placesAlong,
  stretchesOf,
} from '../events/coverage-shapes.ts';
import { routeRows } from '../mission/route-rows.ts';
import { isTask } from '../mission/task-goals.ts';
import { FloorPlan, FREE, KNOWN, SENSED } from './floor-plan.ts';
import { markup, type Markup } from './markup.ts';
import type { RunDigest } from './run-digest.ts';

const [WIDTH, MAX_HEIGHT] = [700, 500];
/** Cells along the longer side of the map's picture, points of a line, and marks of one kind. */
const [MAX_CELLS, MAX_POINTS, MAX_MARKS] = [600, 2000, 100];
/** Metres round all that is shown. */
const MARGIN = 3;

/** A place that the report's text refers to. */
export interface Mark {
  position: Vec3;
  text: string;
}

/** The points of an SVG line through `places`, thinned if they are many. `at` gives a place's pixels. */
export function polylineOf(places: number[][], at: (place: number[]) => string[]): string {
  return places
    .filter((_, i) => i % Math.ceil(places.length / MAX_POINTS) === 0 || i === places.length - 1)
    .map((place) => at(place).join())
    .join(' ');
}

/** The region of the work: the track, the goals and the tasks, and what the vehicle could see from there within the geofence. */
function regionOf({ mission, track, work, isOnlyPiloted }: RunDigest): Box {
  const { start, bounds, vehicle } = mission;
  const { goals, surveys = [] } = isOnlyPiloted ? { goals: [] } : mission;
  const places = [
    ...[start, ...goals, ...track].map(({ position }) => position),
    ...[...surveys.flatMap(({ polygon }) => polygon), ...goals.flatMap(({ inspect }) => inspect?.line ?? [])].map(
      ([x, y]): Vec3 => [x, y, 0],
    ),
    ...work.tasks.flatMap(({ picture }) => picture.edge),
  ];
  const worked = places.reduce((box, place) => enclose(box, { min: place, max: place }), emptyBox());
  const seen = growBox(worked, vehicle.sensor.range);
  const min = seen.min.map((value, axis) => Math.max(value, bounds.min[axis])) as Vec3;
  const max = seen.max.map((value, axis) => Math.min(value, bounds.max[axis])) as Vec3;
  return growBox(enclose(worked, { min, max }), MARGIN);
}

/** The floor plan, with the coverage, the track, the goals by their numbers, and `marks`. `known` is the prior. */
export function mapFigure(digest: RunDigest, known: Box[], marks: Mark[]): Markup {
  const { mission, track, work } = digest;
  const region = regionOf(digest);
  const { min, max } = region;
  const scale = Math.min(WIDTH / (max[0] - min[0]), MAX_HEIGHT / (max[1] - min[1]));
  const at = ([x, y]: number[]): string[] =>
    [(x - min[0]) * scale, (max[1] - y) * scale].map((value) => value.toFixed(1));
  const line = (places: number[][]): string => polylineOf(places, at);
  /** A grid whose first cell begins at `corner`, with these steps from column to column and from row to row. */
  const grid = (corner: number[], along: number[], across: number[], paths: Markup[]): Markup => {
    const steps = [along, across].flatMap(([x, y]) => [x * scale, -y * scale]).map((value) => value.toPrecision(6));
    return markup`<g transform="matrix(${[...steps, ...at(corner)].join(' ')})" shape-rendering="crispEdges">${paths}</g>\n`;
  };

  const size = Math.max(mission.map.resolution / 2, Math.max(max[0] - min[0], max[1] - min[1]) / MAX_CELLS);
  const plan = new FloorPlan(digest, known, region, size);
  const cells = patchesOfCells(plan.cells, plan.columns);
  const floor = (state: number, kind: string): Markup =>
    grid(plan.corner, [size, 0], [0, size], [markup`<path class="${kind}" d="${pathOf(cells, state)}"/>`]);
  const areas = work.tasks.flatMap(({ kind, picture }) => {
    const { edge, across, columns } = picture;
    if (kind === 'inspect' || edge.length < 2) return [];
    const along = edge[1].map((value, axis) => (value - edge[0][axis]) / columns);
    const patches = patchesOf(picture);
    const paths = COVERAGE_STATES.map(
      ({ state, name }) => markup`<path class="${name}" d="${pathOf(patches, state)}"/>`,
    );
    return grid(edge[0], along, across, paths);
  });
  const faces = work.tasks.flatMap(({ kind, picture }) =>
    (kind === 'inspect' ? stretchesOf(picture) : []).map(({ state, from, to }) => {
      const { name } = COVERAGE_STATES.find((each) => each.state === state)!;
      return markup`<polyline class="face ${name}" points="${line(placesAlong(picture, from, to, 0))}"/>`;
    }),
  );

  const [width, height] = at([max[0], min[1]]).map(Number);
  const [[west, south], [east, north]] = [mission.bounds.min, mission.bounds.max];
  const fence = [[west, south], [east, south], [east, north], [west, north]]; // prettier-ignore
  const bar = 10 ** Math.floor(Math.log10((max[0] - min[0]) / 3));
  const dot = (place: Vec3, radius: number, kind: string): Markup =>
    markup`<circle class="${kind}" cx="${at(place)[0]}" cy="${at(place)[1]}" r="${Math.max(3, radius * scale).toFixed(1)}"/>`;
  const numbered = routeRows(digest.isOnlyPiloted ? [] : mission.goals).map(({ first }) => ({
    ...mission.goals[first],
    text: String(first + 1),
  }));
  // Marks at one place share a label.
  const labels = Map.groupBy([...numbered.slice(0, MAX_MARKS), ...marks.slice(0, MAX_MARKS)], ({ position }) =>
    at(position)
      .map((value) => Math.round(Number(value) / 16))
      .join(),
  );
  const label = (here: Mark[]): Markup =>
    markup`<text class="mark" x="${Number(at(here[0].position)[0]) + 5}" y="${Number(at(here[0].position)[1]) + 15}">${here.map(({ text }) => text).join(', ')}</text>`;
  return markup`<svg role="img" aria-label="The map and the track" width="${width}" viewBox="0 0 ${width} ${height + 22}">
<svg width="${width}" height="${height}"><rect class="unseen" width="100%" height="100%"/>
${floor(FREE, 'free')}${areas}${floor(KNOWN, 'known')}${floor(SENSED, 'sensed')}${faces}
<polygon class="fence" points="${line(fence)}"/>
${mission.keep_out.map(({ polygon }) => markup`<polygon class="zone" points="${line(polygon)}"/>`)}
${numbered.map((goal) => dot(goal.position, isTask(goal) || goal.survey !== undefined ? 0 : goal.radius, 'goal'))}
<polyline class="line" points="${line(track.map(({ position }) => position))}"/>${dot(mission.start.position, 0, 'start')}
${marks.slice(0, MAX_MARKS).map(({ position }) => dot(position, 0, 'pin'))}${[...labels.values()].map(label)}</svg>
<path class="axis" d="M1 ${height + 8}v6h${bar * scale}v-6"/><text x="${bar * scale + 8}" y="${height + 16}">${bar} m; north is up</text></svg>`;
}
