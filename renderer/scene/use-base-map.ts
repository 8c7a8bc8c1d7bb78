import type { Layer } from '@deck.gl/core';
import { BitmapLayer } from '@deck.gl/layers';
import { ref, shallowRef, watch, type Ref } from 'vue';
import { clamp, RADIANS_PER_DEGREE, type Box, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { toGeographic, toLocal, type Geographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { call } from '../api/client.ts';
import { usePreferences } from '../stores/preferences.ts';
import { ON_TOP } from './shapes.ts';

const EQUATOR = 40_075_017;
const MAX_TILES = 64;
/** Tiles are fetched once the geofence has stopped moving for this long. */
const SETTLE_MS = 300;

/** Web Mercator, in tiles from the north-west. */
function tileOf({ lat, lon }: Geographic, z: number): [number, number] {
  return [((lon + 180) / 360) * 2 ** z, ((1 - Math.asinh(Math.tan(lat * RADIANS_PER_DEGREE)) / Math.PI) / 2) * 2 ** z];
}

function cornerOf(x: number, y: number, z: number): Geographic {
  return {
    lon: (x / 2 ** z) * 360 - 180,
    lat: Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / 2 ** z))) / RADIANS_PER_DEGREE,
  };
}

/** The tiles over the geofence and half as far again, at about three to its width. */
function tilesOver(
  { min, max }: Box,
  origin: Geographic,
  minZoom: number,
  maxZoom: number,
): Record<'x' | 'y' | 'z', number>[] {
  const span = Math.max(max[0] - min[0], max[1] - min[1], 1);
  const z = clamp(
    Math.floor(Math.log2((3 * EQUATOR * Math.cos(origin.lat * RADIANS_PER_DEGREE)) / span)),
    minZoom,
    maxZoom,
  );
  const [west, north] = tileOf(toGeographic([min[0] - span / 2, max[1] + span / 2], origin), z).map(Math.floor);
  const [east, south] = tileOf(toGeographic([max[0] + span / 2, min[1] - span / 2], origin), z).map(Math.floor);
  const columns = ((east - west + 2 ** z) % 2 ** z) + 1;
  const count = Math.min(MAX_TILES, columns * (south - north + 1));
  return Array.from({ length: count }, (_, i) => ({
    z,
    x: (west + (i % columns)) % 2 ** z,
    y: north + Math.floor(i / columns),
  }));
}

/** The operator's base map under a mission that has an origin. With none chosen, nothing is fetched. */
export function useBaseMap(mission: () => Mission): { layers: Ref<Layer[]>; credit: Ref<string> } {
  const preferences = usePreferences();
  const layers = shallowRef<Layer[]>([]);
  const credit = ref('');

  async function load({ bounds }: Mission, origin: Geographic): Promise<{ tiles: Layer[]; text: string }> {
    const { attribution, minZoom, maxZoom } = await call('baseMap', {});
    const tiles: Layer[] = [];
    for (const { x, y, z } of tilesOver(bounds, origin, minZoom, maxZoom)) {
      const picture = await call('tile', { x, y, z });
      if (!picture) continue;
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(picture), (char) => char.charCodeAt(0))]));
      const corner = (dx: number, dy: number): Vec3 => [...toLocal(cornerOf(x + dx, y + dy, z), origin), bounds.min[2]];
      const corners: [Vec3, Vec3, Vec3, Vec3] = [corner(0, 1), corner(0, 0), corner(1, 0), corner(1, 1)];
      tiles.push(
        new BitmapLayer({ id: `tile ${z} ${x} ${y}`, image, bounds: corners, opacity: 0.5, parameters: ON_TOP }),
      );
    }
    return { tiles, text: tiles.length > 0 ? attribution : 'The base map has no tiles here.' };
  }

  watch(
    () => JSON.stringify([mission().origin, mission().bounds, preferences.values.baseMap]),
    (_, __, onOutdated) => {
      const { origin } = mission();
      if (!origin || !preferences.values.baseMap) return void ([layers.value, credit.value] = [[], '']);
      let outdated = false;
      const timer = setTimeout(async () => {
        const { tiles, text } = await load(mission(), origin).catch((error: Error) => ({
          tiles: [],
          text: `No base map: ${error.message}`,
        }));
        if (!outdated) [layers.value, credit.value] = [tiles, text];
      }, SETTLE_MS);
      onOutdated(() => (clearTimeout(timer), (outdated = true)));
    },
    { immediate: true },
  );

  return { layers, credit };
}
