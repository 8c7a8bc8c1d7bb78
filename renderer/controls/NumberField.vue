<script setup lang="ts">
import { computed, ref, useId } from 'vue';

const props = withDefaults(
  defineProps<{
    label: string;
    /** Names what the field belongs to for a screen reader, such as "Goal 1". */
    of?: string;
    unit?: string;
    help?: string;
    step?: number;
    /** An empty field then means that the value is not set. */
    optional?: boolean;
    /** Report the value only when the operator has finished typing it. */
    lazy?: boolean;
  }>(),
  { of: '', unit: '', help: '', step: 0.5 },
);
const value = defineModel<number | undefined>();

const id = useId();
/** The text as typed. It is shown until the field is left, so that reformatting never fights the typist. */
const typed = ref<string>();
const parse = (text: string): number | undefined =>
  text.trim() === '' ? undefined : Number(text.replace(',', '.').replace('−', '-'));
const shown = computed(() => typed.value ?? (value.value === undefined ? '' : String(Number(value.value.toFixed(7)))));
const isUsable = computed(() => (shown.value.trim() === '' ? props.optional : Number.isFinite(parse(shown.value))));

function type(event: Event): void {
  typed.value = (event.target as HTMLInputElement).value;
  if (isUsable.value && !props.lazy) value.value = parse(typed.value);
}

function finish(): void {
  if (typed.value !== undefined && isUsable.value) value.value = parse(typed.value);
  typed.value = undefined;
}

function nudge(direction: number): void {
  typed.value = undefined;
  if (value.value !== undefined) value.value = Number((value.value + direction * props.step).toFixed(7));
}
</script>

<template>
  <div class="field">
    <label :for="id" class="help clip">{{ label }}{{ unit && ` (${unit})` }}</label>
    <input
      :id="id"
      :value="shown"
      :aria-label="of ? `${of} ${label}` : undefined"
      :aria-invalid="!isUsable"
      :aria-describedby="help ? `${id}-help` : undefined"
      :placeholder="optional ? 'Not set' : undefined"
      inputmode="decimal"
      autocomplete="off"
      @input="type"
      @blur="finish"
      @keydown.enter="finish"
      @keydown.up.prevent="nudge(1)"
      @keydown.down.prevent="nudge(-1)"
    />
    <p v-if="help" :id="`${id}-help`" class="help">{{ help }}</p>
  </div>
</template>

<style scoped>
.field {
  display: flex;
  flex: 1 1 auto;
  flex-direction: column;
  min-width: 0;
}
.row > .field {
  flex-basis: 0;
}
input {
  width: 100%;
}
</style>
