<script setup lang="ts">
import { onUnmounted, ref } from 'vue';
import { call, connected } from '../api/client.ts';
import { formatDate, formatRisk, formatTime, OUTCOMES } from '../format.ts';
import { useReplay } from '../stores/replay.ts';
import RunDialog from './RunDialog.vue';

/** Another window or the command line may begin, end or delete a run, and only the database hears of all that. */
const LOOK_AGAIN_MS = 1000;

const replay = useReplay();
const managing = ref(false);

async function lookAgain(): Promise<void> {
  const runs = await call('listRuns', {}).catch(() => undefined);
  if (!runs) return;
  const [was, is] = [replay.runs, runs].map((list) => list?.find(({ id }) => id === replay.chosen)?.outcome);
  replay.runs = runs;
  if (was !== is) await replay.refresh();
}

const timer = setInterval(() => connected.value && lookAgain(), LOOK_AGAIN_MS);
onUnmounted(() => clearInterval(timer));
</script>

<template>
  <section class="scroll panel" aria-label="Runs">
    <div class="row">
      <h2 class="grow">Runs</h2>
      <button @click="managing = true">Export, reuse, delete</button>
    </div>
    <RunDialog
      v-if="managing && replay.log"
      :key="replay.log.run.summary.id"
      :run="replay.log.run"
      @close="managing = false"
    />
    <ol class="stack">
      <li v-for="run in replay.runs" :key="run.id">
        <button class="choice" :aria-current="run.id === replay.log?.run.summary.id" @click="replay.open(run.id)">
          <span class="row">
            <strong class="grow clip">{{ run.id }}. {{ run.name }}</strong>
            <span v-if="run.id === replay.chosen && run.id !== replay.log?.run.summary.id">Opening…</span>
            <span v-else :class="run.outcome && OUTCOMES[run.outcome].tone">{{
              run.outcome ? OUTCOMES[run.outcome].label : '▶ Under way'
            }}</span>
          </span>
          <span class="help">
            {{ formatTime(run.duration) }} · {{ run.length.toFixed(1) }} m · worst risk
            {{ run.riskUnknown ? 'unknown' : formatRisk(run.worstRisk) }}<br />
            {{ formatDate(run.started) }} ·
            {{ run.link?.startsWith('file:') ? 'from a log' : run.link ? 'linked' : `seed ${run.seed}` }}
          </span>
        </button>
      </li>
    </ol>
  </section>
</template>

<style scoped>
.choice[aria-current='true'] {
  border-color: var(--accent);
  box-shadow: inset 4px 0 var(--accent);
}
</style>
