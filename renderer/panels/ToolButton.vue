<script setup lang="ts">
import { useDrawing, type Tool } from '../stores/drawing.ts';

defineProps<{ tool: Tool }>();

const drawing = useDrawing();
</script>

<template>
  <button :aria-pressed="drawing.tool === tool" @click="drawing.choose(tool)"><slot /></button>
</template>
