<script setup lang="ts">
import { computed, reactive, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { toLocal, type Geographic } from '../../core/mission/local-frame.ts';
import type { BaseMapSource } from '../../core/station/base-map.ts';
import type { NamedSource } from '../../core/station/charts/sources.ts';
import { call, connected } from '../api/client.ts';
import { usePreferences } from '../stores/preferences.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

const props = defineProps<{ origin?: Geographic }>();
defineEmits<{ place: [origin: Geographic] }>();

const [NONE, TYPED] = ['none', 'typed'];
/** Metres. Placing the mission at a chart's middle is offered unless it is already this near. */
const NEAR_CENTRE = 100;

const [preferences, transfer] = [usePreferences(), useTransfer()];
const files = useTemplateRef<HTMLInputElement>('files');
const sources = shallowRef<NamedSource[]>([]);
const centre = shallowRef<Geographic>();
const typing = ref(false);
const error = ref('');
const form = reactive({ source: '', attribution: '', mayKeep: false });

const chosen = computed(() => preferences.values.baseMap);
const named = computed(() => sources.value.find(({ source }) => source === chosen.value?.source));
const choice = computed(() => (typing.value ? TYPED : (named.value?.source ?? (chosen.value ? TYPED : NONE))));
const ofKind = (...kinds: NamedSource['kind'][]): NamedSource[] =>
  sources.value.filter(({ kind }) => kinds.includes(kind));
const isAway = computed(
  () => centre.value && (!props.origin || Math.hypot(...toLocal(centre.value, props.origin)) > NEAR_CENTRE),
);

async function attempt(work: () => Promise<unknown>): Promise<void> {
  error.value = '';
  await work().catch(({ message }: Error) => (error.value = message));
}

const refresh = async (): Promise<void> => void (sources.value = await call('mapSources', {}));
const stored = (named?: NamedSource): BaseMapSource | null =>
  named ? { source: named.source, attribution: named.attribution } : null;

async function use(baseMap: BaseMapSource | null): Promise<void> {
  await preferences.change({ baseMap });
  typing.value = false;
}

async function choose({ target }: Event): Promise<void> {
  const select = target as HTMLSelectElement;
  if (select.value === TYPED) return void (typing.value = true);
  await attempt(() => use(stored(sources.value.find(({ source }) => source === select.value))));
  select.value = choice.value;
}

async function open(): Promise<void> {
  const picked = [...files.value!.files!];
  files.value!.value = '';
  if (picked.length === 0) return;
  const batch = await transfer.upload(picked);
  const chart = await transfer.during('Reading the chart', () => call('addChart', { batch }));
  await refresh();
  await use(chart);
}

async function remove({ name }: NamedSource): Promise<void> {
  await use(null);
  await call('removeChart', { name });
  await refresh();
}

watch(connected, () => connected.value && attempt(refresh), { immediate: true });
watch(
  chosen,
  async (baseMap) => {
    Object.assign(form, { source: '', attribution: '', mayKeep: false }, baseMap);
    centre.value = undefined;
    if (baseMap) await attempt(async () => (centre.value = (await call('baseMap', {})).centre));
  },
  { immediate: true },
);
</script>

<template>
  <div class="stack">
    <label class="field help">
      Base map
      <select :value="choice" @change="choose">
        <option :value="NONE">None: nothing is fetched</option>
        <option v-for="{ name, source } in ofKind('online', 'chart')" :key="source" :value="source">{{ name }}</option>
        <option :value="TYPED">Another address or file…</option>
      </select>
    </label>
    <form
      v-if="choice === TYPED"
      class="stack"
      @submit.prevent="attempt(() => use(form.source.trim() ? { ...form, source: form.source.trim() } : null))"
    >
      <label class="field help">
        Tile address with {z}, {x} and {y}, or the path of a chart
        <input v-model="form.source" spellcheck="false" />
      </label>
      <label class="row"><input v-model="form.mayKeep" type="checkbox" /> Its terms allow saving an area</label>
      <div class="row">
        <input v-model="form.attribution" class="grow" aria-label="Attribution" placeholder="Attribution" />
        <button>Use map</button>
      </div>
    </form>
    <p v-else-if="named?.terms" class="help">{{ named.terms }}</p>
    <p v-if="chosen && !origin" class="help">It is drawn once the mission has a place on Earth.</p>
    <label v-for="overlay in ofKind('overlay')" :key="overlay.source" class="row" :title="overlay.terms">
      <input
        type="checkbox"
        :checked="preferences.values.overlay?.source === overlay.source"
        @change="
          attempt(() =>
            preferences.change({ overlay: ($event.target as HTMLInputElement).checked ? stored(overlay) : null }),
          )
        "
      />
      {{ overlay.name }}
    </label>
    <div class="row wrap">
      <button class="grow" @click="files!.click()">Open a chart…</button>
      <button v-if="named?.kind === 'chart'" @click="attempt(() => remove(named!))">Remove this chart</button>
    </div>
    <input
      ref="files"
      type="file"
      accept=".pmtiles,.mbtiles,.tif,.tiff"
      aria-label="Chart to open"
      hidden
      @change="attempt(open)"
    />
    <button v-if="isAway" @click="$emit('place', { ...centre! })">Move the mission to the chart</button>
    <TransferProgress :transfer="transfer" :error="error" />
  </div>
</template>

<style scoped>
.field {
  display: flex;
  flex-direction: column;
  gap: 2px;
}
.field > * {
  color: var(--text);
  font-size: 13.5px;
}
</style>
