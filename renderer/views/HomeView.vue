<script setup lang="ts">
import { FolderOpen, Plug, Plus, Radar } from 'lucide-vue-next';
import { ref, shallowRef, watch } from 'vue';
import type { Example } from '../../core/station/mission-library.ts';
import { call, connected } from '../api/client.ts';
import { formatDate } from '../format.ts';
import ConnectDialog from '../panels/ConnectDialog.vue';
import ExampleTile from '../panels/ExampleTile.vue';
import LibraryDialog from '../panels/LibraryDialog.vue';
import NewMissionDialog from '../panels/NewMissionDialog.vue';
import { useLive } from '../stores/live.ts';
import { useMission } from '../stores/mission.ts';
import { useShell } from '../stores/shell.ts';

const RECENT = 5;

const [mission, live, shell] = [useMission(), useLive(), useShell()];
const examples = shallowRef<Example[]>([]);
const asking = ref<'new' | 'connect' | 'browse'>();

async function load(): Promise<void> {
  if (connected.value) [examples.value] = await Promise.all([call('exampleGallery', {}), mission.refresh()]);
}

async function plan(opening: Promise<void>): Promise<void> {
  await opening;
  shell.view = 'plan';
}

watch(connected, load, { immediate: true });
</script>

<template>
  <div class="home scroll">
    <div class="columns">
      <section class="stack" aria-label="Begin">
        <h2 class="motto">Through unmapped places, at a risk that you choose</h2>
        <button class="large primary" @click="asking = 'new'"><Plus />New mission</button>
        <button v-if="live.linked" class="large" @click="shell.view = 'supervise'"><Radar />Go to the vehicle</button>
        <button v-else class="large" @click="asking = 'connect'"><Plug />Connect a vehicle</button>
        <div class="row recent">
          <h2 class="grow">Your missions</h2>
          <button class="quiet" @click="asking = 'browse'"><FolderOpen />All</button>
        </div>
        <ul aria-label="Recent missions">
          <li v-for="{ id, name, updated } in mission.library?.slice(0, RECENT)" :key="id">
            <button class="choice quiet" @click="plan(mission.open(id))">
              <strong class="clip">{{ name }}</strong>
              <span class="help">{{ formatDate(updated) }}</span>
            </button>
          </li>
        </ul>
        <p class="help">Drop a QGroundControl plan, a map, a log or a backup on this window to import it.</p>
      </section>
      <section class="stack" aria-label="Examples">
        <h2>Try an example in the simulator</h2>
        <ul class="examples">
          <li v-for="example in examples" :key="example.mission.name">
            <ExampleTile :example="example" @click="plan(mission.openExample(example.mission))" />
          </li>
        </ul>
      </section>
    </div>
    <NewMissionDialog v-if="asking === 'new'" @close="asking = undefined" />
    <ConnectDialog
      v-if="asking === 'connect'"
      :mission="mission.faults.length === 0 ? mission.draft : undefined"
      @close="asking = undefined"
    />
    <LibraryDialog v-if="asking === 'browse'" @close="asking = undefined" />
  </div>
</template>

<style scoped>
.home {
  background: var(--sea);
}
.columns {
  display: grid;
  grid-template-columns: 290px minmax(0, 1fr);
  gap: 48px;
  max-width: 1560px;
  margin: auto;
  padding: max(32px, 6vh) 40px 32px;
}
.motto {
  margin-bottom: 14px;
  font-size: 23px;
  line-height: 1.25;
}
.recent {
  margin-top: 20px;
}
.choice {
  width: calc(100% + 22px);
  margin-left: -11px;
}
.choice > * {
  display: block;
}
.examples {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(max(240px, 30%), 1fr));
  gap: 18px;
  margin-top: 4px;
}
</style>
