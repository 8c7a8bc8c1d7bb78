<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue';
import { mapOptionsOf, SURVEY_FILE, UNITS, UP_AXES, type MapFileKeys } from '../../core/mission/map-keys.ts';
import { PROFILES, type ProfileName } from '../../core/mission/profiles.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import NumberField from '../controls/NumberField.vue';
import { formatTime } from '../format.ts';
import { useMission } from '../stores/mission.ts';
import { useReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

const USES = {
  own: 'A new mission, or a log to replay',
  areas: 'A fence or keep-out zones for this mission',
  prior: 'Obstacles that the vehicle knows before launch',
  world: 'Obstacles that only the simulator knows',
};
const SHAPE = /\.(pcd|ply|stl|obj|gltf|glb|dae)$/i;
const MAP = /\.(bt|ot|xyz|pgm|png)$/i;
const FENCE = /\.(poly|fen|fence)$/i;
const TABLE = /\.(csv|tsv|txt|xyz)$/i;
const AREA_NAMES = { fence: 'A fence', 'keep-out': 'Keep-out zones' };

const [transfer, mission, replay, shell] = [useTransfer(), useMission(), useReplay(), useShell()];
const use = ref<keyof typeof USES>('own');
const keys = reactive<MapFileKeys>({});
const log = reactive<{ profile?: ProfileName; topic?: string; system?: number }>({});
const areas = ref<keyof typeof AREA_NAMES>();
const error = ref('');
const done = ref<{ text: string; notes: string[]; used: string[] }>();
const names = computed(() => transfer.chosen?.map(({ name }) => name) ?? []);
const has = (ending: RegExp): boolean => names.value.some((name) => ending.test(name));

watch(
  () => transfer.chosen,
  () => {
    const isMission = has(/\.(ya?ml|json)$/i) && !has(/\.(pgm|png)$/i);
    const isMap = !isMission && (has(SHAPE) || has(MAP) || has(SURVEY_FILE));
    // These belong to one file, and would misplace the next.
    keys.crs = keys.columns = log.system = log.topic = areas.value = undefined;
    [use.value, error.value, done.value] = [
      isMap ? 'prior' : has(FENCE) && mission.draft?.origin ? 'areas' : 'own',
      '',
      undefined,
    ];
  },
  { immediate: true },
);

async function addOwn(batch: string): Promise<NonNullable<typeof done.value>> {
  const options = {
    profile: log.profile,
    topic: log.topic || undefined,
    system: log.system,
    columns: keys.columns || undefined,
    crs: keys.crs || undefined,
    resolution: keys.resolution,
  };
  const imported = await call('importFiles', { batch, ...options });
  if ('run' in imported) {
    await replay.open(imported.run);
    await replay.refresh();
    shell.view = 'replay';
    return { ...imported, text: `It is now run ${imported.run}, of ${formatTime(imported.duration_s)}.` };
  }
  await mission.open(imported.id);
  shell.view = 'plan';
  return { ...imported, text: `It is now the mission “${imported.mission}”, with ${imported.goals} goal(s).` };
}

async function addAreas(batch: string): Promise<NonNullable<typeof done.value>> {
  const draft = mission.draft!;
  const added = await call('importAreas', { batch, mission: draft, areas: areas.value, crs: keys.crs || undefined });
  const count = added.keep_out.length - draft.keep_out.length;
  [draft.keep_out, shell.view] = [added.keep_out, 'plan'];
  return { ...added, text: `“${draft.name}” has ${count} more keep-out zone(s). All outside a fence is one.` };
}

async function addMap(batch: string, part: 'prior' | 'world'): Promise<NonNullable<typeof done.value>> {
  const draft = mission.draft!;
  const given = { ...keys, columns: keys.columns || undefined, crs: keys.crs || undefined };
  const options = mapOptionsOf(
    { ...given, file: names.value.find((name) => /\.ya?ml$/i.test(name) || SURVEY_FILE.test(name)) ?? names.value[0] },
    draft,
  );
  const { file, occupied, sigma, notes, used } = await call('importMap', { batch, options });
  Object.assign(
    draft[part],
    { resolution: undefined, unit: undefined, up: undefined, offset: undefined, z: undefined },
    given,
    { file },
    part === 'prior' && { sigma },
  );
  shell.view = 'plan';
  return { text: `“${draft.name}” now has its ${occupied.toLocaleString()} occupied cells.`, notes, used };
}

async function add(): Promise<void> {
  error.value = '';
  try {
    const [batch, part] = [await transfer.upload(transfer.chosen!), use.value];
    done.value = await transfer.during('Reading', () =>
      part === 'own' ? addOwn(batch) : part === 'areas' ? addAreas(batch) : addMap(batch, part),
    );
  } catch (cause) {
    error.value = (cause as Error).message;
  }
}

function choose({ target }: Event): void {
  transfer.chosen = [...(target as HTMLInputElement).files!];
}
</script>

<template>
  <ModalDialog title="Import" class="import" @close="transfer.chosen = undefined">
    <template v-if="done">
      <p class="good" role="status">✓ {{ done.text }}</p>
      <ul class="stack" aria-label="What was used">
        <li v-for="line in done.used" :key="line">{{ line }}</li>
      </ul>
      <ul class="stack" aria-label="What was assumed or left out">
        <li v-for="note in done.notes" :key="note">△ {{ note }}</li>
      </ul>
      <button class="primary" @click="transfer.chosen = undefined">Done</button>
    </template>
    <form v-else class="stack" @submit.prevent="add">
      <p class="help">
        A mission, plan, route, fence, log, map, cloud, mesh or bathymetry. Choose a file together with any that belong
        to it, such as all of a ROS 2 bag, or drop them on the window.
      </p>
      <label class="row">
        <input type="file" multiple aria-label="Files to import" @change="choose" />
        <strong class="grow clip">{{ names.join(', ') }}</strong>
      </label>
      <fieldset v-if="names.length > 0" class="stack" :disabled="!!transfer.doing">
        <label v-for="(text, name) in USES" :key="name" class="row">
          <input v-model="use" type="radio" name="use" :value="name" :disabled="name !== 'own' && !mission.draft" />
          {{ text }}
        </label>
        <div class="row options">
          <label v-if="use === 'own'" class="help">
            Vehicle
            <select v-model="log.profile">
              <option :value="undefined">From the file</option>
              <option v-for="(_, name) in PROFILES" :key="name">{{ name }}</option>
            </select>
          </label>
          <label v-else-if="use === 'areas'" class="help">
            Its areas are
            <select v-model="areas">
              <option :value="undefined">From the file</option>
              <option v-for="(text, name) in AREA_NAMES" :key="name" :value="name">{{ text }}</option>
            </select>
          </label>
          <template v-else-if="has(SHAPE)">
            <label v-for="(choices, key) in { unit: Object.keys(UNITS), up: UP_AXES }" :key="key" class="help">
              {{ key === 'unit' ? 'Unit' : 'Up axis' }}
              <select v-model="keys[key]">
                <option :value="undefined">From the file</option>
                <option v-for="name in choices" :key="name">{{ name }}</option>
              </select>
            </label>
          </template>
          <label v-if="has(TABLE)" class="help"
            >Columns <input v-model="keys.columns" placeholder="such as lat,lon,depth"
          /></label>
          <label v-else-if="has(/\.(tiff?|asc)$/i)" class="help">
            Its values are
            <select v-model="keys.columns">
              <option :value="undefined">Heights</option>
              <option value="depth">Depths</option>
            </select>
          </label>
          <label v-if="has(TABLE) || has(SHAPE) || has(SURVEY_FILE)" class="help"
            >Coordinate system <input v-model="keys.crs" placeholder="such as UTM 31N"
          /></label>
          <NumberField
            v-if="has(/\.tlog$/i)"
            v-model="log.system"
            label="System"
            optional
            :step="1"
            :min="0"
            :max="255"
          />
          <label v-if="has(/\.(mcap|bag|db3|zstd)$/i)" class="help"
            >Pose topic <input v-model="log.topic" placeholder="Not set"
          /></label>
          <NumberField
            v-if="use === 'prior' || use === 'world' || has(/\.(mcap|bag|db3|zstd|tlog|ulg|log|clf|gz|bz2|bin)$/i)"
            v-model="keys.resolution"
            label="Cell size"
            unit="m"
            optional
            :step="0.1"
            :min="0.01"
            :max="50"
          />
        </div>
        <button class="primary">Import</button>
      </fieldset>
      <TransferProgress :error="error" />
    </form>
  </ModalDialog>
</template>

<style scoped>
.import {
  width: 600px;
}
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
.options label {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}
input[type='file'] {
  width: 120px;
  color: transparent;
}
li {
  overflow-wrap: anywhere;
}
</style>
