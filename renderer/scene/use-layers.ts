import type { Layer } from '@deck.gl/core';
import { computed, type ComputedRef, type Ref } from 'vue';
import { untransform, type Transform } from '../../core/autonomy/geometry/transform.ts';
import { distance, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { NavigationEvent } from '../../core/events/events.ts';
import { frameOf, Hindsight } from '../../core/events/hindsight.ts';
import { leavesOf } from '../../core/events/timeline.ts';
import { useDisplay } from '../stores/display.ts';
import { useShell } from '../stores/shell.ts';
import { backdropLayers } from './backdrop.ts';
import { coverageLayers, inspectionLayers, openingLabels } from './coverage-layers.ts';
import { findingLabels, findingLayers } from './finding-layers.ts';
import { missionLabels, type Label } from './labels.ts';
import { detailStep, MapChunks } from './map-chunks.ts';
import { chunkLayers, freeSpaceLayer } from './map-layers.ts';
import { mapScale, type MapScale } from './map-shading.ts';
import { areaLayers, goalLayers, headingLayer } from './mission-layers.ts';
import { faded, PALETTES } from './palette.ts';
import { beamLayer, intentLayers, loopLayer, riskSliceLayer, trackPath } from './run-layers.ts';
import type { SceneContent } from './scene-content.ts';
import { sectionsAlong } from './section.ts';
import { lines } from './shapes.ts';
import { columnsOfLeaves, type Columns } from './solid-columns.ts';
import { craftLayers, encounterLabels, encounterLayers } from './traffic-layers.ts';
import type { Course } from './use-course.ts';
import { useScenery } from './use-scenery.ts';
import { sectorLayers, vehicleLayers } from './vehicle-layers.ts';

interface SceneLayers {
  /** Back to front. A view's own layers go between the two. */
  below: ComputedRef<Layer[]>;
  above: ComputedRef<Layer[]>;
  labels: ComputedRef<Label[]>;
  scale: ComputedRef<MapScale>;
  /** Of every solid that is drawn. */
  columns: ComputedRef<Columns[]>;
}

/** Each group of layers is made again only when what it shows has changed. */
export function useLayers(
  content: SceneContent,
  course: Ref<Course>,
  pixelsPerMetre: Ref<number>,
  baseMap: Ref<Layer[]>,
): SceneLayers {
  const [display, shell] = [useDisplay(), useShell()];
  const palette = computed(() => PALETTES[shell.theme]);
  const flat = computed(() => display.camera === 'top');
  const resolution = computed(() => content.mission.map.resolution);
  const map = computed(() => content.state?.map);
  const cycle = computed(() => content.state?.cycle);
  const plan = computed(() => content.state?.plan);
  const leaves = computed(() => (map.value ? [...leavesOf(map.value).values()] : []));
  const frame = computed((before?: Transform) => {
    const now = frameOf(content.state?.navigation);
    return before && before.turn === now.turn && distance(before.offset, now.offset) === 0 ? before : now;
  });
  const path = computed(() => [...course.value.flown, ...course.value.ahead.map(({ position }) => position)]);
  const [prior, world] = (['prior', 'world'] as const).map((part) =>
    useScenery(part, content, { path, pixelsPerMetre, palette }),
  );

  const meshes = new MapChunks();
  const step = computed(() => detailStep(resolution.value, pixelsPerMetre.value));
  const chunks = computed(() => {
    if (leaves.value.length === 0) return [];
    const top = Math.ceil((display.cut ?? content.mission.bounds.max[2]) / resolution.value);
    const roofs = display.roofsOff ? columnsOfLeaves(leaves.value, resolution.value) : undefined;
    const inMap = path.value.map((point) => untransform(point, frame.value));
    return meshes.update(leaves.value, step.value, sectionsAlong(inMap, resolution.value, top, roofs));
  });
  const scale = computed(() => mapScale(display.colouring, palette.value, content.mission, cycle.value));
  const sensed = computed(() =>
    display.shown.map ? chunkLayers('map', chunks.value, resolution.value, frame.value, scale.value.shading) : [],
  );
  const level = computed(() => Math.round((content.state?.navigation?.position[2] ?? 0) * 2) / 2);
  const free = computed(() =>
    display.shown.free ? [freeSpaceLayer(leaves.value, resolution.value, frame.value, level.value, palette.value)] : [],
  );
  const slice = computed(() => content.state?.slice);
  const risk = computed(() =>
    display.shown.riskSlice && slice.value ? [riskSliceLayer(slice.value, palette.value)] : [],
  );
  const mapped = computed(() => baseMap.value.length > 0);
  const backdrop = computed(() =>
    backdropLayers(content.mission, { flat: flat.value, mapped: mapped.value }, palette.value),
  );
  const area = computed(() => areaLayers(content.mission, palette.value));
  const done = computed(() => (content.state?.end?.outcome === 'reached' ? Infinity : (content.state?.goal ?? 0)));
  const tasks = computed(() => (display.shown.covered ? content.state?.coverage : undefined));
  const coverage = computed(() => (tasks.value ? coverageLayers(tasks.value, flat.value, palette.value) : []));
  const isOnlyPiloted = computed(() => content.state?.pilot?.isWholeRun);
  const orders = computed(() => (isOnlyPiloted.value ? { ...content.mission, goals: [] } : content.mission));
  const pins = computed(() => findingLayers(content.findings ?? [], palette.value));
  const inspections = computed(() => inspectionLayers(orders.value, !content.timeline, palette.value));
  const goals = computed(() => goalLayers(orders.value, done.value, flat.value, palette.value));
  const headings = computed(() => headingLayer(orders.value.goals, pixelsPerMetre.value, palette.value));
  const intent = computed(() => {
    const shown = content.preview ?? plan.value;
    return shown ? intentLayers(shown, display.shown, palette.value) : [];
  });
  const pose = computed(
    () => content.state?.navigation ?? { ...content.mission.start, covariance: new Array<number>(9).fill(0) },
  );
  const scan = computed(() => content.state?.scan);
  const sensing = computed(() =>
    display.shown.beams
      ? [
          ...sectorLayers(pose.value, content.mission.vehicle, palette.value),
          ...(scan.value ? [beamLayer(scan.value, palette.value)] : []),
        ]
      : [],
  );
  const trackLength = computed(() => content.state?.trackLength ?? 0);
  const corrections = computed(() => content.state?.correctionCount ?? 0);
  const hindsight = computed(() => new Hindsight(content.timeline?.corrections.slice(0, corrections.value) ?? []));
  const tracks = computed(() => {
    const { truth, track } = palette.value;
    const flown = (placeOf: (event: NavigationEvent) => Vec3 | undefined): Vec3[][] =>
      content.timeline ? [trackPath(content.timeline.track, trackLength.value, placeOf)] : [];
    return [
      ...(display.shown.truth
        ? [
            lines(
              'truth',
              flown((event) => event.truth),
              faded(truth, 0.8),
              1,
            ),
          ]
        : []),
      ...(display.shown.track
        ? [
            lines(
              'track',
              flown((event) => hindsight.value.positionOf(event)),
              faded(track, 0.85),
              1.6,
            ),
          ]
        : []),
    ];
  });
  const feedLength = computed(() => content.state?.feedLength ?? 0);
  const missed = computed(() =>
    (content.timeline?.feed.slice(0, feedLength.value) ?? []).flatMap((event) =>
      event.type === 'missed' ? event.goal - 1 : [],
    ),
  );
  const loops = computed(() => {
    const closed = content.timeline?.feed.slice(0, feedLength.value).filter((event) => event.type === 'loop');
    return display.shown.track && closed ? [loopLayer(closed, pixelsPerMetre.value, palette.value)] : [];
  });
  const vehicle = computed(() =>
    vehicleLayers('vehicle', pose.value, content.mission, pixelsPerMetre.value, palette.value.vehicle, palette.value),
  );
  const now = computed(() => content.state?.navigation?.t ?? 0);
  const encounters = computed(() => cycle.value?.encounters ?? []);
  const age = computed(() => (encounters.value.length > 0 ? Math.max(0, now.value - cycle.value!.t) : 0));
  // Only the simulator's own clock says where its craft are.
  const isSimulated = computed(() => !content.timeline || !!content.state?.navigation?.truth);
  const craft = computed(() =>
    display.shown.world && content.mission.world.traffic && isSimulated.value
      ? craftLayers(content.mission, content.timeline && now.value, palette.value)
      : [],
  );
  const traffic = computed(() =>
    encounterLayers(encounters.value, age.value, content.mission.vehicle.radius, palette.value),
  );
  return {
    below: computed(() => {
      const { behind, over } = backdrop.value;
      // A ghost goes first, so that it does not dim the sensed map.
      const solids = [world.layers, prior.layers, sensed, free].flatMap((group) => group.value);
      return [
        ...baseMap.value,
        ...behind,
        ...solids,
        ...over,
        ...[area, coverage, risk, sensing].flatMap((group) => group.value),
      ];
    }),
    above: computed(() =>
      [craft, tracks, loops, inspections, goals, headings, pins, traffic, intent, vehicle].flatMap(
        (group) => group.value,
      ),
    ),
    labels: computed(() => [
      ...encounterLabels(encounters.value, age.value),
      ...findingLabels(content.findings ?? []),
      ...missionLabels(orders.value, done.value, missed.value),
      ...openingLabels(tasks.value ?? []),
    ]),
    scale,
    columns: computed(() => [
      ...prior.columns.value,
      ...world.columns.value,
      columnsOfLeaves(leaves.value, resolution.value, frame.value),
    ]),
  };
}
