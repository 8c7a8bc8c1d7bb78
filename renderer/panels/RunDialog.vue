<script setup lang="ts">
import { ref } from 'vue';
import type { StoredRun } from '../../core/store/records.ts';
import { EXPORT_KINDS } from '../../core/review/export-kinds.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import { useMission } from '../stores/mission.ts';
import { useReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

const props = defineProps<{ run: StoredRun }>();
const emit = defineEmits<{ close: [] }>();

const NEED_ORIGIN = ['.geojson', '.kml', '.plan'];

const [transfer, mission, replay, shell] = [useTransfer(), useMission(), useReplay(), useShell()];
const { id, name } = props.run.summary;
const error = ref('');
const deleting = ref(false);

async function attempt(work: () => Promise<void>): Promise<void> {
  error.value = '';
  await work().catch(({ message }: Error) => (error.value = message));
}

async function useMap(): Promise<void> {
  await mission.create(await transfer.during('Writing the map', () => call('missionOnMap', { id })));
  shell.view = 'plan';
}

async function remove(): Promise<void> {
  await transfer.during('Deleting', () => call('deleteRun', { id }));
  emit('close');
  await replay.refresh();
}
</script>

<template>
  <ModalDialog :title="`Run ${id}: ${name}`" class="run" @close="emit('close')">
    <h3>Save as</h3>
    <div class="kinds">
      <button
        v-for="(label, ending) in EXPORT_KINDS"
        :key="ending"
        :disabled="!!transfer.doing || (!run.mission.origin && NEED_ORIGIN.includes(ending))"
        @click="attempt(() => transfer.download(() => call('exportRun', { id, ending })))"
      >
        {{ label }}
      </button>
    </div>
    <p v-if="!run.mission.origin" class="help">
      GeoJSON, KML and QGroundControl need a mission that was placed on Earth.
    </p>
    <h3>Next</h3>
    <div class="kinds">
      <button :disabled="!!transfer.doing" @click="attempt(useMap)">New mission on this map</button>
      <button :disabled="!!transfer.doing" @click="attempt(() => transfer.download(() => call('backUp', {})))">
        Back up all runs and missions
      </button>
      <button v-if="deleting" class="danger" :disabled="!!transfer.doing" @click="attempt(remove)">
        Really delete this run
      </button>
      <button v-else @click="deleting = true">Delete this run</button>
    </div>
    <TransferProgress :error="error" />
  </ModalDialog>
</template>

<style scoped>
.run {
  width: 520px;
}
.kinds {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 6px;
}
</style>
