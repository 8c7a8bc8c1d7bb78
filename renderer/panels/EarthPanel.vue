<script setup lang="ts">
import { ref } from 'vue';
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { Mission } from '../../core/mission/schema.ts';
import LatLonField from '../controls/LatLonField.vue';
import ModalDialog from '../controls/ModalDialog.vue';
import { useMission } from '../stores/mission.ts';
import { remembered } from '../stores/remembered.ts';
import BaseMapPicker from './BaseMapPicker.vue';
import KeepAreaButton from './KeepAreaButton.vue';
import WorldPicker from './WorldPicker.vue';

const mission = defineModel<Mission>({ required: true });
/** Whether places are typed as latitude and longitude. */
const inDegrees = defineModel<boolean>('inDegrees', { required: true });

/** The origin that each mission had when it was last unticked. */
const untied = remembered<Record<number, Geographic>>('untied', {});
const picking = ref(false);
const picked = ref<Geographic>();

function tie(event: Event): void {
  const [{ origin }, id] = [mission.value, useMission().id!];
  if (origin) untied.value[id] = origin;
  mission.value.origin = (event.target as HTMLInputElement).checked
    ? { ...(untied.value[id] ?? { lat: 0, lon: 0 }) }
    : undefined;
}

function startPicking(): void {
  const { origin } = mission.value;
  [picked.value, picking.value] = [origin?.lat || origin?.lon ? { ...origin } : undefined, true];
}

function place(origin: Geographic | undefined): void {
  [mission.value.origin, picking.value] = [origin, false];
}
</script>

<template>
  <section class="panel">
    <h2>Place on Earth</h2>
    <label class="row"
      ><input type="checkbox" :checked="!!mission.origin" @change="tie" /> Tie (0, 0) to a latitude and longitude</label
    >
    <LatLonField v-if="mission.origin" v-model="mission.origin" of="Origin" />
    <button @click="startPicking">Place it on the world map</button>
    <label v-if="mission.origin" class="row"
      ><input v-model="inDegrees" type="checkbox" /> Type places in degrees</label
    >
    <BaseMapPicker :origin="mission.origin" @place="place" />
    <KeepAreaButton v-if="mission.origin" :origin="mission.origin" :bounds="mission.bounds" />
    <ModalDialog v-if="picking" title="Place the mission" @close="picking = false">
      <p class="help">Click where (0, 0) is to lie. Drag to pan, and scroll to zoom.</p>
      <WorldPicker v-model="picked" />
      <LatLonField v-model="picked" of="Place" />
      <button class="primary" :disabled="!picked" @click="place(picked)">Place it here</button>
    </ModalDialog>
  </section>
</template>
