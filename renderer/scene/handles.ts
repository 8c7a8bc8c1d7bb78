import type { Layer } from '@deck.gl/core';
import { ScatterplotLayer } from '@deck.gl/layers';
import { lerp, type Box, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { Palette } from './palette.ts';
import { ON_TOP } from './shapes.ts';

/** A point of the mission that can be dragged. */
export interface Handle {
  position: Vec3;
  /** Start and goals, which are drawn larger and win a close call. */
  major?: boolean;
  moveTo(position: Vec3): void;
}

/** With more boxes than this, their handles would bury the scene. */
const MAX_BOXES = 40;

export function goalHandles(goals: { position: Vec3 }[]): Handle[] {
  return goals.map((goal) => ({
    position: [...goal.position],
    major: true,
    moveTo: (position) => (goal.position = position),
  }));
}

/** The fence, zones and obstacles have handles only `withArea`, so that panning cannot move one by accident. */
export function missionHandles({ start, goals, bounds, keep_out, prior, world }: Mission, withArea: boolean): Handle[] {
  if (!withArea) return goalHandles([start, ...goals]);
  const level = start.position[2];
  const boxes = [...prior.boxes, ...world.boxes];
  return [
    ...goalHandles([start, ...goals]),
    ...cornerHandles(bounds, level),
    ...keep_out.flatMap(({ polygon }) =>
      polygon.map(([x, y], i): Handle => ({ position: [x, y, level], moveTo: (to) => (polygon[i] = [to[0], to[1]]) })),
    ),
    ...(boxes.length > MAX_BOXES
      ? []
      : boxes.flatMap((box) => [centreHandle(box, level), ...cornerHandles(box, level)])),
  ];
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
        [box.min[axis], box.max[axis]] = [to[axis] - half, to[axis] + half].map(
          (value) => Math.round(value * 1000) / 1000,
        );
      }
    },
  };
}

export function handleLayer(handles: Omit<Handle, 'moveTo'>[], palette: Palette, id: string = 'handles'): Layer {
  return new ScatterplotLayer<Omit<Handle, 'moveTo'>>({
    id,
    data: handles,
    getRadius: (handle) => (handle.major ? 7 : 3.5),
    radiusUnits: 'pixels',
    billboard: true,
    stroked: true,
    lineWidthUnits: 'pixels',
    getLineWidth: 1.5,
    getLineColor: palette.ground,
    getFillColor: (handle) => (handle.major ? palette.goal : palette.fence),
    parameters: ON_TOP,
  });
}
