<script setup lang="ts">
import { reactive, ref } from 'vue';
import { capitalised, formatTime } from '../../core/events/describe-event.ts';
import { describeDoubt, type PlacedFinding } from '../../core/events/findings.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { placeOnScreen } from '../../core/mission/screen-words.ts';
import { SEVERITIES } from '../../core/store/records.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import TextField from '../controls/TextField.vue';

const props = defineProps<{ finding: PlacedFinding; mission: Mission }>();
const emit = defineEmits<{ close: []; goBack: [finding: PlacedFinding] }>();

const { id, label, severity, note } = props.finding;
const words = reactive({ label, severity, note });
const isDeleting = ref(false);

/** Closing it in any way keeps what was typed. */
async function save(): Promise<void> {
  if (words.label !== label || words.severity !== severity || words.note !== note)
    await call('editFinding', { id, ...words });
  emit('close');
}

async function goBack(): Promise<void> {
  emit('goBack', { ...props.finding, ...words });
  await save();
}
</script>

<template>
  <ModalDialog :title="`Finding F${finding.number}, at ${formatTime(finding.t)}`" @close="save">
    <img v-if="finding.hasStill" :src="`/still/${id}`" alt="What the camera saw" />
    <p class="help" data-testid="Finding’s place">
      {{ placeOnScreen(finding.position, mediumOf(mission)) }}, {{ describeDoubt(finding) }}
    </p>
    <form class="stack" @submit.prevent="save">
      <div class="row fields">
        <TextField v-model="words.label" label="Label" data-autofocus />
        <label class="field severity">
          <span class="help">Severity</span>
          <select v-model="words.severity">
            <option v-for="each in SEVERITIES" :key="each" :value="each">{{ capitalised(each) }}</option>
          </select>
        </label>
      </div>
      <TextField v-model="words.note" label="Note" of="Finding’s" :max-length="2000" />
      <div class="row">
        <button v-if="isDeleting" type="button" class="danger" @click="call('deleteFinding', { id })">
          Delete for good
        </button>
        <button v-else type="button" @click="isDeleting = true">Delete</button>
        <span class="grow" />
        <button type="button" @click="goBack">Go back to this</button>
        <button class="primary">Save</button>
      </div>
    </form>
  </ModalDialog>
</template>

<style scoped>
img {
  width: 100%;
  max-height: 40vh;
  object-fit: contain;
  background: #000;
}
.row > .severity {
  flex: 0 0 120px;
}
</style>
