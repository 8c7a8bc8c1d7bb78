<script setup lang="ts">
import { Archive, History, House, Moon, Radar, Route, Sun, Upload, Volume2, VolumeX } from 'lucide-vue-next';
import { ref } from 'vue';
import { call, connected } from './api/client.ts';
import IconButton from './controls/IconButton.vue';
import AlertBanners from './panels/AlertBanners.vue';
import CommandBar from './panels/CommandBar.vue';
import DataDialog from './panels/DataDialog.vue';
import ImportDialog from './panels/ImportDialog.vue';
import LeftOutBanner from './panels/LeftOutBanner.vue';
import StationLost from './panels/StationLost.vue';
import WatchBar from './panels/WatchBar.vue';
import { useLive } from './stores/live.ts';
import { useMission } from './stores/mission.ts';
import { usePreferences } from './stores/preferences.ts';
import { useShell } from './stores/shell.ts';
import { useTransfer } from './stores/transfer.ts';
import { useVideo } from './stores/video.ts';
import HomeView from './views/HomeView.vue';
import PlanView from './views/PlanView.vue';
import ReplayView from './views/ReplayView.vue';
import SuperviseView from './views/SuperviseView.vue';

const VIEWS = {
  home: { label: 'Home', icon: House, component: HomeView },
  plan: { label: 'Plan', icon: Route, component: PlanView },
  supervise: { label: 'Supervise', icon: Radar, component: SuperviseView },
  replay: { label: 'Replay', icon: History, component: ReplayView },
};

const shell = useShell();
const live = useLive();
const preferences = usePreferences();
// Made now, so that it hears the first connection whichever view is open.
useMission();
useVideo();
const transfer = useTransfer();
const isDataOpen = ref(false);

function drop({ dataTransfer }: DragEvent): void {
  if (dataTransfer?.files.length) shell.importing = [...dataTransfer.files];
}

// The desktop shell's menus arrive as events.
addEventListener('searoom-menu', (event) => {
  const item = (event as CustomEvent<keyof typeof VIEWS | 'import' | 'back-up'>).detail;
  if (item === 'import') shell.importing ??= [];
  else if (item === 'back-up') transfer.download(() => call('backUp', {})).catch(shell.showError);
  else shell.view = item;
});
</script>

<template>
  <div class="app" @dragover.prevent @drop.prevent="drop">
    <header class="row">
      <img src="/icon.svg" alt="" width="26" height="26" />
      <h1>Searoom</h1>
      <nav class="tabs" aria-label="Views">
        <button
          v-for="({ label, icon }, name) in VIEWS"
          :key="name"
          :aria-pressed="shell.view === name"
          @click="shell.view = name"
        >
          <component :is="icon" />{{ label }}
        </button>
      </nav>
      <span class="grow" />
      <strong
        v-if="live.log && (live.linked || shell.view === 'supervise')"
        class="badge clip"
        :class="live.log.run.summary.link ? 'real' : 'simulation'"
      >
        {{ live.log.run.summary.link ? `⚠ REAL VEHICLE at ${live.log.run.summary.link}` : 'SIMULATION' }} ·
        {{ live.log.run.summary.name }}
      </strong>
      <span class="grow" />
      <button class="quiet" @click="shell.importing = []"><Upload />Import</button>
      <IconButton :icon="Archive" label="Backup and bin" @click="isDataOpen = true" />
      <IconButton
        :icon="preferences.values.muted ? VolumeX : Volume2"
        :label="`Sound ${preferences.values.muted ? 'off' : 'on'}`"
        :class="{ muted: preferences.values.muted }"
        @click="preferences.change({ muted: !preferences.values.muted })"
      />
      <IconButton
        :icon="shell.theme === 'dark' ? Sun : Moon"
        :label="`${shell.theme === 'dark' ? 'Daylight' : 'Dark'} theme`"
        @click="shell.switchTheme"
      />
    </header>
    <StationLost v-if="connected === false" class="banner" />
    <p v-else-if="shell.error" class="banner row" role="alert">
      <span class="grow">⚠ {{ shell.error }}</span>
      <button @click="shell.error = ''">Dismiss</button>
    </p>
    <AlertBanners />
    <LeftOutBanner />
    <p v-if="shell.notice" class="banner notice row" role="status">
      <span class="grow">{{ shell.notice.text }}</span>
      <button v-if="shell.notice.undo" @click="shell.notice.undo">Put it back</button>
      <button @click="shell.notice = undefined">OK</button>
    </p>
    <main><component :is="VIEWS[shell.view].component" /></main>
    <DataDialog v-if="isDataOpen" @close="isDataOpen = false" />
    <ImportDialog v-if="shell.importing" :files="shell.importing" @choose="shell.importing = $event" />
    <!-- An open dialog hides all but live regions from a screen reader, and the commands' answers must still be heard. -->
    <div aria-live="off">
      <WatchBar v-if="live.linked && !live.flying" />
      <CommandBar v-else-if="live.flying || shell.view === 'supervise'" />
    </div>
  </div>
</template>

<style scoped>
.app,
main {
  display: flex;
  flex-direction: column;
}
.app {
  height: 100%;
}
main {
  flex: 1;
  min-height: 0;
}
header {
  gap: var(--gap);
  flex: none;
  height: 42px;
  padding: 0 12px;
  border-bottom: 1px solid var(--rule);
}
h1 {
  margin-right: 14px;
  font-size: 16px;
}
nav {
  align-self: stretch;
}
header .muted {
  color: var(--warn);
}
.banner.notice {
  background: var(--surface);
  color: var(--text);
  border-bottom: 1px solid var(--accent);
}
</style>
