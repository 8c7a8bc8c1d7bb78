import type { Layer } from '@deck.gl/core';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { TrackedRun } from '../../core/run/rehearsal.ts';
import { handleLayer } from './handles.ts';
import { faded, type Palette } from './palette.ts';
import { lines } from './shapes.ts';

/** Every rehearsed track. Those that did not arrive are drawn heavier. */
export function rehearsalLayers(runs: TrackedRun[], palette: Palette): Layer[] {
  const tracks = (arrived: boolean): Vec3[][] =>
    runs.filter(({ outcome }) => (outcome === 'reached') === arrived).map(({ track }) => track);
  return [
    lines('rehearsed', tracks(true), faded(palette.track, 0.4), 1),
    lines('rehearsed in vain', tracks(false), palette.truth, 2.5),
  ];
}

/** The shape being drawn, and the lanes of a survey over it. */
export function sketchLayers(points: Vec3[], lanes: Vec2[], palette: Palette): Layer[] {
  const outline = points.concat(points.slice(0, 1));
  const corners = points.map((position) => ({ position }));
  return [
    lines('sketch', [outline, lanes.map(([x, y]): Vec3 => [x, y, points[0][2]])], palette.text, 1.5),
    handleLayer(corners, palette, 'sketch corners'),
  ];
}
