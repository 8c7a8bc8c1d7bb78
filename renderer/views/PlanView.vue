<script setup lang="ts">
import { computed } from 'vue';
import EmptyState from '../controls/EmptyState.vue';
import LaunchPanel from '../panels/LaunchPanel.vue';
import RoutePanel from '../panels/RoutePanel.vue';
import SafetyPanel from '../panels/SafetyPanel.vue';
import { missionHandles } from '../scene/handles.ts';
import SceneView from '../scene/SceneView.vue';
import { useMission } from '../stores/mission.ts';

const mission = useMission();
const handles = computed(() => mission.draft && missionHandles(mission.draft));
</script>

<template>
  <div v-if="mission.draft" class="view">
    <aside class="sidebar" aria-label="Mission">
      <div class="scroll">
        <RoutePanel v-model="mission.draft" />
        <SafetyPanel v-model="mission.draft" />
      </div>
      <LaunchPanel />
    </aside>
    <SceneView :mission="mission.draft" :subject="mission.id" :handles="handles" />
  </div>
  <EmptyState v-else title="Opening the mission" busy />
</template>
