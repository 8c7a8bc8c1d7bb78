import { COVERED, TASK_NAMES, type Coverage } from '../autonomy/coverage/coverage.ts';
import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { COVERAGE_STATES, patchesOf, placesAlong, stretchesOf, type Patch } from '../events/coverage-shapes.ts';
import type { WorkDone } from '../events/work-done.ts';

/** A GeoJSON geometry's type and coordinates, and its properties. */
export type Shape = [type: string, coordinates: unknown, properties: object];

/** A run's coverage: a feature for each state of each task, and a point for each opening that was left. */
export function coverageShapes(work: WorkDone, onEarth: (place: Vec3) => number[]): Shape[] {
  return work.tasks.flatMap((task) => {
    const { picture, kind, asked, covered, openings = [] } = task;
    const goal = work.numberOf(task);
    const isFace = kind === 'inspect';
    const patches = isFace ? stretchesOf(picture) : patchesOf(picture);
    const outline = (patch: Patch): unknown =>
      isFace ? placesAlong(picture, patch.from, patch.to, 0).map(onEarth) : [ringOf(task, patch).map(onEarth)];
    const states = COVERAGE_STATES.flatMap(({ state, name }): Shape[] => {
      const parts = patches.filter((patch) => patch.state === state).map(outline);
      const figures = state === COVERED && { covered_m2: Math.floor(covered), asked_m2: asked && Math.round(asked) };
      const properties = { kind: 'coverage', goal, task: TASK_NAMES[kind], state: name, ...figures };
      return parts.length > 0 ? [[isFace ? 'MultiLineString' : 'MultiPolygon', parts, properties]] : [];
    });
    return [
      ...states,
      ...openings.map(({ position, reason }): Shape => [
        'Point',
        onEarth(position),
        { kind: 'opening', goal, text: reason },
      ]),
    ];
  });
}

/** Closed, and anticlockwise. */
function ringOf({ picture }: Coverage, { from, to, bottom, top }: Patch): Vec3[] {
  const lower = placesAlong(picture, from, to, bottom);
  return [...lower, ...placesAlong(picture, from, to, top).reverse(), lower[0]];
}
