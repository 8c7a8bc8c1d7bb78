import { defineStore } from 'pinia';
import { computed, reactive, ref } from 'vue';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import type { Box, Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { lawnmower } from '../../core/mission/survey.ts';
import { useMission } from './mission.ts';

/** `clicks` completes the shape; Infinity means a polygon, which the operator finishes. */
export const TOOLS = {
  goal: { clicks: 1, hint: 'Click to place a goal.' },
  survey: { clicks: Infinity, hint: 'Click the corners of the area to survey.' },
  keepOut: { clicks: Infinity, hint: 'Click the corners of the zone.' },
  prior: { clicks: 2, hint: 'Click two opposite corners of an obstacle that the vehicle knows.' },
  world: { clicks: 2, hint: 'Click two opposite corners of an obstacle that only the simulator knows.' },
};
export type Tool = keyof typeof TOOLS;

/** The shape that the operator is adding to the mission by clicking in the scene. */
export const useDrawing = defineStore('drawing', () => {
  const mission = useMission();
  const tool = ref<Tool>();
  const points = ref<Vec3[]>([]);
  const survey = reactive({ spacing: 5, heading: 0 });
  const polygon = computed(() => points.value.map(([x, y]): Vec2 => [x, y]));
  const lanes = computed(() =>
    tool.value === 'survey' ? lawnmower(polygon.value, survey.spacing, survey.heading) : [],
  );
  const canFinish = computed(() => points.value.length >= 3 && (tool.value !== 'survey' || lanes.value.length > 0));

  function choose(next?: Tool): void {
    [tool.value, points.value] = [next === tool.value ? undefined : next, []];
  }

  function place(point: Vec3): void {
    if (tool.value && points.value.push(point) === TOOLS[tool.value].clicks) finish();
  }

  function finish(): void {
    const draft = mission.draft!;
    const { position, radius } = draft.goals.at(-1)!;
    const [low, high] = [draft.bounds.min[2], draft.bounds.max[2]];
    const corner = (pick: typeof Math.min, z: number): Vec3 => [
      pick(...points.value.map(([x]) => x)),
      pick(...points.value.map(([, y]) => y)),
      z,
    ];
    const box: Box = { min: corner(Math.min, low), max: corner(Math.max, high) };
    if (tool.value === 'keepOut') draft.keep_out.push({ polygon: polygon.value, z: [low, high] });
    else if (tool.value === 'prior' || tool.value === 'world') draft[tool.value].boxes.push(box);
    else
      for (const [x, y] of tool.value === 'goal' ? polygon.value : lanes.value)
        draft.goals.push({ position: [x, y, position[2]], radius });
    choose();
  }

  return { tool, points, survey, lanes, canFinish, choose, place, finish };
});
