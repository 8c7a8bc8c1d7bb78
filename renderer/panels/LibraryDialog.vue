<script setup lang="ts">
import { computed, onMounted, ref } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import { formatDate } from '../format.ts';
import { useMission } from '../stores/mission.ts';

const emit = defineEmits<{ close: [] }>();

const mission = useMission();
const search = ref('');
const examples = ref<Mission[]>([]);
const deleting = ref<number>();
const error = ref('');
const found = computed(() =>
  mission.library?.filter(({ name }) => name.toLowerCase().includes(search.value.trim().toLowerCase())),
);

onMounted(async () => ([examples.value] = await Promise.all([call('examples', {}), mission.refresh()])));

async function open(which: Promise<Mission> | Mission | number): Promise<void> {
  try {
    await (typeof which === 'number' ? mission.open(which) : mission.create(await which));
    emit('close');
  } catch (cause) {
    error.value = (cause as Error).message;
  }
}

async function copyOf(id: number): Promise<Mission> {
  const original = await call('getMission', { id });
  return { ...original, name: `${original.name.slice(0, 190)} copy` };
}

async function readFile(event: Event): Promise<Mission> {
  const input = event.target as HTMLInputElement;
  const file = input.files![0];
  // One byte past the station's limit is enough for it to refuse the file.
  const bytes = new Uint8Array(await file.slice(0, 2 * 2 ** 20 + 1).arrayBuffer());
  input.value = '';
  return call('parseMission', {
    name: file.name,
    base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')),
  });
}

async function download(id: number, name: string): Promise<void> {
  const href = URL.createObjectURL(new Blob([await call('missionYaml', { id })], { type: 'application/yaml' }));
  Object.assign(document.createElement('a'), { href, download: `${name}.yaml` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
</script>

<template>
  <ModalDialog title="Missions" class="library" @close="emit('close')">
    <input v-model="search" type="search" aria-label="Search missions" placeholder="Search" />
    <ul class="stack missions" aria-label="Stored missions">
      <li v-if="found?.length === 0" class="help">
        {{ search ? 'No mission has that in its name.' : 'The library is empty.' }}
      </li>
      <li v-for="{ id, name, updated } in found" :key="id" class="row">
        <button class="choice grow" @click="open(id)">
          <strong>{{ name }}</strong> <span class="help">{{ formatDate(updated) }}</span>
        </button>
        <button :aria-label="`Duplicate ${name}`" @click="open(copyOf(id))">Duplicate</button>
        <button :aria-label="`Save ${name} as a file`" @click="download(id, name)">File</button>
        <button v-if="deleting === id" class="danger" @click="mission.remove(id)">Really delete</button>
        <button v-else :aria-label="`Delete ${name}`" @click="deleting = id">Delete</button>
      </li>
    </ul>
    <h3>Start a new one</h3>
    <div class="row wrap">
      <button class="primary" @click="open(call('blankMission', {}))">Blank</button>
      <button
        v-for="example in examples"
        :key="example.name"
        :aria-label="`Example: ${example.name}`"
        @click="open(example)"
      >
        {{ example.name }}
      </button>
    </div>
    <label class="row help"
      >From a mission file <input type="file" accept=".yaml,.yml,.json" class="grow" @change="open(readFile($event))"
    /></label>
    <p v-if="error" class="bad error" role="alert">⚠ {{ error }}</p>
  </ModalDialog>
</template>

<style scoped>
.library {
  width: 640px;
}
.missions {
  max-height: 40vh;
  padding: 3px;
  overflow-y: auto;
}
.error {
  white-space: pre-line;
  overflow-wrap: anywhere;
}
</style>
