import type { Layer } from '@deck.gl/core';
import { SolidPolygonLayer, TextLayer } from '@deck.gl/layers';
import { yawOfHeading } from '../../core/autonomy/geometry/pose.ts';
import { clamp, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Goal, Mission } from '../../core/mission/schema.ts';
import { arrivalsOf, isTask } from '../../core/mission/task-goals.ts';
import { backdropOf } from './backdrop.ts';
import { faded, type Palette } from './palette.ts';
import { circle, lines, ON_TOP, prism, rectangle, sphere, toward } from './shapes.ts';

/** Pixels: how far a goal's heading arrow reaches beyond its rim, the least rim that it starts from, and its barbs. */
const [ARROW, ARROW_START, BARB] = [20, 9, 8];
/** Radians between an arrow and each barb. */
const BARB_ANGLE = 2.6;

/** The geofence and the keep-out zones. */
export function areaLayers({ bounds, keep_out }: Mission, palette: Palette): Layer[] {
  const { min, max } = bounds;
  const zones = keep_out.map(({ polygon, z }) => {
    const [low, high] = z.map((value) => clamp(value, min[2], max[2]));
    return { outline: [...polygon, polygon[0]].map(([x, y]): Vec3 => [x, y, low]), low, high };
  });
  const fence = lines('fence', prism(rectangle(bounds, 0), min[2], max[2]), faded(palette.fence, 0.55), 1, false);
  if (zones.length === 0) return [fence];
  return [
    fence,
    new SolidPolygonLayer({
      id: 'zones',
      data: zones,
      getPolygon: (zone) => zone.outline,
      getFillColor: faded(palette.keepOut, 0.2),
      parameters: ON_TOP,
    }),
    lines(
      'zone edges',
      zones.flatMap(({ outline, low, high }) => prism(outline, low, high)),
      palette.keepOut,
      1.5,
    ),
  ];
}

/** The start and the goals. Those before `current` are done, and are drawn fainter. */
export function goalLayers(mission: Mission, current: number, flat: boolean, palette: Palette): Layer[] {
  const { start, goals, vehicle } = mission;
  const { z } = backdropOf(mission);
  const isPlain = (goal: Goal): boolean => flat || goal.survey !== undefined || isTask(goal);
  const outline = (goal: Goal): Vec3[][] =>
    isTask(goal) ? [] : isPlain(goal) ? [circle(goal.position, goal.radius)] : sphere(goal.position, goal.radius);
  const stalks = goals
    .filter((goal) => !isPlain(goal))
    .map(({ position }): Vec3[] => [position, [position[0], position[1], z]]);
  const arrivals = arrivalsOf(mission);
  const legs = goals.slice(1).map(({ position }, i) => [arrivals[i + 1], position]);
  const faint = faded(palette.goal, 0.4);
  return [
    lines('order', [...legs, ...stalks, ...goals.slice(0, current).flatMap(outline)], faint, 1),
    lines(
      'goals',
      [...goals.slice(current).flatMap(outline), circle(start.position, vehicle.radius)],
      palette.goal,
      1.6,
    ),
  ];
}

/** An arrow from each goal that says which way to face there. */
export function headingLayer(goals: Goal[], pixelsPerMetre: number, palette: Palette): Layer {
  const arrows = goals.flatMap(({ position, radius, heading }) => {
    if (heading === undefined) return [];
    const [yaw, rim] = [yawOfHeading(heading), Math.max(radius, ARROW_START / pixelsPerMetre)];
    const tip = toward(position, yaw, rim + ARROW / pixelsPerMetre);
    const barb = (side: number): Vec3 => toward(tip, yaw + side * BARB_ANGLE, BARB / pixelsPerMetre);
    return [
      [toward(position, yaw, rim), tip],
      [barb(-1), tip, barb(1)],
    ];
  });
  return lines('headings', arrows, palette.goal, 2.2);
}

export function labelLayer(id: string, labels: { position: Vec3; text: string }[], palette: Palette): Layer {
  return new TextLayer({
    id,
    data: labels,
    getSize: 12,
    fontFamily: 'Inter, system-ui, sans-serif',
    fontWeight: 600,
    fontSettings: { fontSize: 24 },
    getColor: palette.text,
    background: true,
    getBackgroundColor: faded(palette.ground, 0.75),
    backgroundPadding: [3, 1],
    getTextAnchor: 'start',
    getPixelOffset: [14, -14],
    parameters: ON_TOP,
  });
}
