import type { Layer } from '@deck.gl/core';
import { add, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Waypoint } from '../../core/autonomy/reporting/describe.ts';
import type { RiskSlice } from '../../core/autonomy/reporting/risk-slice.ts';
import type { LoopEvent, NavigationEvent, ScanEvent } from '../../core/events/events.ts';
import type { Timeline } from '../../core/events/timeline.ts';
import { betweenFrames, type Geographic } from '../../core/mission/local-frame.ts';
import type { StoredRun } from '../../core/store/records.ts';
import type { LayerName } from '../stores/display.ts';
import { funnelRings } from './funnel.ts';
import { labelLayer } from './mission-layers.ts';
import { faded, type Palette } from './palette.ts';
import { circle, lines, ON_TOP, rectangle } from './shapes.ts';
import { Surface } from './surface.ts';
import { vehicleLayers } from './vehicle-layers.ts';

/** A plan, from a preview or from a cycle. */
export interface Intent {
  lead: Vec3[];
  tree?: Vec3[];
  route?: { waypoints: Waypoint[] };
  committedUntil?: number;
}

const MAX_TRACK_POINTS = 2000;
const FUNNEL_HOOPS = 14;
/** Pixels. */
const WIDTHS = { tree: 1, lead: 1.5, route: 3.5, committed: 5.5, casing: 2 };
const LOOP_RINGS = [3, 7];

export function intentLayers(
  { lead, tree = [], route, committedUntil = -Infinity }: Intent,
  shown: Record<LayerName, boolean>,
  palette: Palette,
): Layer[] {
  const waypoints = route?.waypoints ?? [];
  const path = waypoints.map(({ position }) => position);
  const committed = waypoints.filter(({ t }) => t <= committedUntil).map(({ position }) => position);
  const rings = shown.funnel ? funnelRings(waypoints) : [];
  const hoops = rings
    .filter((_, i) => (rings.length - 1 - i) % Math.ceil(rings.length / FUNNEL_HOOPS) === 0)
    .map((ring) => [...ring, ring[0]]);
  const edges = Array.from({ length: tree.length >> 1 }, (_, i) => tree.slice(2 * i, 2 * i + 2));
  return [
    shown.funnel && [
      new Surface().skin(rings, palette.funnel, 0.62).layer('funnel', { ...ON_TOP, cullMode: 'back' }),
      lines('funnel hoops', hoops, faded(palette.funnel, 0.75), 1),
    ],
    shown.tree && lines('tree', edges, faded(palette.tree, 0.8), WIDTHS.tree),
    shown.lead && lines('lead', [lead], faded(palette.lead, 0.85), WIDTHS.lead),
    shown.trajectory && [
      lines('trajectory casing', [path], faded(palette.ground, 0.6), WIDTHS.route + WIDTHS.casing),
      lines('trajectory', [path], palette.trajectory, WIDTHS.route),
      lines('committed', [committed], palette.trajectory, WIDTHS.committed),
    ],
  ]
    .flat()
    .filter((layer) => layer !== false);
}

/** Only the beams that met something. The sensor's sector shows where the others went. */
export function beamLayer({ origin, ends }: ScanEvent, { beams }: Palette): Layer {
  const echoes = ends.filter((end) => end[3]).map(([x, y, z]): Vec3[] => [origin, [x, y, z]]);
  return lines('beams', echoes, faded(beams, 0.3), 1, false);
}

/** The first `length` places of a track, thinned if there are very many. */
export function trackPath(
  track: NavigationEvent[],
  length: number,
  placeOf: (event: NavigationEvent) => Vec3 | undefined = ({ position }) => position,
): Vec3[] {
  const stride = 2 ** Math.max(0, Math.ceil(Math.log2(length / MAX_TRACK_POINTS)));
  const path: (Vec3 | undefined)[] = [];
  for (let i = 0; i < length; i += stride) path.push(placeOf(track[i]));
  if (length > 0) path.push(placeOf(track[length - 1]));
  return path.filter((point) => point !== undefined);
}

/** Each loop closure, as a double ring where it was made and a line to where the same things had been seen from. */
export function loopLayer(loops: LoopEvent[], pixelsPerMetre: number, { beams }: Palette): Layer {
  const paths = loops.flatMap(({ place, before }) =>
    before ? [[place, before], ...LOOP_RINGS.map((pixels) => circle(place, pixels / pixelsPerMetre))] : [],
  );
  return lines('loops', paths, beams, 1.6);
}

/** The cells of a risk slice, more opaque as the risk grows tenfold. */
export function riskSliceLayer({ corner, spacing, rows }: RiskSlice, { riskSlice }: Palette): Layer {
  const edge = (east: number, north: number): Vec3 => add(corner, [east * spacing, north * spacing, 0]);
  const surface = new Surface();
  for (const [north, row] of rows.entries())
    for (const [east, level] of [...row].map(Number).entries()) {
      const cell = { min: edge(east - 0.5, north - 0.5), max: edge(east + 0.5, north + 0.5) };
      if (level > 0) surface.flat(rectangle(cell, corner[2]), riskSlice, 0.15 * level);
    }
  return surface.layer('risk slice', ON_TOP);
}

/** A second run's track up to time `t`, labelled where it is, in the frame of the run whose `origin` is given. */
export function overlayLayers(
  { summary, mission }: StoredRun,
  timeline: Timeline,
  t: number,
  origin: Geographic | undefined,
  palette: Palette,
): Layer[] {
  const { navigation, trackLength } = timeline.at(t);
  if (!navigation) return [];
  const placed = (point: Vec3): Vec3 => betweenFrames(point, mission.origin, origin);
  const position = placed(navigation.position);
  const text = `Run ${summary.id}${!origin === !mission.origin ? '' : ', from its own (0, 0)'}`;
  return [
    lines('overlay track', [trackPath(timeline.track, trackLength).map(placed)], palette.beams, 2),
    ...vehicleLayers('overlay vehicle', { ...navigation, position }, mission, Infinity, palette.beams, palette),
    labelLayer('overlay label', [{ position, text }], palette),
  ];
}
