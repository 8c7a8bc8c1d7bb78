<script setup lang="ts">
import { ref } from 'vue';

defineProps<{ title: string }>();
defineEmits<{ remove: [] }>();

/** Its fields are made only when it is opened, since a mission can have thousands of boxes. */
const open = ref(false);
</script>

<template>
  <li>
    <div class="row">
      <button class="grow choice" :aria-expanded="open" @click="open = !open">
        <span aria-hidden="true">{{ open ? '▾' : '▸' }}</span> {{ title }}
      </button>
      <button :aria-label="`Remove ${title}`" @click="$emit('remove')">✕</button>
    </div>
    <slot v-if="open" />
  </li>
</template>

<style scoped>
.choice {
  padding-block: 2px;
}
</style>
