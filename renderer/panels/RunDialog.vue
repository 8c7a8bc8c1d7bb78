<script setup lang="ts">
import type { StoredRun } from '../../core/store/records.ts';
import { companionOf, EXPORT_KINDS, type ExportEnding } from '../../core/review/export-kinds.ts';
import { isUnfinished } from '../../core/events/work-done.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import { useBin } from '../stores/bin.ts';
import { useMission } from '../stores/mission.ts';
import { useShell } from '../stores/shell.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

const props = defineProps<{ run: StoredRun & { hasVideo?: boolean } }>();
const emit = defineEmits<{ close: [] }>();

const NEED_ORIGIN = ['.findings.geojson', '.geojson', '.kml', '.plan'];
/** A download is one file. */
const KINDS = Object.entries(EXPORT_KINDS).filter(([ending]) => !companionOf(ending)) as [ExportEnding, string][];

const [transfer, mission, bin, shell] = [useTransfer(), useMission(), useBin(), useShell()];
const { id, name, outcome } = props.run.summary;
const { attempt } = transfer;

async function useMap(): Promise<void> {
  await mission.create(await transfer.during('Writing the map', (ticket) => call('missionOnMap', { ticket, id })));
  shell.view = 'plan';
}

async function resume(): Promise<void> {
  await mission.create(await transfer.during('Reading the run', (ticket) => call('restOfRun', { ticket, id })));
  shell.view = 'plan';
}

async function remove(): Promise<void> {
  emit('close');
  await bin.addRun(id, name);
}
</script>

<template>
  <ModalDialog :title="`Run ${id}: ${name}`" class="run" @close="emit('close')">
    <h3>Save as</h3>
    <div class="kinds">
      <button
        v-for="[ending, label] in KINDS"
        :key="ending"
        :disabled="
          !!transfer.doing ||
          (ending === '.mp4' && !run.hasVideo) ||
          (!run.mission.origin && NEED_ORIGIN.includes(ending))
        "
        @click="attempt(() => transfer.download((ticket) => call('exportRun', { ticket, id, ending })))"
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
      <button v-if="outcome && isUnfinished(outcome)" :disabled="!!transfer.doing" @click="attempt(resume)">
        Plan what is left
      </button>
      <button :disabled="!!transfer.doing" @click="attempt(remove)">Delete this run</button>
    </div>
    <TransferProgress :transfer="transfer" :error="transfer.error" />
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
