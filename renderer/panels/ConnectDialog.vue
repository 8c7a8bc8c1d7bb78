<script setup lang="ts">
import { ref } from 'vue';
import type { Mission } from '../../core/mission/schema.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import NumberField from '../controls/NumberField.vue';
import { useLive } from '../stores/live.ts';
import { useShell } from '../stores/shell.ts';
import LinkPicker from './LinkPicker.vue';

const props = defineProps<{ mission: Mission }>();
defineEmits<{ close: [] }>();

const link = ref<string>();
const speed = ref(4);
const connecting = ref(false);
const error = ref('');

async function connect(): Promise<void> {
  [connecting.value, error.value] = [true, ''];
  try {
    await call('connect', { mission: props.mission, link: link.value, seed: 1, speed: speed.value });
    await useLive().sync();
    useShell().view = 'supervise';
  } catch (cause) {
    [connecting.value, error.value] = [false, (cause as Error).message];
  }
}
</script>

<template>
  <ModalDialog title="Connect to a vehicle" @close="$emit('close')">
    <LinkPicker v-model="link" />
    <NumberField v-if="!link" v-model="speed" label="Speed" unit="× real time" :step="1" />
    <p>
      Searoom shows, maps and records the vehicle, as {{ mission.name }} describes it. Until you launch, it sends no
      motion command, and neither arms it nor changes its mode.
    </p>
    <p v-if="error" class="bad" role="alert">⚠ {{ error }}</p>
    <button class="large primary" :disabled="connecting" @click="connect">
      {{ connecting ? 'Connecting…' : 'Connect and watch' }}
    </button>
  </ModalDialog>
</template>
