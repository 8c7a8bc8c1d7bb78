<script setup lang="ts">
import { computed } from 'vue';
import { CENTRED, PILOT_LIMITS, type PilotReport } from '../../core/autonomy/piloting/sticks.ts';
import type { Mission } from '../../core/mission/schema.ts';

const props = defineProps<{ mission: Mission; report: PilotReport | undefined; isHeld: boolean }>();

/** Each stick's name, and which way of it lies to the right. */
const BARS = { forward: ['Ahead', 1], left: ['Sideways', -1], up: ['Up', 1], turn: ['Turn', -1] } as const;
const UNUSED = { multirotor: [], 'fixed-wing': ['left'], unicycle: ['left', 'up'] } as Record<string, string[]>;

const bars = computed(() =>
  Object.entries(BARS)
    .filter(([name]) => !UNUSED[props.mission.vehicle.model].includes(name))
    .map(([name, [label, way]]) => {
      const { asked = CENTRED, allowed = CENTRED } = props.report ?? {};
      const [wanted, given] = [asked, allowed].map((sticks) => way * sticks[name as keyof typeof BARS]);
      const text = `${label}: ${Math.round(100 * wanted)}% asked, ${Math.round(100 * given)}% allowed`;
      return { label, text, wanted: spanOf(wanted), given: spanOf(given) };
    }),
);
const why = computed(() => {
  const { report } = props;
  if (!report?.limit) return { kind: 'help', text: props.isHeld ? 'Held' : 'As asked' };
  const text = PILOT_LIMITS[report.limit];
  return report.limit === 'wall' ? { kind: 'help', text } : { kind: 'warn', text: `△ ${text}` };
});

function spanOf(share: number): Record<'left' | 'width', string> {
  return { left: `${50 + 50 * Math.max(-1, Math.min(0, share))}%`, width: `${50 * Math.min(1, Math.abs(share))}%` };
}
</script>

<template>
  <div class="sticks">
    <template v-for="{ label, text, wanted, given } in bars" :key="label">
      <span class="help">{{ label }}</span>
      <div class="bar" role="img" :aria-label="text">
        <i class="asked" :style="wanted" /><i class="allowed" :style="given" />
      </div>
    </template>
    <span />
    <p class="help key"><i class="asked" /> asked <i class="allowed" /> allowed</p>
  </div>
  <p class="why" :class="why.kind" data-testid="Why">{{ why.text }}</p>
</template>

<style scoped>
.sticks {
  display: grid;
  grid-template-columns: auto 1fr;
  align-items: center;
  gap: 2px 10px;
}
.bar {
  position: relative;
  height: 14px;
  background: linear-gradient(var(--muted), var(--muted)) center / 1px 100% no-repeat var(--sea);
}
.bar i {
  position: absolute;
  inset-block: 0;
}
.asked {
  box-shadow: inset 0 0 0 1px var(--text);
}
.allowed {
  background: var(--accent);
}
.bar .allowed {
  inset-block: 3px;
}
.key i {
  display: inline-block;
  width: 14px;
  height: 8px;
}
.why {
  min-height: 2.8em;
  font-size: 13px;
  font-weight: 600;
}
</style>
