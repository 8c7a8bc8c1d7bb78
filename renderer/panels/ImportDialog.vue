<script setup lang="ts">
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import { mapOptionsOf, SURVEY_FILE, UNITS, UP_AXES, type MapFileKeys } from '../../core/mission/map-keys.ts';
import { PROFILES, type ProfileName } from '../../core/mission/profiles.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { call } from '../api/client.ts';
import ModalDialog from '../controls/ModalDialog.vue';
import NumberField from '../controls/NumberField.vue';
import { formatTime } from '../format.ts';
import { useMission } from '../stores/mission.ts';
import { usePreferences } from '../stores/preferences.ts';
import { useReplay } from '../stores/replay.ts';
import { useShell } from '../stores/shell.ts';
import { useTransfer } from '../stores/transfer.ts';
import TransferProgress from './TransferProgress.vue';

interface Report {
  text: string;
  notes: string[];
  used: string[];
}

const USES = {
  own: 'A new mission, a log to replay, or a backup to restore',
  areas: 'A fence or keep-out zones for this mission',
  prior: 'Obstacles that the vehicle knows before launch',
  world: 'Obstacles that only the simulator knows',
};
const SHAPE = /\.(pcd|ply|stl|obj|gltf|glb|dae)$/i;
const MAP = /\.(bt|ot|xyz|pgm|png)$/i;
const FENCE = /\.(poly|fen|fence)$/i;
const LOG = /\.(mcap|bag|db3|zstd|tlog|ulg|log|clf|gz|bz2|bin)$/i;
const TABLE = /\.(csv|tsv|txt|xyz)$/i;
const AREA_NAMES = { fence: 'A fence', 'keep-out': 'Keep-out zones' };

const props = defineProps<{ files: File[] }>();
/** With nothing, the dialog is to close. */
const emit = defineEmits<{ choose: [files?: File[]] }>();

const [transfer, mission, replay, shell] = [useTransfer(), useMission(), useReplay(), useShell()];
const use = ref<keyof typeof USES>('own');
const keys = reactive<MapFileKeys>({});
const log = reactive<{ profile?: ProfileName; topic?: string; system?: number; localise?: boolean }>({});
const areas = ref<keyof typeof AREA_NAMES>();
const done = ref<Report>();
/** An import that is under way goes on with its own files, whatever is dropped on the window meanwhile. */
const chosen = shallowRef<File[]>([]);
const mayReplace = ref(false);
const names = computed(() => chosen.value.map(({ name }) => name));
/** The map that this import would take the place of, with what has been set for it. */
const replaced = computed(() => {
  const part: Mission['prior'] | false | undefined =
    (use.value === 'prior' || use.value === 'world') && mission.draft?.[use.value];
  if (!part || !part.file) return undefined;
  const settings = [
    part.offset && `offset of ${part.offset.join(', ')} m`,
    part.sigma && `sigma of ${part.sigma} m`,
  ].filter(Boolean);
  return `${part.file.split(/[\\/]/).at(-1)}${settings.length > 0 ? `, with its ${settings.join(' and its ')}` : ''}`;
});
let isClosed = false;
const has = (ending: RegExp): boolean => names.value.some((name) => ending.test(name));

watch(
  () => props.files,
  (files) => {
    if (transfer.doing) return;
    chosen.value = files;
    const isMission = has(/\.(ya?ml|json)$/i) && !has(/\.(pgm|png)$/i);
    const isMap = !isMission && (has(SHAPE) || has(MAP) || has(SURVEY_FILE));
    // These belong to one file, and would misplace the next.
    keys.crs = keys.columns = log.system = log.topic = areas.value = undefined;
    [use.value, transfer.error, done.value] = [
      isMap ? 'prior' : has(FENCE) && mission.draft?.origin ? 'areas' : 'own',
      '',
      undefined,
    ];
  },
  { immediate: true },
);
watch([use, chosen], () => (mayReplace.value = false));

async function addOwn(batch: string, ticket: string): Promise<Report> {
  const options = {
    profile: log.profile,
    topic: log.topic || undefined,
    system: log.system,
    localise: has(LOG) && log.localise,
    columns: keys.columns || undefined,
    crs: keys.crs || undefined,
    resolution: keys.resolution,
  };
  const imported = await call('importFiles', { ticket, batch, ...options });
  if ('runs' in imported) {
    await Promise.all([mission.refresh(), replay.refresh(), usePreferences().load()]);
    return { ...imported, text: `Restored ${imported.missions} mission(s) and ${imported.runs} run(s).` };
  }
  if ('run' in imported) {
    await replay.open(imported.run);
    await replay.refresh();
    shell.view = 'replay';
    return { ...imported, text: `It is now run ${imported.run}, of ${formatTime(imported.duration_s)}.` };
  }
  await mission.open(imported.id);
  await mission.refresh();
  shell.view = 'plan';
  return { ...imported, text: `It is now the mission “${imported.mission}”, with ${imported.goals} goal(s).` };
}

