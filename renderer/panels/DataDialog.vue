<script setup lang="ts">
import { Download, Upload } from 'lucide-vue-next';
import { onMounted, ref } from 'vue';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import { formatDate } from '../format.ts';
import { useBin } from '../stores/bin.ts';
import { useShell } from '../stores/shell.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

const emit = defineEmits<{ close: [] }>();

const [bin, shell, transfer] = [useBin(), useShell(), useTransfer()];
const isSure = ref(false);

onMounted(bin.refresh);

function restore(): void {
  shell.importing = [];
  emit('close');
}

async function empty(): Promise<void> {
  [isSure.value, shell.notice] = [false, undefined];
  await transfer.during('Emptying the bin', (ticket) => call('emptyBin', { ticket })).finally(bin.refresh);
}
</script>

<template>
  <ModalDialog title="Backup and bin" class="data" @close="emit('close')">
    <p class="help">
      A backup is one file, with every mission and run and their maps. Restoring adds those that are not here, and
      replaces nothing.
    </p>
    <div class="row">
      <button
        class="grow"
        :disabled="!!transfer.doing"
        @click="transfer.attempt(() => transfer.download((ticket) => call('backUp', { ticket })))"
      >
        <Download />Back up
      </button>
      <button class="grow" @click="restore"><Upload />Restore a backup</button>
    </div>
    <h3>Bin</h3>
    <p class="help">{{ bin.entries?.length ? 'What you delete stays here for 30 days.' : 'The bin is empty.' }}</p>
    <template v-if="bin.entries?.length">
      <ul class="stack entries" aria-label="Bin">
        <li v-for="entry in bin.entries" :key="`${entry.kind} ${entry.id}`" class="row">
          <strong class="grow clip"
            >{{ entry.kind === 'run' ? `Run ${entry.id}` : 'Mission' }}: {{ entry.name }}</strong
          >
          <span class="help">{{ formatDate(entry.deleted) }}</span>
          <button :aria-label="`Put back ${entry.name}`" @click="transfer.attempt(() => bin.putBack(entry))">
            Put back
          </button>
        </li>
      </ul>
      <div class="row">
        <label class="row grow"><input v-model="isSure" type="checkbox" />Delete all of these for good</label>
        <button class="danger" :disabled="!isSure || !!transfer.doing" @click="transfer.attempt(empty)">
          Empty the bin
        </button>
      </div>
    </template>
    <TransferProgress :transfer="transfer" :error="transfer.error" />
  </ModalDialog>
</template>

<style scoped>
.data {
  width: 600px;
}
.entries {
  max-height: 35vh;
  padding: 3px;
  overflow-y: auto;
}
</style>
