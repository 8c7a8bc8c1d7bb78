<script setup lang="ts">
import { reactive, useId, useTemplateRef, watch } from 'vue';
import { AXES, formatLatLon, parseLatLon, type Axis } from '../../core/mission/lat-lon.ts';
import type { Geographic } from '../../core/mission/local-frame.ts';
import { discardsTyping } from './use-keys.ts';
import { useValidity } from './use-validity.ts';

const props = withDefaults(
  defineProps<{
    /** Names what the place belongs to for a screen reader, such as "Origin". */
    of?: string;
    /** Emptying both fields then unsets the place. */
    optional?: boolean;
    /** Says why a place cannot be taken, if it cannot. */
    refuse?: (place: Geographic) => string | undefined;
  }>(),
  { of: '', refuse: undefined },
);
/** While it is undefined the fields are empty, and it is set once both are filled in. */
const place = defineModel<Geographic | undefined>();

/** About a centimetre. */
const DECIMALS = 7;
const STEP_DEGREES = 1e-5;

const id = useId();
/** Text that has not become the place yet. It stays for as long as it is refused. */
const typed = reactive<Partial<Record<Axis, string>>>({});
const faults = reactive<Partial<Record<Axis, string>>>({});
const axes = Object.keys(AXES) as Axis[];

const shown = (axis: Axis): string => typed[axis] ?? (place.value ? String(+place.value[axis].toFixed(DECIMALS)) : '');

function forget(): void {
  for (const axis of axes) typed[axis] = faults[axis] = undefined;
}

function read(axis: Axis): Partial<Geographic> {
  faults[axis] = undefined;
  if (typed[axis] === undefined || (!place.value && typed[axis].trim() === '')) return {};
  try {
    return parseLatLon(typed[axis], axis);
  } catch (cause) {
    faults[axis] = (cause as Error).message;
    return {};
  }
}

function finish(axis: Axis): void {
  if (typed[axis] === undefined) return;
  if (props.optional && axes.every((each) => shown(each).trim() === '')) {
    place.value = undefined;
    return forget();
  }
  const other = axis === 'lat' ? 'lon' : 'lat';
  const own = read(axis);
  if (other in own) typed[other] = undefined;
  const { lat, lon } = { ...place.value, ...read(other), ...own };
  if (faults.lat || faults.lon || lat === undefined || lon === undefined) return;
  faults[axis] = props.refuse?.({ lat, lon });
  if (faults[axis]) return;
  forget();
  place.value = { lat, lon };
}

function type(axis: Axis, event: Event): void {
  typed[axis] = (event.target as HTMLInputElement).value;
  if ((event as InputEvent).inputType === 'insertFromPaste') finish(axis);
}

function nudge(axis: Axis, direction: number): void {
  if (!place.value) return;
  typed[axis] = (place.value[axis] + direction * STEP_DEGREES).toFixed(DECIMALS);
  finish(axis);
}

watch([() => place.value?.lat, () => place.value?.lon], forget);
const root = useTemplateRef<HTMLElement>('root');
for (const [i, axis] of axes.entries())
  useValidity(
    () => root.value?.querySelectorAll('input')[i],
    () => faults[axis] ?? (!shown(axis).trim() && shown(axes[1 - i]).trim() ? `Type the ${AXES[axis].name} too.` : ''),
  );
</script>

<template>
  <div ref="root" class="lat-lon">
    <div v-for="axis in axes" :key="axis" class="field">
      <label :for="`${id}-${axis}`" class="help clip">{{ AXES[axis].name }}</label>
      <input
        :id="`${id}-${axis}`"
        :value="shown(axis)"
        :aria-label="of ? `${of} ${AXES[axis].name}` : undefined"
        :aria-invalid="!!faults[axis]"
        :aria-describedby="`${id}-note`"
        autocomplete="off"
        spellcheck="false"
        data-figure
        @input="type(axis, $event)"
        @blur="finish(axis)"
        @keydown="discardsTyping($event, typed[axis] !== undefined) && forget()"
        @keydown.enter="finish(axis)"
        @keydown.up.prevent="nudge(axis, 1)"
        @keydown.down.prevent="nudge(axis, -1)"
      />
    </div>
    <p v-if="faults.lat || faults.lon" :id="`${id}-note`" class="help bad" role="alert">
      Not taken. {{ faults.lat ?? faults.lon }}
    </p>
    <p v-else :id="`${id}-note`" class="help">
      {{ place ? formatLatLon(place) : 'Such as 41°46.65′N and 3.033, or paste a pair.' }}
    </p>
  </div>
</template>

<style scoped>
.lat-lon {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 2px 6px;
}
p {
  grid-column: 1 / -1;
}
</style>
