import type { Layer } from '@deck.gl/core';
import { LineLayer, PathLayer, SolidPolygonLayer } from '@deck.gl/layers';
import { yawOfHeading } from '../../core/autonomy/geometry/pose.ts';
import { add, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Waypoint } from '../../core/autonomy/manager/describe.ts';
import type { RiskSlice } from '../../core/autonomy/manager/risk-slice.ts';
import type { StoredRun } from '../../core/station/api.ts';
import type { NavigationEvent, ScanEvent } from '../../core/events/events.ts';
import type { Timeline } from '../../core/events/timeline.ts';
import type { LayerName } from '../stores/display.ts';
import { labelLayer } from './mission-layers.ts';
import { faded, type Palette, type Rgb } from './palette.ts';
import { circle, confidenceEllipse, confidenceRadius, lines, ON_TOP, rectangle } from './shapes.ts';

/** A plan, from a preview or from a cycle. */
export interface Intent {
  lead: Vec3[];
  tree?: Vec3[];
  route?: { waypoints: Waypoint[] };
  committedUntil?: number;
}

const MAX_TRACK_POINTS = 2000;

export function intentLayers(
  { lead, tree = [], route, committedUntil = -Infinity }: Intent,
  shown: Record<LayerName, boolean>,
  palette: Palette,
): Layer[] {
  const waypoints = route?.waypoints ?? [];
  const path = waypoints.map(({ position }) => position);
  const rings = waypoints.filter((_, i) => (waypoints.length - 1 - i) % Math.ceil(waypoints.length / 10) === 0);
  const committed = waypoints.filter(({ t }) => t <= committedUntil).map(({ position }) => position);
  return [
    shown.funnel && [
      new PathLayer<Waypoint[]>({
        id: 'funnel',
        data: [waypoints],
        visible: waypoints.length > 1,
        getPath: () => path,
        getWidth: () => waypoints.map(({ covariance }) => 2 * confidenceRadius(covariance)),
        getColor: faded(palette.funnel, 0.5),
        widthUnits: 'common',
        billboard: true,
        parameters: ON_TOP,
      }),
      lines(
        'funnel rings',
        rings.map(({ position, covariance }) => confidenceEllipse(position, covariance)),
        palette.funnel,
        1.5,
      ),
    ],
    shown.tree &&
      new LineLayer({
        id: 'tree',
        data: { length: tree.length / 2 },
        getSourcePosition: (_, { index }) => tree[2 * index],
        getTargetPosition: (_, { index }) => tree[2 * index + 1],
        getColor: palette.tree,
        getWidth: 1.3,
        parameters: ON_TOP,
      }),
    // Wider than the trajectory, so that it still shows where the two coincide.
    shown.lead && lines('lead', [lead], palette.lead, 3.5),
    shown.trajectory && [
      lines('trajectory', [path], palette.trajectory, 2),
      lines('committed', [committed], palette.trajectory, 5),
    ],
  ]
    .flat()
    .filter((layer) => layer !== false);
}

export function beamLayer({ origin, ends }: ScanEvent, { beams }: Palette): Layer {
  return new LineLayer<ScanEvent['ends'][number]>({
    id: 'beams',
    data: ends,
    getSourcePosition: origin,
    getTargetPosition: ([x, y, z]) => [x, y, z],
    getColor: (end) => faded(beams, end[3] ? 0.55 : 0.25),
    parameters: ON_TOP,
  });
}

/** The first `length` places of a track, thinned if there are very many. */
export function trackLayer(
  id: string,
  track: NavigationEvent[],
  length: number,
  which: 'position' | 'truth',
  colour: Rgb,
): Layer {
  const stride = Math.ceil(length / MAX_TRACK_POINTS);
  const path: (Vec3 | undefined)[] = [];
  for (let i = 0; i < length; i += stride) path.push(track[i][which]);
  path.push(track[length - 1]?.[which]);
  return lines(id, [path.filter((point) => point !== undefined)], colour, which === 'truth' ? 1.2 : 2);
}

/** An arrow that stays large enough to see, the body's true size, and how uncertain its place is. */
export function vehicleLayers(
  id: string,
  pose: Pick<NavigationEvent, 'position' | 'heading' | 'covariance'>,
  radius: number,
  pixelsPerMetre: number,
  colour: Rgb,
  palette: Palette,
): Layer[] {
  const { position, heading, covariance } = pose;
  const size = Math.max(radius, 10 / pixelsPerMetre);
  const corner = (turn: number, reach: number): Vec3 => {
    const angle = yawOfHeading(heading) + turn;
    return [position[0] + reach * size * Math.cos(angle), position[1] + reach * size * Math.sin(angle), position[2]];
  };
  const arrow = [corner(0, 1), corner(2.5, 1), corner(Math.PI, 0.4), corner(-2.5, 1)];
  return [
    new SolidPolygonLayer({
      id,
      data: [arrow],
      getPolygon: (polygon) => polygon,
      getFillColor: colour,
      parameters: ON_TOP,
    }),
    lines(`${id} body`, [circle(position, radius)], colour, 1),
    lines(`${id} uncertainty`, [confidenceEllipse(position, covariance)], palette.funnel, 1.5),
  ];
}

/** The cells of a risk slice, more opaque as the risk grows tenfold. */
export function riskSliceLayer({ corner, spacing, rows }: RiskSlice, { riskSlice }: Palette): Layer {
  const cells = rows
    .flatMap((row, north) => [...row].map((digit, east) => ({ east, north, level: Number(digit) })))
    .filter(({ level }) => level > 0);
  const edge = (east: number, north: number): Vec3 => add(corner, [east * spacing, north * spacing, 0]);
  return new SolidPolygonLayer<(typeof cells)[number]>({
    id: 'risk slice',
    data: cells,
    getPolygon: ({ east, north }) =>
      rectangle({ min: edge(east - 0.5, north - 0.5), max: edge(east + 0.5, north + 0.5) }, corner[2]),
    getFillColor: ({ level }) => faded(riskSlice, 0.15 * level),
    parameters: ON_TOP,
  });
}

/** A second run's track up to time `t`, labelled where it is. */
export function overlayLayers(
  { summary, mission }: StoredRun,
  timeline: Timeline,
  t: number,
  palette: Palette,
): Layer[] {
  const { navigation, trackLength } = timeline.at(t);
  if (!navigation) return [];
  return [
    trackLayer('overlay track', timeline.track, trackLength, 'position', palette.beams),
    ...vehicleLayers('overlay vehicle', navigation, mission.vehicle.radius, Infinity, palette.beams, palette),
    labelLayer('overlay label', [{ position: navigation.position, text: `Run ${summary.id}` }], palette),
  ];
}
