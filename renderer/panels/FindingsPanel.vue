<script setup lang="ts">
import { MapPin } from 'lucide-vue-next';
import { computed, ref } from 'vue';
import { formatTime } from '../../core/events/describe-event.ts';
import { titleOf, type PlacedFinding } from '../../core/events/findings.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { useKeys } from '../controls/use-keys.ts';
import type { Findings } from '../stores/findings.ts';
import FindingDialog from './FindingDialog.vue';

/** With `seeks`, a click on a finding's time goes there. */
const props = defineProps<{ findings: Findings; mission: Mission; seeks?: boolean }>();
defineEmits<{ seek: [t: number]; goBack: [finding: PlacedFinding] }>();

const openId = ref<number>();
const open = computed(() => props.findings.list.find(({ id }) => id === openId.value));

useKeys({ f: () => props.findings.pin() });
</script>

<template>
  <section class="panel" aria-label="Findings">
    <div class="row">
      <button class="grow" aria-keyshortcuts="F" @click="findings.pin">
        <MapPin />Pin a finding<kbd aria-hidden="true">F</kbd>
      </button>
      <slot />
    </div>
    <ol v-if="findings.list.length > 0">
      <li v-for="finding in findings.list.toReversed()" :key="finding.id" class="row">
        <button class="grow quiet entry" :aria-label="`Edit ${titleOf(finding)}`" @click="openId = finding.id">
          <img v-if="finding.hasStill" :src="`/still/${finding.id}`" alt="" loading="lazy" />
          <span class="grow clip">{{ titleOf(finding) }}</span>
          <span class="help" :class="{ bad: finding.severity === 'critical', warn: finding.severity === 'major' }">{{
            finding.severity
          }}</span>
        </button>
        <button v-if="seeks" :aria-label="`Go to the time of ${titleOf(finding)}`" @click="$emit('seek', finding.t)">
          {{ formatTime(finding.t) }}
        </button>
      </li>
    </ol>
    <FindingDialog
      v-if="open"
      :key="open.id"
      :finding="open"
      :mission="mission"
      @go-back="$emit('goBack', $event)"
      @close="openId = undefined"
    />
  </section>
</template>

<style scoped>
section {
  flex: none;
  gap: 4px;
}
ol {
  max-height: 102px;
  overflow-y: auto;
  scrollbar-width: thin;
}
.entry {
  display: flex;
  align-items: center;
  gap: 8px;
  padding-inline: 2px;
  text-align: left;
}
img {
  width: 48px;
  height: 27px;
  object-fit: cover;
}
</style>
