import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Diversion } from '../../core/events/events.ts';
import type { Preview } from '../../core/station/planning-jobs.ts';
import { call } from '../api/client.ts';
import { confidenceRadius } from '../scene/shapes.ts';
import { useLive } from './live.ts';
import { useOrders } from './orders.ts';

/** The place of a "Go here" is as wide as a goal, and at least this many times the position's 95% radius. */
const UNCERTAINTIES = 2;
/** A zone that is drawn under way reaches this many metres up and down, so that it holds whatever the geofence becomes. */
const ZONE_HEIGHT = 10_000;

/** What a click in the scene does during a run. */
export const usePointing = defineStore('pointing', () => {
  const [live, orders] = [useLive(), useOrders()];
  const tool = ref<'go' | 'goal' | 'zone'>();
  const corners = computed(() => orders.corners);
  /** Where the operator has pointed, and the route there once it is known. */
  const place = shallowRef<Diversion>();
  const preview = shallowRef<Preview>();

  function choose(next?: typeof tool.value): void {
    tool.value = next === tool.value ? undefined : next;
    [place.value, preview.value] = [undefined, undefined];
  }
  watch([() => live.flying, () => orders.draft, () => live.state?.amendment], () => choose());

  async function click(point: Vec3): Promise<void> {
    if (tool.value === 'zone') corners.value.push(point);
    else if (tool.value === 'go') await pointAt(point);
    else if (tool.value === 'goal') {
      const { goals } = orders.edit();
      const { position, radius } = goals.at(-1)!;
      goals.push({ position: [point[0], point[1], position[2]], radius });
    }
  }

  async function pointAt([x, y, z]: Vec3): Promise<void> {
    const { vehicle, start } = live.mission!;
    const position: Vec3 = [x, y, vehicle.model === 'unicycle' ? start.position[2] : z];
    const { goal, navigation } = live.state!;
    const uncertainty = navigation ? confidenceRadius(navigation.covariance) : 0;
    const radius = Math.max(live.mission!.goals[goal].radius, UNCERTAINTIES * uncertainty);
    await offer({ position, radius });
  }

  /** Shows the route to a place, for the operator to confirm. */
  async function offer({ position, radius }: Diversion): Promise<void> {
    const asked = { position, radius };
    [tool.value, place.value, preview.value] = ['go', asked, undefined];
    const found = await call('previewGoTo', asked);
    if (place.value === asked) preview.value = found;
  }

  async function go(): Promise<void> {
    await call('goTo', { to: place.value });
    choose();
  }

  function finishZone(): void {
    const { keep_out } = orders.edit();
    keep_out.push({ polygon: corners.value.map(([x, y]) => [x, y]), z: [-ZONE_HEIGHT, ZONE_HEIGHT] });
    discardZone();
  }

  function discardZone(): void {
    corners.value.splice(0);
    choose();
  }

  return {
    tool,
    corners,
    place,
    preview,
    canFinish: computed(() => corners.value.length >= 3),
    choose,
    click,
    offer,
    go,
    finishZone,
    discardZone,
  };
});
