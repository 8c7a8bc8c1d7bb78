import type { Layer } from '@deck.gl/core';
import { computed, type ComputedRef, type Ref } from 'vue';
import { IDENTITY } from '../../core/autonomy/geometry/transform.ts';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { mapOptionsOf } from '../../core/mission/map-keys.ts';
import { useDisplay } from '../stores/display.ts';
import { useMapFiles } from '../stores/map-files.ts';
import { boxLayers, facesToDraw } from './box-layers.ts';
import { detailStep, MapChunks } from './map-chunks.ts';
import { chunkLayers } from './map-layers.ts';
import { plainShading } from './map-shading.ts';
import type { Palette } from './palette.ts';
import type { SceneContent } from './scene-content.ts';
import { sectionsAlong } from './section.ts';
import { columnsOfBoxes, columnsOfLeaves, type Columns } from './solid-columns.ts';

/** The boxes and the map file of a mission's prior, or of the simulator's world. */
export function useScenery(
  part: 'prior' | 'world',
  content: SceneContent,
  { path, pixelsPerMetre, palette }: { path: Ref<Vec3[]>; pixelsPerMetre: Ref<number>; palette: Ref<Palette> },
): { layers: ComputedRef<Layer[]>; columns: ComputedRef<Columns[]> } {
  const [display, files] = [useDisplay(), useMapFiles()];
  const meshes = new MapChunks();
  const isShown = computed(() => part === 'prior' || display.shown.world);
  // The simulator's world would hide the map that the vehicle builds.
  const ghost = computed(() => part === 'world' && !!content.timeline);
  const picture = computed(() => {
    const { file } = content.mission[part];
    return file === undefined || ghost.value
      ? undefined
      : files.picture(file, mapOptionsOf(content.mission[part], content.mission));
  });
  const fileColumns = computed(() => picture.value && columnsOfLeaves(picture.value.leaves, picture.value.resolution));
  const step = computed(() => detailStep(picture.value?.resolution ?? 1, pixelsPerMetre.value));
  const cells = computed(() => {
    if (!picture.value) return [];
    const { leaves, resolution } = picture.value;
    const { bounds } = content.mission;
    const top = Math.floor((display.cut ?? bounds.max[2]) / resolution);
    const sections = sectionsAlong(path.value, resolution, top, display.roofsOff ? fileColumns.value : undefined);
    const shading = plainShading(palette.value[part], palette.value, bounds);
    return chunkLayers(part, meshes.update(leaves, step.value, sections), resolution, IDENTITY, shading);
  });
  const faces = computed(() => facesToDraw(content.mission[part].boxes, content.mission.bounds, display.cut));
  const boxes = computed(() => {
    const look = { ghost: ghost.value, flat: display.camera === 'top' };
    return boxLayers(part, faces.value, content.mission, palette.value[part], look, palette.value);
  });
  return {
    layers: computed(() => (isShown.value ? [...cells.value, ...boxes.value] : [])),
    columns: computed(() =>
      isShown.value && !ghost.value
        ? [columnsOfBoxes(content.mission[part].boxes), ...(fileColumns.value ? [fileColumns.value] : [])]
        : [],
    ),
  };
}
