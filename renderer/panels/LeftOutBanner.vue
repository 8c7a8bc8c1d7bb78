<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import { mediumOf } from '../../core/mission/medium.ts';
import { placeOnScreen } from '../../core/mission/screen-words.ts';
import type { LeftOut } from '../../core/review/left-out.ts';
import { call, connected } from '../api/client.ts';
import { useLive } from '../stores/live.ts';
import { remembered } from '../stores/remembered.ts';
import LaunchDialog from './LaunchDialog.vue';

const live = useLive();
const found = shallowRef<LeftOut | null>();
/** The last run whose vehicle the operator has seen to. */
const seenTo = remembered('seen to', 0);
const asking = ref(false);
const leftOut = computed(() =>
  !live.flying && found.value && found.value.run !== seenTo.value ? found.value : undefined,
);

watch([connected, () => live.flying], async () => {
  [found.value, asking.value] = [undefined, false];
  if (connected.value && !live.flying) found.value = await call('leftOut', {});
});
</script>

<template>
  <p v-if="leftOut" class="banner warning row" role="alert">
    <span class="grow">
      ⚠ Run {{ leftOut.run }} was interrupted, and its vehicle may still be out. It was last heard at
      {{ placeOnScreen(leftOut.place, mediumOf(leftOut.wayHome)) }}, {{ leftOut.away.toFixed(0) }} m from its launch.
    </span>
    <button @click="asking = true">Bring it home</button>
    <button @click="seenTo = leftOut.run">It is recovered</button>
  </p>
  <LaunchDialog v-if="leftOut && asking" :mission="leftOut.wayHome" :over="leftOut.link" @close="asking = false" />
</template>
