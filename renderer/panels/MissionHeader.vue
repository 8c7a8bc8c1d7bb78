<script setup lang="ts">
import { Copy, Download, FileOutput, FilePlus, FolderOpen, Redo2, Undo2 } from 'lucide-vue-next';
import { ref } from 'vue';
import ActionMenu from '../controls/ActionMenu.vue';
import IconButton from '../controls/IconButton.vue';
import TextField from '../controls/TextField.vue';
import { useKeys } from '../controls/use-keys.ts';
import { useMission } from '../stores/mission.ts';
import ExportPlanDialog from './ExportPlanDialog.vue';
import NewMissionDialog from './NewMissionDialog.vue';

defineEmits<{ browse: [] }>();

const mission = useMission();
const asking = ref<'new' | 'export'>();
const ACTIONS = [
  { label: 'New mission…', icon: FilePlus, run: () => (asking.value = 'new') },
  { label: 'Duplicate', icon: Copy, run: () => mission.duplicate(mission.id!) },
  { label: 'Save as a mission file', icon: Download, run: () => mission.download(mission.id!) },
  { label: 'Export the goals…', icon: FileOutput, run: () => (asking.value = 'export') },
];

useKeys({ 'Ctrl+z': mission.undo, 'Ctrl+Shift+z': mission.redo, 'Ctrl+y': mission.redo });
</script>

<template>
  <div v-if="mission.draft" class="header">
    <TextField v-model="mission.draft.name" class="name" label="Mission name" bare />
    <div class="row">
      <button class="quiet" @click="$emit('browse')"><FolderOpen />Missions</button>
      <ActionMenu label="Mission menu" :actions="ACTIONS" />
      <span class="grow help saved">{{ mission.saved ? '✓ Saved' : 'Not saved' }}</span>
      <IconButton
        :icon="Undo2"
        label="Undo"
        :disabled="!mission.canUndo"
        aria-keyshortcuts="Control+Z"
        data-repeats
        @click="mission.undo"
      />
      <IconButton
        :icon="Redo2"
        label="Redo"
        :disabled="!mission.canRedo"
        aria-keyshortcuts="Control+Y"
        data-repeats
        @click="mission.redo"
      />
    </div>
    <NewMissionDialog v-if="asking === 'new'" @close="asking = undefined" />
    <ExportPlanDialog v-if="asking === 'export'" :mission="mission.draft" @close="asking = undefined" />
  </div>
</template>

<style scoped>
.header {
  padding: 8px 6px 0;
}
.name :deep(input) {
  font-size: 17px;
  font-weight: 650;
  text-overflow: ellipsis;
}
.name :deep(input:not(:hover, :focus, [aria-invalid='true'])) {
  background: none;
  border-color: transparent;
}
.row {
  gap: 2px;
  margin-top: 2px;
}
.quiet {
  padding-inline: 6px;
}
.saved {
  padding-right: 4px;
  text-align: right;
}
</style>
