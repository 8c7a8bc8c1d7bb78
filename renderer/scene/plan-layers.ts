import type { Layer } from '@deck.gl/core';
import { ScatterplotLayer, SolidPolygonLayer } from '@deck.gl/layers';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { TrackedRun } from '../../core/run/rehearsal.ts';
import { handleLayer, type Handle } from './handles.ts';
import { faded, type Palette, type Rgb } from './palette.ts';
import { lines, ON_TOP } from './shapes.ts';

/** Every rehearsed track. Those that did not arrive are drawn heavier. */
export function rehearsalLayers(runs: TrackedRun[], palette: Palette): Layer[] {
  const tracks = (arrived: boolean): Vec3[][] =>
    runs.filter(({ outcome }) => ['reached', 'partial'].includes(outcome) === arrived).map(({ track }) => track);
  return [
    lines('rehearsed', tracks(true), faded(palette.track, 0.4), 1),
    lines('rehearsed in vain', tracks(false), palette.truth, 2.5),
  ];
}

/** The shape being drawn, and the lanes of a survey over it. */
export function sketchLayers(points: Vec3[], lanes: Vec2[], palette: Palette, isClosed: boolean = true): Layer[] {
  const outline = points.concat(points.slice(0, +isClosed));
  const corners = points.map((position) => ({ position }));
  return [
    lines('sketch', [outline, lanes.map(([x, y]): Vec3 => [x, y, points[0][2]])], palette.text, 1.5),
    handleLayer(corners, palette, 'sketch corners'),
  ];
}

/** Each survey's area. The scene draws its lanes as it does any goals. */
export function surveyLayers({ surveys = [] }: Mission, palette: Palette): Layer[] {
  if (surveys.length === 0) return [];
  const outlines = surveys.map(({ polygon, z }) => [...polygon, polygon[0]].map(([x, y]): Vec3 => [x, y, z]));
  return [
    new SolidPolygonLayer<Vec3[]>({
      id: 'survey areas',
      data: outlines,
      getPolygon: (outline) => outline,
      getFillColor: faded(palette.goal, 0.1),
      parameters: ON_TOP,
    }),
    lines('survey edges', outlines, faded(palette.goal, 0.8), 1.5),
  ];
}

/** Pixels, round a start or goal, and the opacity within. A marker can show that it is selected and has a problem. */
const RINGS = {
  selected: { radius: 15, width: 2, fill: 0.25 },
  doubtful: { radius: 20, width: 4, fill: 0 },
  faulty: { radius: 20, width: 4, fill: 0 },
};
/** A corner's ring is this share as wide. */
const CORNER_SHARE = 0.6;

/** Rings round the markers that are selected, or have a warning or a fault. */
export function ringLayers(kind: keyof typeof RINGS, handles: Handle[], colour: Rgb): Layer[] {
  const { radius, width, fill } = RINGS[kind];
  if (handles.length === 0) return [];
  return [
    new ScatterplotLayer<Handle>({
      id: `${kind} markers`,
      data: handles,
      getRadius: ({ major }) => (major ? radius : CORNER_SHARE * radius),
      radiusUnits: 'pixels',
      billboard: true,
      getFillColor: faded(colour, fill),
      stroked: true,
      lineWidthUnits: 'pixels',
      getLineWidth: width,
      getLineColor: colour,
      parameters: ON_TOP,
    }),
  ];
}
