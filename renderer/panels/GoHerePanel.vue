<script setup lang="ts">
import { Crosshair, Pencil, SkipForward } from 'lucide-vue-next';
import { computed } from 'vue';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import { placeOnScreen } from '../../core/mission/screen-words.ts';
import { call } from '../api/client.ts';
import { useKeys } from '../controls/use-keys.ts';
import { formatRisk, formatTime } from '../format.ts';
import { useLive } from '../stores/live.ts';
import { useOrders } from '../stores/orders.ts';
import { usePointing } from '../stores/pointing.ts';
import { useUnsent } from '../stores/unsent.ts';

/** A run that is only piloted has no goals to skip or go back to. */
const props = defineProps<{ hasGoals: boolean }>();

const [live, orders, pointing, unsent] = [useLive(), useOrders(), usePointing(), useUnsent()];
const medium = computed(() => mediumOf(live.mission!));
const route = computed(() => pointing.preview?.route);
/** Metres by which a route may miss its place unremarked. */
const NEAR_ENOUGH = 0.5;
const shortfall = computed(() =>
  route.value ? distance(route.value.waypoints.at(-1)!.position, pointing.place!.position) : 0,
);
const unknown = computed(() => live.state?.unknown ?? live.state?.cycle?.unknown);
/** What the vehicle is at, if it would have something else to go on to. */
const skippable = computed(() => {
  const [{ goal, isHomeward, diversion }, { goals }] = [live.state!, live.mission!];
  const { survey, inspect, explore } = goals[goal] ?? {};
  if (isHomeward || diversion || !props.hasGoals) return undefined;
  return survey !== undefined || inspect
    ? 'lane'
    : explore
      ? 'exploration'
      : goal < goals.length - 1
        ? 'goal'
        : undefined;
});
useKeys({ escape: () => pointing.choose() });
</script>

<template>
  <section v-if="!orders.draft" class="panel" aria-label="Orders">
    <div class="row">
      <button :aria-pressed="pointing.tool === 'go'" :disabled="!live.commanding" @click="pointing.choose('go')">
        <Crosshair :size="15" />Go here
      </button>
      <button class="grow" :disabled="!live.commanding" @click="orders.edit"><Pencil :size="15" />Change orders</button>
    </div>
    <button
      v-if="skippable && !pointing.tool"
      :disabled="!live.commanding || unsent.isPending"
      @click="live.command('skip')"
    >
      <SkipForward :size="15" />Skip this {{ skippable }}
    </button>
    <template v-if="pointing.tool === 'go'">
      <p v-if="!pointing.place" class="help" role="status">Click where the vehicle is to go. It keeps its level.</p>
      <p v-else-if="!pointing.preview" class="help" role="status">Planning…</p>
      <p v-else-if="!route" class="warn" role="status">△ No safe route: {{ pointing.preview.reason }}.</p>
      <template v-else>
        <dl class="figures" data-testid="Go here">
          <dt>To</dt>
          <dd>{{ placeOnScreen(pointing.place.position, medium) }}</dd>
          <dt>Length and time</dt>
          <dd>{{ route.length.toFixed(1) }} m, {{ formatTime(route.waypoints.at(-1)!.t - route.waypoints[0].t) }}</dd>
          <dt>Whole route’s risk</dt>
          <dd :class="{ bad: unknown }">{{ unknown ? '⚠ unknown' : formatRisk(route.totalRisk) }}</dd>
        </dl>
        <p v-if="shortfall > NEAR_ENOUGH" class="warn">
          △ It stops {{ shortfall.toFixed(1) }} m short, where that is safe.
        </p>
        <p v-if="unsent.isPending" class="warn">
          △ This route knows nothing of your unsent changes. Send or undo them first.
        </p>
        <p v-if="unsent.forNextLaunch" class="warn">△ {{ unsent.forNextLaunch }}</p>
        <p class="help">
          That is on the map so far. The vehicle holds when it arrives, and
          {{ hasGoals ? 'Resume goes on with the mission, or with a return that was ordered' : 'Pilot takes it back' }}.
        </p>
        <div class="row">
          <button class="primary grow" :disabled="unsent.isPending" @click="pointing.go">
            {{ unsent.forNextLaunch ? 'Send it there anyway' : 'Send it there' }}
          </button>
          <button @click="pointing.choose()">Cancel</button>
        </div>
      </template>
    </template>
    <div v-else-if="live.state?.diversion" class="row">
      <p class="grow warn" role="status">Sent to {{ placeOnScreen(live.state.diversion.position, medium) }}</p>
      <button :disabled="!live.commanding" @click="call('goTo', {})">Call it off</button>
    </div>
    <div v-else-if="live.state?.isHomeward" class="row">
      <p class="grow warn" role="status">{{ live.state.phase === 'holding' ? 'Resume goes home' : 'Returning' }}</p>
      <button v-if="hasGoals" :disabled="!live.commanding || unsent.isPending" @click="live.command('rejoin')">
        Back to the mission
      </button>
    </div>
  </section>
</template>
