<script setup lang="ts">
import { computed } from 'vue';
import { usePreferences } from '../stores/preferences.ts';
import SerialPortPicker from './SerialPortPicker.vue';

/** The chosen address; undefined for the simulator. */
const link = defineModel<string | undefined>();
/** A link that is being typed. It hides the chosen one, which must not be used meanwhile. */
const adding = defineModel<{ name: string; url: string }>('adding');

const preferences = usePreferences();
const links = computed(() => preferences.values.links ?? []);

async function save(): Promise<void> {
  const { name, url } = adding.value!;
  await preferences.change({
    links: [...links.value.filter((each) => each.url !== url.trim()), { name, url: url.trim() }],
  });
  [link.value, adding.value] = [url.trim(), undefined];
}

async function forget(): Promise<void> {
  await preferences.change({ links: links.value.filter(({ url }) => url !== link.value) });
  link.value = undefined;
}
</script>

<template>
  <form v-if="adding" class="adding" @submit.prevent="save">
    <div class="row">
      <input v-model="adding.name" aria-label="Link name" placeholder="Name" size="10" required />
      <input
        v-model="adding.url"
        class="grow"
        aria-label="Link address"
        placeholder="ws://vehicle:9090 or udpin://0.0.0.0:14550"
        required
      />
      <button>Save link</button>
      <button type="button" @click="adding = undefined">Cancel</button>
    </div>
    <SerialPortPicker v-model="adding.url" />
  </form>
  <div v-else class="row">
    <select v-model="link" class="grow" aria-label="Vehicle">
      <option :value="undefined">Built-in simulator</option>
      <option v-for="{ name, url } in links" :key="url" :value="url">{{ name }} ({{ url }})</option>
      <option v-if="link && links.every(({ url }) => url !== link)" :value="link">{{ link }}</option>
    </select>
    <button v-if="link" @click="forget">Forget</button>
    <button @click="adding = { name: '', url: '' }">Add a link</button>
  </div>
</template>

<style scoped>
.adding {
  display: grid;
  gap: 8px;
}
</style>
