<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue';

defineProps<{ title: string }>();
defineEmits<{ close: [] }>();

const dialog = useTemplateRef<HTMLDialogElement>('dialog');
onMounted(() => dialog.value!.showModal());
</script>

<template>
  <dialog ref="dialog" :aria-label="title" @close="$emit('close')">
    <div class="stack">
      <div class="row">
        <h2 class="grow clip">{{ title }}</h2>
        <button aria-label="Close" @click="dialog!.close()">✕</button>
      </div>
      <slot />
    </div>
  </dialog>
</template>

<style scoped>
h2 {
  font-size: 17px;
}
</style>
