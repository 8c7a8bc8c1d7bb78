<script setup lang="ts">
import { ArrowDown, ArrowUp, Trash2 } from 'lucide-vue-next';
import { computed } from 'vue';
import type { Geographic } from '../../core/mission/local-frame.ts';
import type { Medium } from '../../core/mission/medium.ts';
import { routeRows, swapRows, type RouteRow } from '../../core/mission/route-rows.ts';
import type { Goal, Survey } from '../../core/mission/schema.ts';
import { isTask } from '../../core/mission/task-goals.ts';
import IconButton from '../controls/IconButton.vue';
import NumberField from '../controls/NumberField.vue';
import type { Problem } from '../stores/problems.ts';
import GoalOrders from './GoalOrders.vue';
import HeightField from './HeightField.vue';
import InspectFields from './InspectFields.vue';
import ListRow from './ListRow.vue';
import PlaceFields from './PlaceFields.vue';
import SurveyFields from './SurveyFields.vue';
import TaskFields from './TaskFields.vue';

const props = withDefaults(
  defineProps<{
    origin?: Geographic;
    /** The number of the first goal shown. */
    first?: number;
    /** By default it is judged from the goals' heights, as they were at first. */
    medium?: Medium;
    /** Without their areas, surveys can only be moved or removed. */
    surveys?: Survey[];
    problems?: Problem[];
    mayBeEmpty?: boolean;
  }>(),
  { origin: undefined, first: 1, medium: undefined, surveys: undefined, problems: undefined },
);
const goals = defineModel<Goal[]>({ required: true });
/** Such as "goals.3" or "surveys.0". Goals are counted within this list. */
const selected = defineModel<string | undefined>('selected');

const guessed: Medium = goals.value.some(({ position }) => position[2] < 0) ? 'underwater' : 'air';
const medium = computed(() => props.medium ?? guessed);
/** A row keeps its key when it moves, and so its button keeps the focus. */
const keys = new WeakMap<object, number>();
let keysGiven = 0;

const rows = computed(() =>
  routeRows(goals.value).map((row) => {
    const [goal, number] = [goals.value[row.first], props.first + row.first];
    const area = row.survey === undefined ? undefined : props.surveys?.[row.survey];
    if (!keys.has(area ?? goal)) keys.set(area ?? goal, keysGiven++);
    const words =
      row.survey === undefined
        ? { item: `goals.${row.first}`, title: `Goal ${number}`, summary: ordersOf(goal) }
        : {
            item: `surveys.${row.survey}`,
            title: `Survey ${row.survey + 1}`,
            summary: `goals ${number}–${number + row.count - 1}`,
          };
    return { ...row, ...words, goal, area, key: keys.get(area ?? goal)! };
  }),
);

function ordersOf({ name, speed, wait, heading, pass, straight, altitude, home, inspect, explore }: Goal): string {
  const facing = heading !== undefined && `face ${heading}°`;
  return [
    name,
    home && 'home',
    inspect && 'inspect',
    explore && 'explore',
    speed && `${speed} m/s`,
    wait && `wait ${wait} s`,
    facing,
    pass && 'pass',
    straight && 'straight',
    altitude && `${altitude} m over the bottom`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Makes a change to the order, and keeps the same goal selected. */
function rearrange(change: () => void): void {
  const kept = rows.value.find(({ item, survey }) => item === selected.value && survey === undefined)?.goal;
  change();
  const index = kept ? goals.value.indexOf(kept) : -1;
  selected.value = index < 0 ? undefined : `goals.${index}`;
}

const swap = (i: number): void => rearrange(() => swapRows(goals.value, rows.value[i], rows.value[i + 1]));
const remove = ({ first, count }: RouteRow): void => rearrange(() => goals.value.splice(first, count));
</script>

<template>
  <ol class="stack">
    <ListRow
      v-for="(row, i) in rows"
      :key="row.key"
      v-model:selected="selected"
      :item="row.item"
      :title="row.title"
      :summary="row.summary"
      :problems="problems"
    >
      <template #actions>
        <IconButton
          :icon="ArrowUp"
          :label="`Visit ${row.title.toLowerCase()} earlier`"
          :disabled="i === 0"
          @click="swap(i - 1)"
        />
        <IconButton
          :icon="ArrowDown"
          :label="`Visit ${row.title.toLowerCase()} later`"
          :disabled="i === rows.length - 1"
          @click="swap(i)"
        />
        <IconButton
          :icon="Trash2"
          :label="`Remove ${row.title.toLowerCase()}`"
          :disabled="rows.length === 1 && !mayBeEmpty"
          @click="remove(row)"
        />
      </template>
      <div v-if="isTask(row.goal)" class="pairs">
        <TaskFields :model-value="row.goal" :of="row.title" :medium="medium" />
      </div>
      <PlaceFields v-else-if="row.survey === undefined" v-model="row.goal.position" :of="row.title" :origin="origin">
        <HeightField v-model="row.goal.position[2]" :of="row.title" :medium="medium" on-route />
        <NumberField v-model="row.goal.radius" :of="row.title" label="radius" unit="m" />
      </PlaceFields>
      <div v-else-if="row.area" class="pairs">
        <NumberField v-model="row.area.spacing" :of="row.title" label="spacing" unit="m" />
        <NumberField v-model="row.area.heading" :of="row.title" label="heading" unit="°" :step="15" />
        <HeightField v-model="row.area.z" :of="row.title" :medium="medium" on-route />
        <NumberField
          v-model="row.area.speed"
          :of="row.title"
          label="speed"
          unit="m/s"
          :step="0.05"
          optional
          placeholder="Top"
        />
      </div>
      <template #details>
        <template v-if="row.survey === undefined">
          <GoalOrders :model-value="row.goal" :of="row.title" />
          <InspectFields v-if="row.goal.inspect" :model-value="row.goal.inspect" :of="row.title" :origin="origin" />
        </template>
        <SurveyFields
          v-else-if="row.area"
          :model-value="row.area"
          :of="row.title"
          :ends="goals.slice(row.first, row.first + row.count)"
          :origin="origin"
        />
        <p v-else class="help">Its area is not known here, so its lanes cannot be changed.</p>
      </template>
    </ListRow>
  </ol>
</template>

<style scoped>
.pairs {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 4px 6px;
}
</style>
