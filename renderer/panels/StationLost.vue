<script setup lang="ts">
import { ref } from 'vue';
import { useMission } from '../stores/mission.ts';
import { carryEditsTo } from '../stores/waiting-edits.ts';

const mission = useMission();
const address = ref('');
</script>

<template>
  <form class="row" @submit.prevent="carryEditsTo(address)">
    <span class="grow" role="alert">
      ⚠ The station cannot be reached, so commands will not get through. Trying again.
      <template v-if="!mission.saved">Your edits are kept in this browser, and are saved once it is back.</template>
    </span>
    <input
      v-model="address"
      type="url"
      required
      pattern="https?://.*token=.*"
      aria-label="The station’s new address"
      placeholder="If it was restarted, paste its new address"
    />
    <button>Go there</button>
  </form>
</template>

<style scoped>
input {
  flex: none;
  width: 300px;
}
input,
button {
  color: var(--text);
  font-weight: 400;
}
</style>
