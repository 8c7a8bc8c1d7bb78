import type { Layer } from '@deck.gl/core';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Amendment, Diversion } from '../../core/events/events.ts';
import { isTask } from '../../core/mission/task-goals.ts';
import type { Palette } from './palette.ts';
import { circle, lines } from './shapes.ts';

/** Orders that are not part of the mission in force, at height `z`: an edit that is unsent, and places pointed at. */
export function orderLayers(draft: Amendment | undefined, places: Diversion[], z: number, palette: Palette): Layer[] {
  const zones = (draft?.keep_out ?? []).map(({ polygon }) => [...polygon, polygon[0]].map(([x, y]): Vec3 => [x, y, z]));
  const rings = (goals: Diversion[]): Vec3[][] => goals.map(({ position, radius }) => circle(position, radius));
  return [
    lines('unsent orders', [...zones, ...rings(draft?.goals.filter((goal) => !isTask(goal)) ?? [])], palette.text, 1.5),
    lines('pointed at', rings(places), palette.text, 3),
  ];
}
