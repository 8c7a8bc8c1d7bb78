<script setup lang="ts">
import type { Transfer } from '../stores/transfer.ts';

defineProps<{ transfer: Transfer; error: string }>();
</script>

<template>
  <div v-if="transfer.doing" class="row" role="status">
    <span class="clip">{{ transfer.doing }}</span>
    <progress v-if="transfer.share === undefined" class="grow" :aria-label="transfer.doing" />
    <progress v-else class="grow" :aria-label="transfer.doing" :value="transfer.share" />
    <button type="button" @click="transfer.cancel">Cancel</button>
  </div>
  <p v-else-if="error" class="bad" role="alert">⚠ {{ error }}</p>
</template>

<style scoped>
p {
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
</style>
