<script setup lang="ts">
import { reactive } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import NumberField from '../controls/NumberField.vue';
import { usePreferences } from '../stores/preferences.ts';

const mission = defineModel<Mission>({ required: true });
/** Whether places are typed as latitude and longitude. */
const inDegrees = defineModel<boolean>('inDegrees', { required: true });

const preferences = usePreferences();
const form = reactive({ source: '', attribution: '', ...preferences.values.baseMap });

function tie(event: Event): void {
  mission.value.origin = (event.target as HTMLInputElement).checked ? { lat: 0, lon: 0 } : undefined;
}

function choose(): Promise<void> {
  return preferences.change({ baseMap: form.source.trim() ? { ...form, source: form.source.trim() } : null });
}
</script>

<template>
  <section class="panel">
    <h2>Place on Earth</h2>
    <label class="row"
      ><input type="checkbox" :checked="!!mission.origin" @change="tie" /> Tie (0, 0) to a latitude and longitude</label
    >
    <template v-if="mission.origin">
      <div class="row">
        <NumberField v-model="mission.origin.lat" of="Origin" label="latitude" unit="°" :step="1e-4" />
        <NumberField v-model="mission.origin.lon" of="Origin" label="longitude" unit="°" :step="1e-4" />
      </div>
      <label class="row"><input v-model="inDegrees" type="checkbox" /> Type places in degrees</label>
      <form class="stack" @submit.prevent="choose">
        <label class="stack help">
          Base map: the path of an MBTiles file, or a tile address with {z}, {x} and {y}. Leave it empty for none.
          <input v-model="form.source" />
        </label>
        <div class="row">
          <input v-model="form.attribution" class="grow" aria-label="Attribution" placeholder="Attribution" />
          <button>Use map</button>
        </div>
      </form>
    </template>
  </section>
</template>
