import type { OrbitView, Viewport } from '@deck.gl/core';
import { computed, onMounted, onUnmounted, shallowRef, watch, type ComputedRef, type Ref } from 'vue';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import { transform } from '../../core/autonomy/geometry/transform.ts';
import { distance, distanceToBox, growBox, scaled, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { frameOf } from '../../core/events/hindsight.ts';
import { leavesOf } from '../../core/events/timeline.ts';
import { useDisplay, type CameraMode } from '../stores/display.ts';
import { useShell } from '../stores/shell.ts';
import { afterMove, cornersOfBox, framing, isPan, TILT, viewOf, viewportOf, type Camera } from './camera.ts';
import { trackPath } from './run-layers.ts';
import type { SceneContent } from './scene-content.ts';
import { resample } from './section.ts';

interface SceneCamera {
  views: ComputedRef<OrbitView>;
  viewState: ComputedRef<Camera>;
  viewport: ComputedRef<Viewport>;
  pixelsPerMetre: ComputedRef<number>;
  choose(mode: CameraMode): void;
  fit(): void;
  /** Frames the subject anew. */
  frame(): void;
  /** As `frame`, unless the operator has moved the camera. */
  reframe(): void;
  move(from: Camera, to: Camera): void;
}

/** What is kept in view round a run's track: the lesser of these shares of the sensor's range and the geofence's width. */
const [SENSED_SHARE, FENCE_SHARE] = [0.25, 0.06];
const [FRAMED_TRACK_POINTS, FRAMED_LEAVES] = [30, 200];

/** Until the operator moves it, the camera keeps the geofence in view or, in a run, the mission and the vehicle. */
export function useCamera(
  content: SceneContent & { subject: number | undefined },
  vehicle: Ref<Vec3>,
  host: Readonly<Ref<HTMLElement | null>>,
): SceneCamera {
  const display = useDisplay();
  const { view } = useShell();
  const size = shallowRef<Vec2>([800, 600]);
  const camera = shallowRef(framing(subject(), display.camera, ...size.value));
  let isMoved = false;
  const views = computed(() => viewOf(display.camera));
  const viewState = computed(() =>
    display.camera === 'follow' ? { ...camera.value, target: vehicle.value } : camera.value,
  );
  const viewport = computed(() => viewportOf(display.camera, viewState.value, ...size.value));

  function subject(): Vec3[] {
    const { mission, timeline, state } = content;
    if (!timeline) return cornersOfBox(mission.bounds);
    const around = (place: Vec3, reach: number): Vec3[] =>
      cornersOfBox(growBox({ min: place, max: place }, reach)).map(([x, y]) => [x, y, place[2]]);
    const route = state?.plan?.route?.waypoints.map(({ position }) => position) ?? [];
    const way = [mission.start.position, ...trackPath(timeline.track, timeline.track.length)];
    const { min, max } = mission.bounds;
    const margin = Math.min(SENSED_SHARE * mission.vehicle.sensor.range, FENCE_SHARE * distance(min, max));
    return [
      ...[...resample(way, margin, FRAMED_TRACK_POINTS), vehicle.value].flatMap((place) => around(place, margin)),
      ...mission.goals.flatMap(({ position, radius }) => around(position, radius)),
      ...mission.goals.flatMap(({ inspect, explore, position }) =>
        explore
          ? [(explore.bounds ?? mission.bounds).min, (explore.bounds ?? mission.bounds).max]
          : (inspect?.line ?? []).flatMap(([x, y]) => around([x, y, position[2]], inspect!.distance)),
      ),
      ...route,
      ...mapped(),
    ];
  }

  /** A cell of each of a sample of the map's leaves, if it lies within the geofence. */
  function mapped(): Vec3[] {
    const { mission, state } = content;
    const leaves = state ? [...leavesOf(state.map).values()].filter(({ boxes }) => boxes.length > 0) : [];
    const stride = Math.ceil(leaves.length / FRAMED_LEAVES);
    return leaves
      .filter((_, i) => i % stride === 0)
      .map(({ key, boxes }) => key.map((leaf, axis) => 16 * leaf + ((boxes[0] >> (4 * axis)) & 15)) as Vec3)
      .map((cell) => transform(scaled(cell, mission.map.resolution), frameOf(state?.navigation)))
      .filter((place) => distanceToBox(...place, mission.bounds) === 0);
  }

  function measure(): void {
    const { clientWidth, clientHeight } = host.value!;
    if (clientWidth > 0 && clientHeight > 0) size.value = [clientWidth, clientHeight];
  }

  function frame(): void {
    measure();
    [camera.value, isMoved] = [framing(subject(), display.camera, ...size.value), display.camera === 'follow'];
    delete display.placed[view];
  }

  function remember(): void {
    if (isMoved) display.placed[view] = { subject: content.subject, mode: display.camera, camera: camera.value };
  }

  function reframe(): void {
    if (!isMoved) frame();
  }

  /** The picture stays on the vehicle, and no longer moves with it. */
  function stopFollowing(): void {
    if (display.camera === 'follow') [camera.value, display.camera] = [viewState.value, 'orbit'];
  }

  const resizing = new ResizeObserver(measure);
  onMounted(() => {
    const left = display.placed[view];
    if (left && left.subject === content.subject && left.mode === display.camera) {
      measure();
      [camera.value, isMoved] = [left.camera as Camera, true];
    } else frame();
    resizing.observe(host.value!);
    window.addEventListener('resize', reframe);
  });
  onUnmounted(() => {
    resizing.disconnect();
    window.removeEventListener('resize', reframe);
  });
  watch(vehicle, () => {
    const isInView = viewport.value
      .project(vehicle.value)
      .every((at, axis) => axis > 1 || (at > 0 && at < size.value[axis]));
    if (content.timeline && !isInView) reframe();
  });

  return {
    views,
    viewState,
    viewport,
    pixelsPerMetre: computed(() => 2 ** camera.value.zoom),
    frame,
    reframe,
    choose(mode) {
      [camera.value, display.camera] = [{ ...viewState.value, ...TILT[mode] }, mode];
      isMoved ||= mode === 'follow';
      reframe();
      remember();
    },
    fit() {
      stopFollowing();
      frame();
    },
    move(from, to) {
      if (isPan(from, to)) stopFollowing();
      [camera.value, isMoved] = [afterMove(camera.value, display.camera, to), true];
      remember();
    },
  };
}
