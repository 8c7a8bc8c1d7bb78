import type { Layer } from '@deck.gl/core';
import type { Coverage } from '../../core/autonomy/coverage/coverage.ts';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { COVERAGE_STATES, patchesOf, placesAlong, stretchesOf } from '../../core/events/coverage-shapes.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { arrivalsOf, bandOf, lanesOf } from '../../core/mission/task-goals.ts';
import type { Label } from './labels.ts';
import { faded, type Palette } from './palette.ts';
import { lines, ON_TOP, prism, SEE_THROUGH } from './shapes.ts';
import { Surface } from './surface.ts';

/** The opacity of an area and of a face, and the pixels across a face that is seen from above. */
const [AREA, FACE, FACE_WIDTH] = [0.35, 0.6, 7];

/** What the tasks have covered, missed and left. An area lies under what stands in it, and a face is painted over its cells. */
export function coverageLayers(tasks: Coverage[], flat: boolean, palette: Palette): Layer[] {
  const [areas, faces] = [new Surface(), new Surface()];
  for (const { kind, picture } of tasks.filter((task) => !flat || task.kind !== 'inspect'))
    for (const { state, from, to, bottom, top } of patchesOf(picture)) {
      const colour = palette[COVERAGE_STATES.find((each) => each.state === state)!.name];
      const [lower, upper] = [bottom, top].map((row) => placesAlong(picture, from, to, row));
      for (let i = 1; i < lower.length; i++) {
        const corners = [lower[i - 1], lower[i], upper[i], upper[i - 1]];
        if (kind === 'inspect') faces.flat(corners, colour, FACE);
        else areas.flat(corners, colour, AREA);
      }
    }
  const fromAbove = tasks
    .filter(({ kind }) => flat && kind === 'inspect')
    .flatMap(({ picture }) =>
      stretchesOf(picture).map(({ state, from, to }) => ({ state, path: placesAlong(picture, from, to, 0) })),
    );
  return [
    areas.layer('covered areas', SEE_THROUGH),
    faces.layer('covered faces', ON_TOP),
    ...COVERAGE_STATES.map(({ state, name }) =>
      lines(
        `${name} faces from above`,
        fromAbove.flatMap((each) => (each.state === state ? [each.path] : [])),
        palette[name],
        FACE_WIDTH,
      ),
    ),
  ];
}

export function openingLabels(tasks: Coverage[]): Label[] {
  return tasks
    .flatMap(({ openings = [] }) => openings)
    .map(({ position }, i) => ({ position, text: `Opening ${i + 1}` }));
}

/** Each inspection's line as it is drawn, over its band, and the lanes that would be flown if the face lay just there. */
export function inspectionLayers(mission: Mission, withLanes: boolean, palette: Palette): Layer[] {
  if (!mission.goals.some(({ inspect }) => inspect)) return [];
  const arrivals = arrivalsOf(mission);
  const [faces, lanes] = [[] as Vec3[][], [] as Vec3[][]];
  for (const [i, { inspect }] of mission.goals.entries()) {
    if (!inspect) continue;
    const line = [...inspect.line, ...inspect.line.slice(0, +inspect.closed)].map(([x, y]): Vec3 => [x, y, 0]);
    const band = bandOf(inspect, mission);
    faces.push(
      ...prism(line, ...band),
      band.map((z) => [line[0][0], line[0][1], z]),
    );
    if (withLanes) lanes.push(lanesOf(inspect, arrivals[i], mission).flat());
  }
  return [
    lines('inspected lines', faces, faded(palette.goal, withLanes ? 1 : 0.4), withLanes ? 2 : 1),
    lines('inspection lanes', lanes, faded(palette.goal, 0.55), 1),
  ];
}
