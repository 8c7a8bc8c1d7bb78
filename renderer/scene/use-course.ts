import { computed, type ComputedRef } from 'vue';
import { distance, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { Waypoint } from '../../core/autonomy/reporting/describe.ts';
import { strideOf } from '../../core/events/odometer.ts';
import { trackPath } from './run-layers.ts';
import type { SceneContent } from './scene-content.ts';

/** The way that the vehicle has come, and the way that it is to go from there. */
export interface Course {
  flown: Vec3[];
  ahead: Pick<Waypoint, 'position' | 'covariance'>[];
}

/** The course is worked out anew after this many positions, which is about a second. */
const POSITIONS_A_STEP = 5;
const CERTAIN = new Array<number>(9).fill(0);

/** The path without the vehicle's shaking, which would lengthen the profile through every hold. */
function inStrides(path: Vec3[], stride: number): Vec3[] {
  const kept: Vec3[] = [];
  for (const [i, point] of path.entries())
    if (i === 0 || i === path.length - 1 || distance(point, kept.at(-1)!) >= stride) kept.push(point);
  return kept;
}

/** Before a run and without a route, the way ahead is straight from goal to goal. */
export function useCourse(content: SceneContent): ComputedRef<Course> {
  const length = computed(() => {
    const { trackLength = 0, end } = content.state ?? {};
    return end ? trackLength : trackLength - ((trackLength - 1) % POSITIONS_A_STEP);
  });
  const route = computed(() => (content.preview ?? (content.state?.end ? undefined : content.state?.plan))?.route);
  return computed(() => {
    const { timeline, mission } = content;
    const track = timeline ? trackPath(timeline.track, Math.min(length.value, timeline.track.length)) : [];
    const flown = inStrides(track, strideOf(mission.vehicle));
    const here = flown.at(-1);
    if (!route.value) {
      const stops = here ? [] : [mission.start, ...mission.goals];
      return { flown, ahead: stops.map(({ position }) => ({ position, covariance: CERTAIN })) };
    }
    const { waypoints } = route.value;
    const gaps = waypoints.map(({ position }) => (here ? distance(position, here) : 0));
    return { flown, ahead: waypoints.slice(gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b), Infinity))) };
  });
}
