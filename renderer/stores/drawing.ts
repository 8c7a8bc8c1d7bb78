import { defineStore } from 'pinia';
import { computed, reactive, ref, watch } from 'vue';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import type { Box, Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { sureRadii, USUAL_RADIUS } from '../../core/mission/goal-radius.ts';
import type { Goal, Mission } from '../../core/mission/schema.ts';
import { addSurvey } from '../../core/mission/survey-goals.ts';
import { lawnmowerFrom } from '../../core/mission/survey.ts';
import { arrivalsOf, inspectionAlong, isTask } from '../../core/mission/task-goals.ts';
import { useMission } from './mission.ts';

/** `clicks` completes the shape; Infinity means a line or a polygon, which the operator finishes. */
export const TOOLS = {
  goal: { noun: 'goal', clicks: 1, hint: 'Click to place each goal in turn.' },
  survey: { noun: 'survey', clicks: Infinity, hint: 'Click the corners of the area to survey.' },
  inspect: { noun: 'line', clicks: Infinity, hint: 'Click along the face to inspect. The line may be 2 m out.' },
  keepOut: { noun: 'zone', clicks: Infinity, hint: 'Click the corners of the zone.' },
  prior: { noun: 'obstacle', clicks: 2, hint: 'Click two opposite corners of an obstacle that the vehicle knows.' },
  world: {
    noun: 'obstacle',
    clicks: 2,
    hint: 'Click two opposite corners of an obstacle that only the simulator knows.',
  },
};
export type Tool = keyof typeof TOOLS;

/** What the operator is adding to the mission by clicking in the scene, and what is selected there. */
export const useDrawing = defineStore('drawing', () => {
  const mission = useMission();
  const tool = ref<Tool>();
  const points = ref<Vec3[]>([]);
  /** Such as "goals.3" or "prior.boxes.0". */
  const selected = ref<string>();
  const survey = reactive({ spacing: 5, heading: 0 });
  const polygon = computed(() => points.value.map(([x, y]): Vec2 => [x, y]));
  const routeEnd = computed(() => arrivalsOf(mission.draft!).at(-1)!);
  const lanes = computed(() =>
    tool.value === 'survey'
      ? lawnmowerFrom([routeEnd.value[0], routeEnd.value[1]], polygon.value, survey.spacing, survey.heading)
      : [],
  );
  const canFinish = computed(
    () =>
      points.value.length >= (tool.value === 'inspect' ? 2 : 3) && (tool.value !== 'survey' || lanes.value.length > 0),
  );
  /** What has been begun and not finished, such as "zone". */
  const unfinished = computed(() => (points.value.length > 0 ? TOOLS[tool.value!].noun : undefined));
  /** What was last lost in that state, to another tool or mission. */
  const dropped = ref<string>();

  // After an undo, or in another mission, the same number may be another goal's.
  watch(
    () => mission.draft,
    () => (selected.value = undefined),
  );
  watch(
    () => mission.id,
    () => choose(),
    { flush: 'sync' },
  );

  function choose(next?: Tool): void {
    if (unfinished.value || next) dropped.value = unfinished.value;
    [tool.value, points.value, selected.value] = [next === tool.value ? undefined : next, [], undefined];
  }

  function discard(): void {
    points.value = [];
    choose();
  }

  async function place(point: Vec3): Promise<void> {
    if (!tool.value) selected.value = undefined;
    else if (points.value.push(point) === TOOLS[tool.value].clicks) await finish();
  }

  /** It is as wide as the goal before it, or wider if drift needs that. */
  function addGoal(draft: Mission, [x, y]: Vec2): void {
    const position: Vec3 = [x, y, routeEnd.value[2]];
    const usual =
      draft.goals.findLast((goal) => goal.survey === undefined && !goal.home && !isTask(goal))?.radius ?? USUAL_RADIUS;
    const sure = sureRadii(draft, [...draft.goals.map((goal) => goal.position), position]).at(-1)!;
    draft.goals.push({ position, radius: Math.max(usual, sure) });
  }

  /** A goal just east of the last, for its place to be typed. */
  function addGoalBeside(): Promise<void> {
    choose();
    return mission.edit((draft) => {
      const [x, y] = routeEnd.value;
      addGoal(draft, [x + 2 * (draft.goals.at(-1)?.radius ?? USUAL_RADIUS), y]);
      selected.value = `goals.${draft.goals.length - 1}`;
    });
  }

  /** Adds a task, or the way home. Its place follows from the rest of the mission. */
  function append(draft: Mission, keys: Partial<Goal>): void {
    selected.value = `goals.${draft.goals.push({ position: [...draft.start.position], radius: USUAL_RADIUS, ...keys }) - 1}`;
  }

  function add(keys: Pick<Goal, 'explore' | 'home'>): Promise<void> {
    choose();
    return mission.edit((draft) => append(draft, keys));
  }

  /** The tools that need no Finish stay on for the next goal or obstacle. */
  function finish(): Promise<void> {
    return mission.edit((draft) => {
      const [low, high] = [draft.bounds.min[2], draft.bounds.max[2]];
      const corner = (pick: typeof Math.min, z: number): Vec3 => [
        pick(...points.value.map(([x]) => x)),
        pick(...points.value.map(([, y]) => y)),
        z,
      ];
      const box: Box = { min: corner(Math.min, low), max: corner(Math.max, high) };
      if (tool.value === 'goal') addGoal(draft, polygon.value[0]);
      else if (tool.value === 'prior' || tool.value === 'world') draft[tool.value].boxes.push(box);
      else if (tool.value === 'inspect') append(draft, { inspect: inspectionAlong(polygon.value, draft) });
      else if (tool.value === 'keepOut') draft.keep_out.push({ polygon: polygon.value, z: [low, high] });
      else selected.value = `surveys.${addSurvey(draft, { polygon: polygon.value, ...survey, z: routeEnd.value[2] })}`;
      points.value = [];
      if (TOOLS[tool.value!].clicks === Infinity) tool.value = undefined;
    });
  }

  /** The start and the geofence have no number, and cannot be removed. */
  const canRemove = computed(() => /\d$/.test(selected.value ?? ''));

  async function removeSelected(): Promise<void> {
    if (!canRemove.value) return;
    const path = selected.value!.split('.');
    const [part, index] = [path[0], Number(path.at(-1))];
    selected.value = undefined;
    await mission.edit((draft) => {
      if (part === 'surveys') draft.goals = draft.goals.filter(({ survey }) => survey !== index);
      else if (path[1] === 'traffic') draft.world.traffic!.splice(index, 1);
      else if (part === 'prior' || part === 'world') draft[part].boxes.splice(index, 1);
      else draft[part as 'goals' | 'keep_out'].splice(index, 1);
    });
  }

  return {
    tool,
    points,
    selected,
    survey,
    lanes,
    canFinish,
    canRemove,
    unfinished,
    dropped,
    choose,
    discard,
    place,
    addGoalBeside,
    add,
    finish,
    removeSelected,
  };
});
