<script setup lang="ts">
import NumberField from '../controls/NumberField.vue';
import { useKeys } from '../controls/use-keys.ts';
import { TOOLS, useDrawing } from '../stores/drawing.ts';

const drawing = useDrawing();
useKeys({ escape: () => drawing.choose() });
</script>

<template>
  <div v-if="drawing.tool" class="panel">
    <p role="status">{{ TOOLS[drawing.tool].hint }}</p>
    <div class="row fields">
      <template v-if="drawing.tool === 'survey'">
        <NumberField v-model="drawing.survey.spacing" label="Lane spacing" unit="m" />
        <NumberField v-model="drawing.survey.heading" label="Lane heading" unit="°" :step="15" />
      </template>
      <button
        v-if="TOOLS[drawing.tool].clicks === Infinity"
        class="primary"
        :disabled="!drawing.canFinish"
        @click="drawing.finish"
      >
        Finish
      </button>
      <button @click="drawing.choose()">Cancel</button>
    </div>
  </div>
</template>

<style scoped>
.panel {
  border-top: 1px solid var(--line);
}
</style>
