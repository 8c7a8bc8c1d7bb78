<script setup lang="ts">
import { useLive } from '../stores/live.ts';
import { useOrders } from '../stores/orders.ts';
import { useUnsent } from '../stores/unsent.ts';

const [live, orders, unsent] = [useLive(), useOrders(), useUnsent()];
</script>

<template>
  <div v-if="unsent.isPending || unsent.forNextLaunch" class="unsent stack" role="status" data-testid="Unsent">
    <strong v-if="unsent.forNextLaunch">⚠ {{ unsent.forNextLaunch }}</strong>
    <div v-if="unsent.hindrance" class="row">
      <strong class="grow">⚠ Not sent: {{ unsent.hindrance }}.</strong>
      <template v-if="unsent.sketch">
        <button :disabled="!unsent.sketch.canFinish" @click="unsent.sketch.finish()">Finish it</button>
        <button @click="unsent.sketch.discard()">Discard it</button>
      </template>
    </div>
    <div v-if="unsent.changes" class="row">
      <strong class="grow">⚠ Not sent: {{ unsent.changes }}.</strong>
      <button :disabled="!live.commanding || !unsent.canSend" @click="orders.send">Send to the vehicle</button>
    </div>
  </div>
</template>

<style scoped>
/* It floats, so that the scene does not move under a drag as it appears. A corner can be clicked through it. */
.unsent {
  position: absolute;
  bottom: calc(100% + 76px);
  left: 50%;
  z-index: 2;
  width: max-content;
  /* It stays between the sidebars. */
  max-width: min(45%, 100% - 700px);
  padding: 6px 12px;
  border-radius: 6px;
  background: var(--real);
  color: #000;
  translate: -50%;
  pointer-events: none;
}
.row {
  flex-wrap: wrap;
}
.row > strong {
  flex-basis: 180px;
}
button {
  flex: none;
  color: var(--text);
  pointer-events: auto;
}
</style>
