<script setup lang="ts">
import { connected } from './api/client.ts';
import CommandBar from './panels/CommandBar.vue';
import { useLive } from './stores/live.ts';
import { useMission } from './stores/mission.ts';
import { useShell } from './stores/shell.ts';
import PlanView from './views/PlanView.vue';
import ReplayView from './views/ReplayView.vue';
import SuperviseView from './views/SuperviseView.vue';

const VIEWS = {
  plan: { label: 'Plan', component: PlanView },
  supervise: { label: 'Supervise', component: SuperviseView },
  replay: { label: 'Replay', component: ReplayView },
};

const shell = useShell();
const live = useLive();
// Made now, so that it hears the first connection whichever view is open.
useMission();
</script>

<template>
  <div class="app">
    <header class="row">
      <img src="/icon.svg" alt="" width="26" height="26" />
      <h1>Searoom</h1>
      <nav class="row" aria-label="Views">
        <button
          v-for="({ label }, name) in VIEWS"
          :key="name"
          :aria-pressed="shell.view === name"
          @click="shell.view = name"
        >
          {{ label }}
        </button>
      </nav>
      <span class="grow" />
      <strong
        v-if="live.log && (live.flying || shell.view === 'supervise')"
        class="badge clip"
        :class="live.log.run.summary.link ? 'real' : 'simulation'"
      >
        {{ live.log.run.summary.link ? `⚠ REAL VEHICLE at ${live.log.run.summary.link}` : 'SIMULATION' }} ·
        {{ live.log.run.summary.name }}
      </strong>
      <span class="grow" />
      <button @click="shell.switchTheme">{{ shell.theme === 'dark' ? 'Daylight' : 'Dark' }} theme</button>
    </header>
    <p v-if="connected === false" class="banner" role="alert">
      ⚠ The station cannot be reached, so commands will not get through. Trying again. If it was restarted, open its new
      address.
    </p>
    <p v-else-if="shell.error" class="banner row" role="alert">
      <span class="grow">⚠ {{ shell.error }}</span>
      <button @click="shell.error = ''">Dismiss</button>
    </p>
    <main><component :is="VIEWS[shell.view].component" /></main>
    <CommandBar v-if="live.flying || shell.view === 'supervise'" />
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
  padding: 6px 12px;
  border-bottom: 1px solid var(--line);
}
h1 {
  margin-right: 14px;
  font-size: 16px;
}
nav button {
  min-width: 96px;
}
.badge {
  max-width: 50%;
  padding: 3px 16px;
  border-radius: var(--radius);
  letter-spacing: 0.03em;
}
.simulation {
  background: var(--simulation);
  color: #fff;
}
.real {
  background: var(--real);
  color: #000;
  outline: 2px dashed var(--text);
}
.banner {
  padding: 6px 12px;
  background: var(--danger);
  color: #fff;
  font-weight: 600;
  white-space: pre-line;
}
.banner button {
  color: var(--text);
}
</style>
