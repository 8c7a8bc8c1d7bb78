import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { nameOf } from '../../core/mission/screen-words.ts';
import { isTask } from '../../core/mission/task-goals.ts';

export interface Label {
  position: Vec3;
  text: string;
  /** Metres round the position that the label should leave clear. */
  radius?: number;
}

/** Pixels from the scene's top left corner. */
export type Rectangle = Record<'left' | 'top' | 'width' | 'height', number>;

/** A label on the screen, yet to be given a side. */
export interface Anchor {
  pixel: Vec2;
  /** Pixels between its place and its nearest corner, along each axis. */
  gap: number;
  width: number;
  text: string;
}

export const LABEL_HEIGHT = 18;
/** With more goals than this, a number alone names each. */
const MAX_WORDY_GOALS = 6;
const MAX_LABELS = 60;
const SIDES = [[1, -1], [1, 1], [-1, -1], [-1, 1]]; // prettier-ignore

/** The most wanted first. Of a survey, only the first goal and the one being made for have one. */
export function missionLabels({ start, goals, vehicle }: Mission, current: number, missed: number[] = []): Label[] {
  const loose = goals.filter(({ survey }) => survey === undefined).length;
  const labels = goals.flatMap((goal, i) => {
    const inSurvey = goal.survey !== undefined;
    const opensSurvey = inSurvey && goals[i - 1]?.survey !== goal.survey;
    if (inSurvey && !opensSurvey && i !== current) return [];
    const path = opensSurvey ? ['surveys', goal.survey!] : ['goals', i];
    const plain = inSurvey || loose <= MAX_WORDY_GOALS ? nameOf(path, { goals }) : String(i + 1);
    const name =
      goal.name?.trim() || (goal.home && 'Home') || (goal.inspect && 'Inspect') || (goal.explore && 'Explore');
    const text = `${name ? `${i + 1}. ${name}` : plain}${missed.includes(i) ? ' △' : i < current && !inSurvey ? ' ✓' : ''}`;
    return {
      position: goal.position,
      radius: isTask(goal) ? 0 : goal.radius,
      text,
      rank: i === current ? 0 : name || opensSurvey ? 2 : 3,
    };
  });
  labels.push({ position: start.position, radius: vehicle.radius, text: 'Start', rank: 1 });
  return labels.sort((a, b) => a.rank - b.rank);
}

/** Gives each label in turn the first side that is free and in view. One that has none is left out. */
export function placeLabels(
  anchors: Anchor[],
  [across, down]: Vec2,
  taken: Rectangle[],
): (Rectangle & { text: string })[] {
  const placed: ReturnType<typeof placeLabels> = [];
  for (const { pixel, gap, width, text } of anchors) {
    if (placed.length === MAX_LABELS) break;
    const free = SIDES.map(([right, below]) => ({
      left: Math.round(pixel[0] + (right > 0 ? gap : -gap - width)),
      top: Math.round(pixel[1] + (below > 0 ? gap : -gap - LABEL_HEIGHT)),
      width,
      height: LABEL_HEIGHT,
      text,
    })).find(
      (box) =>
        box.left >= 0 &&
        box.top >= 0 &&
        box.left + width <= across &&
        box.top + LABEL_HEIGHT <= down &&
        ![...taken, ...placed].some((other) => overlap(box, other)),
    );
    if (free) placed.push(free);
  }
  return placed;
}

export function overlap(a: Rectangle, b: Rectangle): boolean {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;
}
