import { defineStore } from 'pinia';
import { shallowReactive } from 'vue';
import type { Params } from '../../core/station/api.ts';
import type { MapPicture } from '../../core/events/map-pictures.ts';
import { call } from '../api/client.ts';

/** The map files that missions name, fetched once each. */
export const useMapFiles = defineStore('map-files', () => {
  const pictures = shallowReactive(new Map<string, MapPicture>());
  const requested = new Set<string>();

  /** Undefined until it has arrived. */
  function picture(file: string, options: Params<'mapFile'>['options']): MapPicture | undefined {
    const key = JSON.stringify([file, options]);
    if (!requested.has(key)) void call('mapFile', { file, options }).then((loaded) => pictures.set(key, loaded));
    requested.add(key);
    return pictures.get(key);
  }

  return { picture };
});
