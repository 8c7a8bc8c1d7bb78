import { defineStore } from 'pinia';
import { shallowReactive } from 'vue';
import type { MapPicture } from '../../core/station/map-pictures.ts';
import { call } from '../api/client.ts';

/** The map files that missions name, fetched once each. */
export const useMapFiles = defineStore('map-files', () => {
  const pictures = shallowReactive(new Map<string, MapPicture>());
  const requested = new Set<string>();

  /** Undefined until it has arrived. */
  function picture(file: string): MapPicture | undefined {
    if (!requested.has(file)) void call('mapFile', { file }).then((loaded) => pictures.set(file, loaded));
    requested.add(file);
    return pictures.get(file);
  }

  return { picture };
});
