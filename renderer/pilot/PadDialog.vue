<script setup lang="ts">
import { onUnmounted, ref, shallowRef } from 'vue';
import ModalDialog from '../controls/ModalDialog.vue';
import { usePilot } from '../stores/pilot.ts';
import { usePreferences } from '../stores/preferences.ts';
import { ACTIONS, connectedPad, describeInput, describeKeys, movedInput, type Action, type PadState } from './pad.ts';

const emit = defineEmits<{ close: [] }>();

const [pilot, preferences] = [usePilot(), usePreferences()];
const name = ref<string>();
/** The action whose input is awaited, and the pad as it was when that began. */
const awaited = shallowRef<{ action: Action; before: PadState }>();
const isStick = (action: Action): boolean => 'axis' in ACTIONS[action].input;

function choose(action: Action): void {
  const { axes, buttons } = connectedPad()!;
  awaited.value = { action, before: { axes: [...axes], buttons: buttons.map(({ value }) => ({ value })) } };
}

/** An action that had the input already gets the one that this gives up, so no input does two things. */
async function listen(): Promise<void> {
  const pad = connectedPad();
  name.value = pad?.id;
  if (!pad || !awaited.value) return;
  const { action, before } = awaited.value;
  const input = movedInput(before, pad, isStick(action) ? 'axis' : 'button');
  if (!input) return;
  awaited.value = undefined;
  const placeOf = (each: typeof input): string => describeInput('axis' in each ? { ...each, sign: 1 } : each);
  const rival = (Object.keys(ACTIONS) as Action[]).find((each) => placeOf(pilot.inputOf(each)) === placeOf(input));
  await preferences.change({
    pad: { ...preferences.values.pad, [rival ?? action]: pilot.inputOf(action), [action]: input },
  });
}

const timer = setInterval(listen, 30);
onUnmounted(() => (clearInterval(timer), emit('close')));
</script>

<template>
  <ModalDialog title="Controls" @close="emit('close')">
    <p :class="name ? 'help' : 'warn'">
      {{ name ?? 'No gamepad is found. Plug one in, and press one of its buttons.' }}
    </p>
    <div class="inputs">
      <template v-for="({ label }, action) in ACTIONS" :key="action">
        <span>{{ label }}</span>
        <span class="help">{{ describeKeys(action) }}</span>
        <button
          :disabled="!name"
          :aria-pressed="awaited?.action === action"
          :aria-label="`Map ${label}`"
          @click="choose(action)"
        >
          {{
            awaited?.action !== action
              ? describeInput(pilot.inputOf(action))
              : isStick(action)
                ? 'Push that way…'
                : 'Press one…'
          }}
        </button>
      </template>
    </div>
    <div class="row">
      <p class="grow help">Click an input to change it. The pad flies nothing while this is open.</p>
      <button @click="preferences.change({ pad: {} })">Standard layout</button>
    </div>
  </ModalDialog>
</template>

<style scoped>
.inputs {
  display: grid;
  grid-template-columns: 1fr 1fr 150px;
  align-items: center;
  gap: 4px 12px;
}
</style>
