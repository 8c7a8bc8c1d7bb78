<script setup lang="ts">
import { useAlerts } from '../stores/alerts.ts';

const alerts = useAlerts();
</script>

<template>
  <div v-if="alerts.shown.length > 0" class="alerts" data-testid="Alerts">
    <p v-for="{ name, text } in alerts.shown" :key="name" class="banner warning row" role="alert">
      <span class="grow">{{ name === 'end' ? '' : '⚠' }} {{ text }}</span>
      <button @click="alerts.dismiss(name, text)">Dismiss</button>
    </p>
  </div>
</template>

<style scoped>
.alerts {
  display: grid;
  flex: none;
  gap: 1px;
  max-height: 20vh;
  overflow-y: auto;
}
</style>
