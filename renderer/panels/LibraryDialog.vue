<script setup lang="ts">
import { Copy, Download, Trash2 } from 'lucide-vue-next';
import { computed, reactive, ref, watch } from 'vue';
import type { MissionSummary } from '../../core/store/records.ts';
import IconButton from '../controls/IconButton.vue';
import { connected } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import { formatDate } from '../format.ts';
import { useBin } from '../stores/bin.ts';
import { useMission } from '../stores/mission.ts';
import { useShell } from '../stores/shell.ts';

const emit = defineEmits<{ close: [] }>();

const [mission, bin, shell] = [useMission(), useBin(), useShell()];
const search = ref('');
/** These keep their rows, so that no other mission moves under the pointer. */
const deleted = reactive(new Map<number, MissionSummary>());
const error = ref('');
const found = computed(() =>
  mission.library
    ?.filter(({ id }) => !deleted.has(id))
    .concat([...deleted.values()])
    .filter(({ name }) => name.toLowerCase().includes(search.value.trim().toLowerCase()))
    .sort((a, b) => b.updated.localeCompare(a.updated) || b.id - a.id),
);

watch(connected, () => connected.value && mission.refresh(), { immediate: true });

async function open(opening: Promise<void>): Promise<void> {
  try {
    await opening;
    shell.view = 'plan';
    emit('close');
  } catch (cause) {
    error.value = (cause as Error).message;
  }
}

async function remove(summary: MissionSummary): Promise<void> {
  if (deleted.has(summary.id)) return;
  deleted.set(summary.id, summary);
  await mission.remove(summary.id).catch((cause: Error) => {
    deleted.delete(summary.id);
    error.value = cause.message;
  });
}

async function putBack(id: number): Promise<void> {
  await bin.putBack({ kind: 'mission', id });
  deleted.delete(id);
}

function importFile({ target }: Event): void {
  shell.importing = [...(target as HTMLInputElement).files!];
  emit('close');
}
</script>

<template>
  <ModalDialog title="Missions" class="library" @close="emit('close')">
    <input v-model="search" type="search" aria-label="Search missions" placeholder="Search" />
    <ul class="stack missions" aria-label="Stored missions">
      <li v-if="found?.length === 0" class="help">
        {{ search ? 'No mission has that in its name.' : 'The library is empty.' }}
      </li>
      <li v-for="each in found" :key="each.id" class="row">
        <template v-if="deleted.has(each.id)">
          <button :aria-label="`Put back ${each.name}`" @click="putBack(each.id)">Put it back</button>
          <span class="grow clip help" role="status">“{{ each.name }}” is in the bin.</span>
        </template>
        <template v-else>
          <button class="choice grow" @click="open(mission.open(each.id))">
            <strong>{{ each.name }}</strong> <span class="help">{{ formatDate(each.updated) }}</span>
          </button>
          <IconButton :icon="Copy" :label="`Duplicate ${each.name}`" @click="open(mission.duplicate(each.id))" />
          <IconButton :icon="Download" :label="`Save ${each.name} as a file`" @click="mission.download(each.id)" />
          <IconButton :icon="Trash2" :label="`Delete ${each.name}`" @click="remove(each)" />
        </template>
      </li>
    </ul>
    <label class="row help"
      >From a mission file <input type="file" accept=".yaml,.yml,.json,.zip" class="grow" @change="importFile"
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