/** Makes an import's edit, which can be undone by itself. Reading takes a while, in which another mission may be opened. */
async function editMission(id: number | undefined, change: Parameters<typeof mission.edit>[0]): Promise<void> {
  if (id !== undefined && id !== mission.id) await mission.open(id);
  await mission.edit(change);
  shell.view = 'plan';
}

async function addAreas(batch: string, ticket: string): Promise<Report> {
  const [id, draft] = [mission.id, mission.draft!];
  const before = draft.keep_out.length;
  const added = await call('importAreas', {
    ticket,
    batch,
    mission: draft,
    areas: areas.value,
    crs: keys.crs || undefined,
  });
  const zones = added.keep_out.slice(before);
  await editMission(id, ({ keep_out }) => void keep_out.push(...zones));
  return { ...added, text: `“${draft.name}” has ${zones.length} more keep-out zone(s). All outside a fence is one.` };
}

/** With no mission to add it to, a new one is made. */
async function addMap(batch: string, ticket: string, part: 'prior' | 'world'): Promise<Report> {
  const [id, former] = [mission.draft && mission.id, replaced.value];
  const draft = mission.draft ?? (await call('blankMission', {}));
  const given = { ...keys, columns: keys.columns || undefined, crs: keys.crs || undefined };
  const options = mapOptionsOf(
    { ...given, file: names.value.find((name) => /\.ya?ml$/i.test(name) || SURVEY_FILE.test(name)) ?? names.value[0] },
    draft,
  );
  const { file, occupied, sigma, notes, used } = await call('importMap', { ticket, batch, options });
  if (id === undefined) await mission.create(draft);
  await editMission(id, (edited) => {
    Object.assign(
      edited[part],
      { resolution: undefined, unit: undefined, up: undefined, offset: undefined, z: undefined },
      given,
      { file },
      part === 'prior' && { sigma },
    );
    return former && `The new map replaced ${former}.`;
  });
  return { text: `“${draft.name}” now has its ${occupied.toLocaleString()} occupied cells.`, notes, used };
}

async function add(): Promise<void> {
  try {
    const [batch, part] = [await transfer.upload(chosen.value), use.value];
    done.value = await transfer.during('Reading', (ticket) =>
      part === 'own' ? addOwn(batch, ticket) : part === 'areas' ? addAreas(batch, ticket) : addMap(batch, ticket, part),
    );
  } catch (cause) {
    if (!isClosed) throw cause;
    shell.notice = { text: `${names.value.join(', ')} was not imported. ${(cause as Error).message}` };
  }
  if (isClosed && done.value)
    shell.notice = {
      text: [`The import ended before it could be cancelled. ${done.value.text}`, ...done.value.notes.slice(0, 3)].join(
        '\n',
      ),
    };
}

/** Cancels an import that is under way. The window then says how it ended. */
async function close(): Promise<void> {
  isClosed = true;
  emit('choose');
  if (transfer.doing) await transfer.cancel();
}

function choose({ target }: Event): void {
  emit('choose', [...(target as HTMLInputElement).files!]);
}
</script>

<template>
  <ModalDialog title="Import" class="import" @close="close">
    <template v-if="done">
      <p class="good" role="status">✓ {{ done.text }}</p>
      <ul class="stack" aria-label="What was used">
        <li v-for="line in done.used" :key="line">{{ line }}</li>
      </ul>
      <ul class="stack" aria-label="What was assumed or left out">
        <li v-for="note in done.notes" :key="note">△ {{ note }}</li>
      </ul>
      <button class="primary" @click="close">Done</button>
    </template>
    <form v-else class="stack" @submit.prevent="transfer.attempt(add)">
      <p class="help">
        A mission, plan, route, fence, log, map, cloud, mesh, bathymetry or backup. Choose a file together with any that
        belong to it, such as all of a ROS 2 bag, or drop them on the window.
      </p>
      <label class="row">
        <input type="file" multiple aria-label="Files to import" :disabled="!!transfer.doing" @change="choose" />
        <strong class="grow clip">{{ names.join(', ') }}</strong>
      </label>
      <fieldset v-if="names.length > 0" class="stack" :disabled="!!transfer.doing">
        <label v-for="(text, name) in USES" :key="name" class="row">
          <input v-model="use" type="radio" name="use" :value="name" :disabled="name === 'areas' && !mission.draft" />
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
            v-if="use === 'prior' || use === 'world' || has(LOG)"
            v-model="keys.resolution"
            label="Cell size"
            unit="m"
            optional
            :step="0.1"
            :min="0.01"
            :max="50"
          />
        </div>
        <label v-if="use === 'own' && has(LOG)" class="row">
          <input v-model="log.localise" type="checkbox" />
          Correct the log’s poses by matching its scans
        </label>
        <p v-if="use !== 'own'" class="help">
          {{
            mission.draft ? `It goes into “${mission.draft.name}”.` : 'There is no mission yet, so one is made for it.'
          }}
        </p>
        <label v-if="replaced" class="row warn">
          <input v-model="mayReplace" type="checkbox" />
          <span>Replace {{ replaced }}. A mission has one such map.</span>
        </label>
        <button class="primary" :disabled="!!replaced && !mayReplace">Import</button>
      </fieldset>
      <TransferProgress :transfer="transfer" :error="transfer.error" />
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
