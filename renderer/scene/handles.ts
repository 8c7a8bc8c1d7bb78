import type { Layer } from '@deck.gl/core';
import { ScatterplotLayer } from '@deck.gl/layers';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import { add, lerp, scaled, type Box, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Craft, Goal, Mission, Survey } from '../../core/mission/schema.ts';
import type { Palette } from './palette.ts';
import { ON_TOP } from './shapes.ts';
import { arrowSecondsOf } from './traffic-layers.ts';

/** A point of the mission that can be dragged. */
export interface Handle {
  position: Vec3;
  /** Start and goals, which are drawn larger and win a close call. */
  major?: boolean;
  moveTo(position: Vec3): void;
  /** What it is part of, such as "goals.3". */
  item?: string;
  select?(): void;
}

/** With more boxes than this, their handles would bury the scene. */
const MAX_BOXES = 40;

function goalHandles(goals: { position: Vec3 }[]): Handle[] {
  return goals.map((goal) => ({
    position: [...goal.position],
    major: true,
    moveTo: (position) => (goal.position = position),
  }));
}

/** A task has no place of its own. An inspection is moved by the points of its line. */
export function handlesOfGoal(goal: Goal): Handle[] {
  return goal.inspect ? polygonHandles(goal.inspect.line, goal.position[2]) : goal.explore ? [] : goalHandles([goal]);
}

/** The fence, zones and obstacles have handles only `withArea`, so that panning cannot move one by accident. */
export function missionHandles(mission: Mission, withArea: boolean): Handle[] {
  const { start, goals, surveys = [], bounds, keep_out, prior, world } = mission;
  const of = (item: string, handles: Handle[]): Handle[] => handles.map((handle) => ({ ...handle, item }));
  const level = start.position[2];
  const route = [
    ...of('start', goalHandles([start])),
    ...goals.flatMap((goal, i) => (goal.survey === undefined ? of(`goals.${i}`, handlesOfGoal(goal)) : [])),
    ...surveys.flatMap((survey, i) =>
      of(`surveys.${i}`, [surveyHandle(survey), ...polygonHandles(survey.polygon, survey.z)]),
    ),
  ];
  if (!withArea) return route;
  const boxes = (['prior', 'world'] as const).flatMap((part) =>
    prior.boxes.length + world.boxes.length > MAX_BOXES
      ? []
      : mission[part].boxes.flatMap((box, i) =>
          of(`${part}.boxes.${i}`, [centreHandle(box, level), ...cornerHandles(box, level)]),
        ),
  );
  return [
    ...route,
    ...of('bounds', cornerHandles(bounds, level)),
    ...keep_out.flatMap(({ polygon }, i) => of(`keep_out.${i}`, polygonHandles(polygon, level))),
    ...boxes,
    ...(world.traffic ?? []).flatMap((craft, i) =>
      of(`world.traffic.${i}`, craftHandles(craft, arrowSecondsOf(mission))),
    ),
  ];
}

/** At its middle, and at the tip of its arrow, which stands for `seconds`. */
function craftHandles(craft: Craft, seconds: number): Handle[] {
  const steer = (to: Vec3): void => {
    for (const axis of [0, 1]) craft.velocity[axis] = toMillimetres((to[axis] - craft.position[axis]) / seconds);
  };
  return [...goalHandles([craft]), { position: add(craft.position, scaled(craft.velocity, seconds)), moveTo: steer }];
}

function polygonHandles(polygon: Vec2[], z: number): Handle[] {
  return polygon.map(([x, y], i) => ({ position: [x, y, z], moveTo: (to) => (polygon[i] = [to[0], to[1]]) }));
}

/** At its middle. It moves the whole area. */
function surveyHandle(survey: Survey): Handle {
  const corners = survey.polygon.map(([x, y]): Vec2 => [x, y]);
  const [x, y] = [0, 1].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
  return {
    position: [x, y, survey.z],
    major: true,
    moveTo(to) {
      survey.polygon = corners.map(([east, north]) => [
        toMillimetres(east + to[0] - x),
        toMillimetres(north + to[1] - y),
      ]);
      survey.z = to[2];
    },
  };
}

function toMillimetres(metres: number): number {
  return Math.round(metres * 1000) / 1000;
}

function cornerHandles(box: Box, z: number): Handle[] {
  return (['min', 'max'] as const).map((corner) => ({
    position: [box[corner][0], box[corner][1], z],
    moveTo(to) {
      for (const axis of [0, 1])
        box[corner][axis] = corner === 'min' ? Math.min(to[axis], box.max[axis]) : Math.max(to[axis], box.min[axis]);
    },
  }));
}

function centreHandle(box: Box, z: number): Handle {
  const [x, y] = lerp(box.min, box.max, 0.5);
  return {
    position: [x, y, z],
    moveTo(to) {
      for (const axis of [0, 1]) {
        const half = (box.max[axis] - box.min[axis]) / 2;
        [box.min[axis], box.max[axis]] = [to[axis] - half, to[axis] + half].map(toMillimetres);
      }
    },
  };
}

export function handleLayer(handles: Omit<Handle, 'moveTo'>[], palette: Palette, id: string = 'handles'): Layer {
  return new ScatterplotLayer<Omit<Handle, 'moveTo'>>({
    id,
    data: handles,
    getRadius: (handle) => (handle.major ? 7 : 4.5),
    radiusUnits: 'pixels',
    billboard: true,
    stroked: true,
    lineWidthUnits: 'pixels',
    getLineWidth: 1.5,
    getLineColor: palette.ground,
    getFillColor: (handle) => (handle.major ? palette.goal : palette.fence),
    updateTriggers: { getFillColor: palette },
    parameters: ON_TOP,
  });
}
