<script setup lang="ts">
import { useKeys } from '../controls/use-keys.ts';
import { useMission } from '../stores/mission.ts';

defineEmits<{ browse: [] }>();

const mission = useMission();
useKeys({ 'Ctrl+z': mission.undo, 'Ctrl+Shift+z': mission.redo, 'Ctrl+y': mission.redo });
</script>

<template>
  <div v-if="mission.draft" class="panel">
    <input v-model="mission.draft.name" class="name" aria-label="Mission name" maxlength="200" />
    <div class="row">
      <button @click="$emit('browse')">Missions</button>
      <button :disabled="!mission.canUndo" aria-keyshortcuts="Control+Z" @click="mission.undo">Undo</button>
      <button :disabled="!mission.canRedo" aria-keyshortcuts="Control+Y" @click="mission.redo">Redo</button>
      <span class="grow help saved">{{ mission.saved ? '✓ Saved' : 'Not saved' }}</span>
    </div>
  </div>
</template>

<style scoped>
.name {
  font-size: 15px;
  font-weight: 650;
}
.saved {
  text-align: right;
}
</style>
