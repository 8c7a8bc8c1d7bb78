<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { goalWarnings } from '../../core/mission/goal-warnings.ts';
import { heightWarnings } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { describeOnScreen } from '../../core/mission/screen-words.ts';
import type { LaunchCheck } from '../../core/run/launch-checks.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import NumberField from '../controls/NumberField.vue';
import { useLive } from '../stores/live.ts';
import { usePilot } from '../stores/pilot.ts';
import { useRefusals } from '../stores/refusals.ts';
import { useShell } from '../stores/shell.ts';
import { engagementOf, inWords } from './engagement.ts';
import LinkPicker from './LinkPicker.vue';
import PilotRiskField from './PilotRiskField.vue';

/** `over` is the link that the mission is meant for, if there is one. With `isPiloted`, the sticks fly it, and its goals do not count. */
const props = defineProps<{ mission: Mission; over?: string; isPiloted?: boolean }>();
const emit = defineEmits<{ close: [] }>();

const MAX_WARNINGS = 3;

const [live, refusals] = [useLive(), useRefusals()];
const connected = computed(() => (live.linked ? live.log?.run.summary.link : undefined));
/** The connected vehicle or else the simulator at first, so that a real one is never launched from habit. */
const link = ref(props.over ?? connected.value ?? undefined);
const newLink = ref<{ name: string; url: string }>();
const isConnected = computed(() => connected.value === (link.value ?? null));
const seed = ref(1);
const speed = ref(props.isPiloted ? 1 : 4);
const pPilot = ref(props.mission.p_pilot);
const checks = ref<LaunchCheck[]>();
const attempt = ref(0);
const cleared = ref(false);
const misplaced = computed(() => heightWarnings(props.mission).at(0));
const warnings = computed(() => (props.isPiloted ? [] : goalWarnings(props.mission)));
const isMeant = ref(false);
const launching = ref(false);
const error = ref('');
const engagement = computed(() => engagementOf(link.value));
const realLaunch = computed(() => {
  const { acts } = engagement.value;
  return acts.length > 0 ? inWords([...acts, 'launch']) : 'Launch the real vehicle';
});
const ready = computed(
  () =>
    checks.value?.every(({ ok }) => ok) &&
    (link.value === undefined || cleared.value) &&
    (!misplaced.value || isMeant.value) &&
    !refusals.text &&
    !newLink.value &&
    !launching.value,
);

watch(
  [link, attempt],
  async (_, __, onOutdated) => {
    let outdated = false;
    onOutdated(() => (outdated = true));
    [checks.value, cleared.value, error.value] = [undefined, false, ''];
    const result = await call('checkLaunch', { mission: props.mission, link: link.value }).catch(fail);
    if (!outdated) checks.value = result?.filter(({ name }) => name !== 'Goals' || !props.isPiloted);
  },
  { immediate: true },
);

function fail(cause: Error): undefined {
  [error.value, launching.value] = [cause.message, false];
}

async function launch(): Promise<void> {
  launching.value = true;
  const { isPiloted } = props;
  const mission = isPiloted ? { ...props.mission, p_pilot: pPilot.value } : props.mission;
  const request = { mission, isPiloted, link: link.value, seed: seed.value, speed: speed.value };
  const run = await call('launch', { ...request, stayConnected: link.value !== undefined }).catch(fail);
  if (!run) return;
  if (isPiloted) usePilot().askedFor = run;
  await live.sync();
  emit('close');
  useShell().view = 'supervise';
}
</script>

<template>
  <ModalDialog :title="`${isPiloted ? 'Pilot' : 'Launch'} ${mission.name}`" @close="$emit('close')">
    <LinkPicker v-model="link" v-model:adding="newLink" />
    <p class="badge" :class="link ? 'real' : 'simulation'">
      {{ link ? '⚠ REAL VEHICLE: it will move' : 'SIMULATION: nothing real will move' }}
    </p>
    <div v-if="!link && !isConnected" class="row fields">
      <NumberField v-model="seed" label="Seed" :step="1" :min="0" whole />
      <NumberField v-model="speed" label="Speed" unit="× real time" :step="1" :min="0.1" :max="100" />
    </div>
    <PilotRiskField v-if="isPiloted" v-model="pPilot" :mission="mission" />
    <ul class="checks" aria-label="Checks">
      <li v-if="!checks && !error" class="help">Checking the link, navigation, sensor, start, battery and disk…</li>
      <li v-for="{ name, ok, text } in checks" :key="name">
        <strong :class="ok ? 'good' : 'bad'">{{ ok ? '✓' : '✕' }} {{ name }}</strong> <span>{{ text }}</span>
      </li>
      <li v-if="warnings.length > 0" class="warn">
        <strong>△ Goals</strong>
        <div>
          <p v-for="(warning, i) in warnings.slice(0, MAX_WARNINGS)" :key="i">
            {{ describeOnScreen(warning, mission) }}.
          </p>
          <p v-if="warnings.length > MAX_WARNINGS">And {{ warnings.length - MAX_WARNINGS }} more.</p>
          <p v-if="warnings.some(({ path }) => path.includes('position'))">
            The vehicle gives up the mission at a goal that it cannot reach, and returns.
          </p>
        </div>
      </li>
    </ul>
    <template v-for="{ name, caution } in checks" :key="name">
      <p v-if="caution" class="warn" role="note">△ {{ caution }}</p>
    </template>
    <template v-if="misplaced">
      <p class="warn" role="note">△ {{ describeOnScreen(misplaced, mission) }}.</p>
      <label class="row"
        ><input v-model="isMeant" type="checkbox" /> These heights are meant: zero is not the surface here</label
      >
    </template>
    <p v-if="error" class="bad" role="alert">⚠ {{ error }}</p>
    <p v-if="engagement.acts.length > 0">At launch, {{ engagement.text }}</p>
    <label v-if="link" class="row"
      ><input v-model="cleared" type="checkbox" /> People are clear of the vehicle, and I can take it over</label
    >
    <div class="row">
      <button @click="attempt++">Check again</button>
      <span class="grow" />
      <button class="large" :class="link ? 'danger' : 'primary'" :disabled="!ready" @click="launch">
        {{ link ? realLaunch : 'Start the simulation' }}
      </button>
    </div>
  </ModalDialog>
</template>

<style scoped>
.checks {
  min-height: 110px;
}
.checks li {
  display: flex;
  padding: 1px 0;
  overflow-wrap: anywhere;
}
.checks strong {
  flex: 0 0 110px;
}
</style>
