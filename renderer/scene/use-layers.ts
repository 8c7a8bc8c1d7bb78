import type { Layer } from '@deck.gl/core';
import { computed, type ComputedRef, type Ref } from 'vue';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { mapOptionsOf } from '../../core/mission/map-keys.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { leavesOf, type RunState, type Timeline } from '../../core/events/timeline.ts';
import { useDisplay } from '../stores/display.ts';
import { useMapFiles } from '../stores/map-files.ts';
import { useShell } from '../stores/shell.ts';
import { detailStep, MapChunks } from './map-chunks.ts';
import { chunkLayers, freeSpaceLayer, mapShading, plainShading } from './map-layers.ts';
import { areaLayers, boxLayers, goalLayers } from './mission-layers.ts';
import { PALETTES } from './palette.ts';
import { beamLayer, intentLayers, riskSliceLayer, trackLayer, vehicleLayers, type Intent } from './run-layers.ts';

/** What a scene shows: a mission, and either a moment of a run or a preview. */
export interface SceneContent {
  mission: Mission;
  timeline?: Timeline;
  state?: RunState;
  preview?: Intent;
}

const ORIGIN: Vec3 = [0, 0, 0];

/** The scene's layers, back to front. Each group is made again only when what it shows has changed. */
export function useLayers(
  content: SceneContent,
  pixelsPerMetre: Ref<number>,
): Record<'below' | 'above', ComputedRef<Layer[]>> {
  const [display, shell, files] = [useDisplay(), useShell(), useMapFiles()];
  const palette = computed(() => PALETTES[shell.theme]);
  const top = computed(() => display.cut ?? content.mission.bounds.max[2]);
  const map = computed(() => content.state?.map);
  const cycle = computed(() => content.state?.cycle);
  const plan = computed(() => content.state?.plan);
  const leaves = computed(() => (map.value ? [...leavesOf(map.value).values()] : []));
  const offset = computed(() => content.state?.navigation?.offset ?? ORIGIN);

  function scenery(part: 'prior' | 'world'): ComputedRef<Layer[]> {
    const meshes = new MapChunks();
    const picture = computed(() => {
      const { file } = content.mission[part];
      // The simulator's map would hide the one that the vehicle builds, so it is drawn only before a run.
      return file === undefined || (part === 'world' && content.timeline)
        ? undefined
        : files.picture(file, mapOptionsOf(content.mission[part], content.mission));
    });
    const step = computed(() => detailStep(picture.value?.resolution ?? 1, pixelsPerMetre.value));
    return computed(() => {
      if (part === 'world' && !display.shown.world) return [];
      const colour = palette.value[part];
      const boxes = boxLayers(part, content.mission[part].boxes, top.value + 1e-3, colour, part === 'prior');
      if (!picture.value) return boxes;
      const { leaves, resolution } = picture.value;
      const chunks = meshes.update(leaves, step.value, Math.floor(top.value / resolution));
      return [
        ...chunkLayers(part, chunks, resolution, ORIGIN, plainShading(colour, palette.value, content.mission.bounds)),
        ...boxes,
      ];
    });
  }

  const meshes = new MapChunks();
  const step = computed(() => detailStep(content.mission.map.resolution, pixelsPerMetre.value));
  const chunks = computed(() =>
    meshes.update(leaves.value, step.value, Math.ceil(top.value / content.mission.map.resolution)),
  );
  const sensed = computed(() => {
    const shading = mapShading(display.colouring, palette.value, content.mission.bounds, cycle.value?.submaps ?? 1);
    return display.shown.map
      ? chunkLayers('map', chunks.value, content.mission.map.resolution, offset.value, shading)
      : [];
  });
  const level = computed(() => Math.round((content.state?.navigation?.position[2] ?? 0) * 2) / 2);
  const free = computed(() =>
    display.shown.free
      ? [freeSpaceLayer(leaves.value, content.mission.map.resolution, offset.value, level.value, palette.value)]
      : [],
  );
  const slice = computed(() => content.state?.slice);
  const risk = computed(() =>
    display.shown.riskSlice && slice.value ? [riskSliceLayer(slice.value, palette.value)] : [],
  );
  const area = computed(() => areaLayers(content.mission, palette.value));
  const done = computed(() => (content.state?.end?.outcome === 'reached' ? Infinity : (content.state?.goal ?? 0)));
  const goals = computed(() => goalLayers(content.mission, done.value, display.camera === 'top', palette.value));
  const intent = computed(() => {
    const shown = content.preview ?? plan.value;
    return shown ? intentLayers(shown, display.shown, palette.value) : [];
  });
  const motion = computed(() => {
    const { state, timeline, mission } = content;
    const { shown } = display;
    const pose = state?.navigation ?? { ...mission.start, covariance: new Array<number>(9).fill(0) };
    return [
      shown.beams && state?.scan && beamLayer(state.scan, palette.value),
      shown.truth && timeline && trackLayer('truth', timeline.track, state!.trackLength, 'truth', palette.value.truth),
      shown.track &&
        timeline &&
        trackLayer('track', timeline.track, state!.trackLength, 'position', palette.value.track),
      ...vehicleLayers(
        'vehicle',
        pose,
        mission.vehicle.radius,
        pixelsPerMetre.value,
        palette.value.vehicle,
        palette.value,
      ),
    ].filter((layer) => !!layer);
  });
  const [prior, world] = [scenery('prior'), scenery('world')];
  return {
    below: computed(() => [area, prior, world, sensed, free, risk].flatMap((group) => group.value)),
    above: computed(() => [intent, goals, motion].flatMap((group) => group.value)),
  };
}
