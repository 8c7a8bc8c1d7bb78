import type { OrbitViewState } from '@deck.gl/core';
import { defineStore } from 'pinia';
import { ref, type Ref } from 'vue';
import { remembered } from './remembered.ts';

export type CameraMode = 'top' | 'orbit' | 'follow';
export type MapColouring = 'height' | 'uncertainty' | 'age' | 'occupancy';

const SHOWN_AT_FIRST = {
  map: true,
  free: false,
  beams: true,
  riskSlice: false,
  lead: true,
  tree: true,
  trajectory: true,
  funnel: true,
  track: true,
  truth: true,
  world: true,
  covered: true,
};
export type LayerName = keyof typeof SHOWN_AT_FIRST;

/** A layer of which nothing is remembered is shown as at first. */
function shownLayers(): Ref<typeof SHOWN_AT_FIRST> {
  const shown = remembered('layers', SHOWN_AT_FIRST);
  shown.value = { ...SHOWN_AT_FIRST, ...shown.value };
  return shown;
}

/** How the scene is shown, in every view. */
export const useDisplay = defineStore('display', () => ({
  camera: remembered<CameraMode>('camera', 'top'),
  /** Where the operator has moved each view's camera, and the mission or run that it then showed. */
  placed: remembered<Record<string, { subject?: number; mode: CameraMode; camera: OrbitViewState }>>('cameras', {}),
  shown: shownLayers(),
  colouring: remembered<MapColouring>('colouring', 'height'),
  /** Where the route passes under something, the map is cut just above it. */
  roofsOff: remembered('roofs off', true),
  layersOpen: remembered('layers open', false),
  /** Undefined until the operator has folded or opened it. */
  profileOpen: remembered<boolean | undefined>('profile', undefined),
  sonarOpen: remembered('sonar', true),
  /** The map is cut away above this z; undefined for the top of the geofence. */
  cut: ref<number>(),
}));
