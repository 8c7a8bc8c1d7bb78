<script setup lang="ts">
import type { Goal } from '../../core/mission/schema.ts';
import { isTask } from '../../core/mission/task-goals.ts';
import NumberField from '../controls/NumberField.vue';
import TextField from '../controls/TextField.vue';

defineProps<{ of: string }>();
const goal = defineModel<Goal>({ required: true });

const SWITCHES = {
  pass: 'Pass through without stopping',
  straight: 'Keep to the straight line to it',
  home: 'Home: wherever the launch place proves to be',
} as const;

const IF_BLOCKED = { return: 'Return', skip: 'Skip it, and go on', hold: 'Hold, for the operator' } as const;

/** A key that is not set is left out, so that the mission is stored as one that never had it. */
function set<Key extends keyof Goal>(key: Key, value: Goal[Key] | undefined): void {
  if (value === undefined) delete goal.value[key];
  else goal.value[key] = value;
}
</script>

<template>
  <TextField :model-value="goal.name" :of="of" label="name" @update:model-value="set('name', $event || undefined)" />
  <template v-if="!isTask(goal)"
    ><div class="row wrap fields">
      <NumberField
        :model-value="goal.speed"
        :of="of"
        label="speed"
        unit="m/s"
        :step="0.05"
        optional
        placeholder="Top"
        @update:model-value="set('speed', $event)"
      />
      <NumberField
        :model-value="goal.wait"
        :of="of"
        label="wait"
        unit="s"
        :step="5"
        :min="0"
        optional
        placeholder="None"
        @update:model-value="set('wait', $event)"
      />
      <NumberField
        :model-value="goal.heading"
        :of="of"
        label="heading"
        unit="°"
        :step="5"
        optional
        placeholder="Any"
        @update:model-value="set('heading', $event)"
      />
      <NumberField
        :model-value="goal.altitude"
        :of="of"
        label="over the bottom"
        unit="m"
        optional
        placeholder="No"
        @update:model-value="set('altitude', $event)"
      />
    </div>
    <label v-for="(text, key) in SWITCHES" :key="key" class="row">
      <input type="checkbox" :checked="goal[key]" @change="set(key, !goal[key] || undefined)" />
      {{ text }}
    </label>
    <label class="row">
      <span class="grow">If it is blocked</span>
      <select
        :value="goal.if_blocked ?? 'return'"
        @change="set('if_blocked', ($event.target as HTMLSelectElement).value as Goal['if_blocked'])"
      >
        <option v-for="(text, key) in IF_BLOCKED" :key="key" :value="key">{{ text }}</option>
      </select>
    </label></template
  >
</template>
