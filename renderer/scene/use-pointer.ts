import type { Viewport } from '@deck.gl/core';
import { ref, type Ref } from 'vue';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { isSecondPress } from '../controls/double-clicks.ts';
import { pointUnder } from './camera.ts';
import type { Handle } from './handles.ts';

/** Pixels: how near a press must be to take a handle, and how far it may move and still be a click. */
const GRAB = 12;
const CLICK = 4;

interface Surface {
  viewport(): Viewport | undefined;
  handles(): Handle[];
  /** The height of the plane that clicks land on. */
  level(): number;
  click(point: Vec3): void;
}

/** Turns pointer events on the scene into clicks and drags of handles. Listen in the capture phase, ahead of the camera. */
export function usePointer(surface: Surface): {
  cursor: Ref<Vec3 | undefined>;
  overHandle: Ref<boolean>;
  /** Finds what is under the pointer again, for when the camera has moved beneath it. */
  locate(): void;
  listeners: Record<'down' | 'move' | 'up', (event: PointerEvent) => void>;
} {
  const cursor = ref<Vec3>();
  const overHandle = ref(false);
  let pressed: { x: number; y: number; handle?: Handle; isDragging?: boolean } | undefined;
  let pixel: [number, number] | undefined;

  function locate(): void {
    const viewport = surface.viewport();
    cursor.value = viewport && pixel && pointUnder(viewport, ...pixel, surface.level());
  }

  function handleAt(viewport: Viewport, x: number, y: number): Handle | undefined {
    const reach = (handle: Handle): number => {
      const [px, py] = viewport.project(handle.position);
      return Math.hypot(px - x, py - y) - (handle.major ? 4 : 0);
    };
    return surface
      .handles()
      .filter((handle) => reach(handle) < GRAB)
      .sort((a, b) => reach(a) - reach(b))[0];
  }

  /** To a round length of a few pixels. */
  function snapped(point: Vec3, viewport: Viewport): Vec3 {
    const digits = Math.max(0, Math.min(3, Math.ceil(Math.log10(2 ** viewport.zoom / 5))));
    return point.map((value) => Number(value.toFixed(value === point[2] ? 3 : digits))) as Vec3;
  }

  const on =
    (act: (event: PointerEvent, viewport: Viewport, x: number, y: number) => void) => (event: PointerEvent) => {
      const viewport = surface.viewport();
      const { left, top } = (event.currentTarget as HTMLElement).getBoundingClientRect();
      if (viewport) act(event, viewport, event.clientX - left, event.clientY - top);
    };

  const down = on((event, viewport, x, y) => {
    if (event.button !== 0) return;
    pressed = { x, y, handle: handleAt(viewport, x, y) };
    if (!pressed.handle) return;
    pressed.handle.select?.();
    // The camera never sees this press, so nothing else takes the keys away from the field last typed in.
    (document.activeElement as HTMLElement | null)?.blur();
    event.stopPropagation();
    (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
  });

  const move = on((event, viewport, x, y) => {
    pixel = [x, y];
    locate();
    overHandle.value = pressed ? pressed.handle !== undefined : handleAt(viewport, x, y) !== undefined;
    if (!pressed?.handle) return;
    pressed.isDragging ||= Math.hypot(x - pressed.x, y - pressed.y) >= CLICK;
    if (!pressed.isDragging) return;
    const [east, north, z] = pressed.handle.position;
    const raised = Number((z + (pressed.y - y) / 2 ** viewport.zoom).toFixed(1));
    const under = pointUnder(viewport, x, y, z);
    if (event.shiftKey) pressed.handle.moveTo([east, north, raised]);
    else if (under) pressed.handle.moveTo(snapped(under, viewport));
  });

  const up = on((_, viewport, x, y) => {
    const under = pointUnder(viewport, x, y, surface.level());
    const isClick = pressed && !pressed.handle && Math.hypot(x - pressed.x, y - pressed.y) < CLICK;
    if (under && isClick && !isSecondPress()) surface.click(snapped(under, viewport));
    pressed = undefined;
  });

  return { cursor, overHandle, locate, listeners: { down, move, up } };
}
