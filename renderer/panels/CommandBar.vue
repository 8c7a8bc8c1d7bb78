<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { capitalised } from '../../core/events/describe-event.ts';
import type { CommandName } from '../../core/events/events.ts';
import { useKeys } from '../controls/use-keys.ts';
import PilotButton from '../pilot/PilotButton.vue';
import { useLive } from '../stores/live.ts';
import { usePilot } from '../stores/pilot.ts';
import { useUnsent } from '../stores/unsent.ts';
import TakeControlDialog from './TakeControlDialog.vue';
import UnsentBar from './UnsentBar.vue';
import UnsentDialog from './UnsentDialog.vue';

/** Abort ends the mission for good, so it takes a second press within this time. */
const CONFIRM_MS = 4000;
/** Seconds for which a command that has been carried out is still news. */
const NEWS_FOR = 30;
const TITLES: Partial<Record<CommandName, string>> = { handover: 'Hand over', rejoin: 'Calling off the return' };

const [live, pilot, unsent] = [useLive(), usePilot(), useUnsent()];
/** The command that waits for the operator to decide about changes that the vehicle does not know of. */
const doubted = ref<'resume' | 'return'>();
const confirming = ref(false);
/** The command that waits for the operator to confirm taking control. */
const asked = ref<'resume' | 'return'>();
const mustAsk = computed(() => live.commanding && !!live.state?.needsControl);
const holding = computed(() => live.state?.phase === 'holding');
/** A run that is only piloted has nothing to resume, unless it has been sent somewhere. */
const isOnlyPiloted = computed(() => live.flying && !!live.state?.pilot?.isWholeRun);
const isPiloted = computed(() => !!live.state?.pilot?.isOn);
const mayResume = computed(() => {
  const hasOrders = !isOnlyPiloted.value || live.state!.isHomeward || live.state!.diversion;
  return live.commanding && hasOrders && (holding.value || isPiloted.value);
});
const overdue = computed(() => live.flying && live.state?.control?.order === 'overdue');
const answer = computed(() => {
  const { name, status, detail, repeating, t = 0 } = live.state?.command ?? {};
  if (!name) return undefined;
  const title = TITLES[name] ?? capitalised(name);
  if (repeating && overdue.value)
    return { text: `⚠ ${title} is NOT confirmed, and is being repeated: ${detail}`, tone: 'bad' };
  if (repeating) return { text: `⚠ ${title} was not confirmed: ${detail}`, tone: 'bad' };
  if (status === 'failed') return { text: `✕ ${title} failed: ${detail}`, tone: 'bad' };
  if (status === 'sent') return { text: `… ${title} sent, waiting for the vehicle`, tone: 'warn' };
  if (detail) return { text: `△ ${title}: ${detail}`, tone: 'warn' };
  const isStop = name === 'hold' || name === 'abort' || name === 'handover';
  if (!isStop && (live.state!.t > t + NEWS_FOR || !live.flying)) return undefined;
  if (name === 'hold' && !holding.value) return undefined;
  return { text: `✓ ${title} ${isStop ? 'acknowledged by the vehicle' : 'accepted'}`, tone: 'good' };
});

async function setOff(name: 'resume' | 'return'): Promise<void> {
  if (unsent.isPending || unsent.forNextLaunch) doubted.value = name;
  else await proceed(name);
}

async function proceed(name: 'resume' | 'return'): Promise<void> {
  doubted.value = undefined;
  if (mustAsk.value) asked.value ??= name;
  else await live.command(name);
}
watch(mustAsk, () => (asked.value = undefined));

async function takeVehicle(name: 'resume' | 'return'): Promise<void> {
  asked.value = undefined;
  await live.takeVehicleAnd(name);
}

async function abort(): Promise<void> {
  if (!live.commanding) return;
  confirming.value = !confirming.value;
  if (confirming.value) setTimeout(() => (confirming.value = false), CONFIRM_MS);
  else await live.command('abort');
}

useKeys({
  h: () => live.commanding && live.command('hold'),
  // R lies next to a pilot's keys.
  r: () => mayResume.value && !pilot.isMine && setOff('resume'),
  b: () => live.commanding && setOff('return'),
  x: abort,
});
</script>

<template>
  <footer class="commands row" aria-label="Vehicle commands">
    <button
      class="large primary"
      :disabled="!live.commanding"
      aria-keyshortcuts="H"
      data-repeats
      @click="live.command('hold')"
    >
      Hold<kbd aria-hidden="true">H</kbd>
    </button>
    <button class="large" :disabled="!mayResume" aria-keyshortcuts="R" @click="setOff('resume')">
      Resume<kbd v-if="!pilot.isMine" aria-hidden="true">R</kbd>
    </button>
    <button class="large" :disabled="!live.commanding" aria-keyshortcuts="B" @click="setOff('return')">
      Return<kbd aria-hidden="true">B</kbd>
    </button>
    <button
      class="large"
      :disabled="!live.commanding"
      title="Stops the vehicle, ends the mission and leaves the vehicle to its pilot"
      @click="live.command('handover')"
    >
      {{ isOnlyPiloted ? 'End the run' : 'Hand over' }}
    </button>
    <PilotButton />
    <template v-if="live.flying && !live.commanding"
      ><button class="large" @click="live.takeControl">Take control</button>
      <p class="grow clip answer warn" role="status">Watching: another window holds control</p></template
    >
    <p v-else class="grow clip answer" :class="answer?.tone" role="status">{{ answer?.text }}</p>
    <button
      v-if="overdue && live.commanding"
      class="large"
      title="Gives up trying to reach the vehicle"
      @click="live.disconnect"
    >
      Disconnect
    </button>
    <button class="large danger" :disabled="!live.commanding" aria-keyshortcuts="X" data-repeats @click="abort">
      {{ confirming ? 'Press again to abort' : 'Abort' }}<kbd aria-hidden="true">X</kbd>
    </button>
    <TakeControlDialog v-if="asked" :command="asked" @confirm="takeVehicle(asked)" @close="asked = undefined" />
    <UnsentDialog v-if="doubted" :command="doubted" @proceed="proceed(doubted)" @close="doubted = undefined" />
    <UnsentBar />
  </footer>
</template>

<style scoped>
footer {
  position: relative;
}
</style>
