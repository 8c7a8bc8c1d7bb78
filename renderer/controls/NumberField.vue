<script setup lang="ts">
import { computed, onBeforeUnmount, ref, useId, useTemplateRef, watch } from 'vue';
import { clamp } from '../../core/autonomy/geometry/vector.ts';
import { parseTypedNumber } from '../../core/mission/typed-number.ts';
import { discardsTyping } from './use-keys.ts';
import { useValidity } from './use-validity.ts';

const props = withDefaults(
  defineProps<{
    label: string;
    /** Names what the field belongs to for a screen reader, such as "Goal 1". */
    of?: string;
    unit?: string;
    help?: string;
    step?: number;
    min?: number;
    max?: number;
    whole?: boolean;
    /** An empty field then means that the value is not set. */
    optional?: boolean;
    placeholder?: string;
    /** The value was taken, and is the cause of a fault that is shown elsewhere. */
    faulty?: boolean;
  }>(),
  { of: '', unit: '', help: '', step: 0.5, min: undefined, max: undefined, placeholder: 'Not set' },
);
const value = defineModel<number | undefined>();

/** Enough for any typed figure, and too few to show the error of binary fractions. */
const DIGITS = 14;

const id = useId();
const input = useTemplateRef<HTMLInputElement>('input');
/** The text as typed. It is shown until it has been taken and the field is left. */
const typed = ref<string>();
const refusal = ref('');
const tidy = (number: number): number => Number(number.toPrecision(DIGITS));
const held = computed(() => (typeof value.value === 'number' ? String(tidy(value.value)) : ''));

function read(text: string): { number?: number; fault?: string } {
  try {
    return props.optional && text.trim() === '' ? {} : { number: parseTypedNumber(text, props) };
  } catch (cause) {
    return { fault: (cause as Error).message };
  }
}

function type(): void {
  if (!read((typed.value = input.value!.value)).fault) refusal.value = '';
}

/** Nothing is taken before this, since on the way to "12 ft" neither 1 nor 12 is meant. */
function finish(): void {
  if (typed.value === undefined) return;
  const { number, fault = '' } = read(typed.value);
  refusal.value = fault;
  if (fault) return;
  if (typed.value !== held.value) value.value = number;
  typed.value = undefined;
}

function discard(): void {
  [typed.value, refusal.value] = [undefined, ''];
}

function nudge(direction: number): void {
  const { number = value.value } = typed.value === undefined ? {} : read(typed.value);
  discard();
  if (number === undefined) return;
  value.value = clamp(tidy(number + direction * props.step), props.min ?? -Infinity, props.max ?? Infinity);
}

watch(value, () => document.activeElement === input.value || discard());
onBeforeUnmount(() => refusal.value || finish());
useValidity(
  () => input.value,
  () => refusal.value,
);
</script>

<template>
  <div class="field" :class="{ refused: refusal }">
    <label :for="id" class="help clip">{{ label }}{{ unit && ` (${unit})` }}</label>
    <input
      :id="id"
      ref="input"
      :value="typed ?? held"
      :aria-label="of ? `${of} ${label}` : undefined"
      :aria-invalid="!!refusal || faulty"
      :aria-describedby="refusal || help ? `${id}-note` : undefined"
      :placeholder="optional ? placeholder : undefined"
      inputmode="decimal"
      data-figure
      autocomplete="off"
      @beforeinput="$event.inputType.startsWith('history') && $event.preventDefault()"
      @input="type"
      @blur="finish"
      @keydown="discardsTyping($event, typed !== undefined) && discard()"
      @keydown.enter="finish"
      @keydown.up.prevent="nudge(1)"
      @keydown.down.prevent="nudge(-1)"
    />
    <p v-if="refusal" :id="`${id}-note`" class="help bad" role="alert">
      {{ refusal }} It is still {{ held || 'not set' }}.
    </p>
    <p v-else-if="help" :id="`${id}-note`" class="help">{{ help }}</p>
  </div>
</template>
