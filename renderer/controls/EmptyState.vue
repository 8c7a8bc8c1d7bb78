<script setup lang="ts">
defineProps<{ title: string; busy?: boolean }>();
</script>

<template>
  <div class="empty stack" role="status">
    <h2>{{ title }}</h2>
    <progress v-if="busy" aria-label="Loading" />
    <slot />
  </div>
</template>

<style scoped>
.empty {
  flex: 1;
  align-items: center;
  justify-content: center;
  padding: 24px;
  background: var(--sea);
  color: var(--muted);
  text-align: center;
}
h2 {
  color: var(--text);
  font-size: 18px;
}
progress {
  width: 180px;
}
</style>
