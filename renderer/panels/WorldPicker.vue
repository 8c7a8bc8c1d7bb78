<script setup lang="ts">
import { Minus, Plus } from 'lucide-vue-next';
import { computed, onMounted, onUnmounted, ref, shallowRef, useTemplateRef, watch, watchPostEffect } from 'vue';
import type { Vec2 } from '../../core/autonomy/geometry/polygon.ts';
import { clamp } from '../../core/autonomy/geometry/vector.ts';
import type { Geographic } from '../../core/mission/local-frame.ts';
import { fromMercator, mapWidthAt, toMercator } from '../../core/mission/web-mercator.ts';
import { loadOutline, type Outline } from '../earth/outline.ts';
import { useTiles } from '../earth/use-tiles.ts';
import { areaOf, paintWorld, pixelOf, pointAt, type WorldView } from '../earth/world-map.ts';
import { PALETTES } from '../scene/palette.ts';
import { roundLength } from '../scene/shapes.ts';
import { useShell } from '../stores/shell.ts';

const place = defineModel<Geographic | undefined>();

/** Pixels across the whole map: from which the fine coasts are drawn, at which a given place is shown, and at most. */
const [FINE_SCALE, PLACE_SCALE, MAX_SCALE] = [2 ** 14, 2 ** 13, 2 ** 27];
const WORLD_CENTRE: Vec2 = [0.5, 0.44];
/** Pixels: how far a press may move and still be a click, a key's pan, the scroll that doubles the scale, the scale bar. */
const [CLICK, KEY_STEP, SCROLL_TO_DOUBLE, BAR] = [4, 60, 150, 100];
const ARROWS: Record<string, Vec2> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const shell = useShell();
const canvas = useTemplateRef<HTMLCanvasElement>('canvas');
const view = shallowRef<WorldView>({ centre: WORLD_CENTRE, scale: 1, size: [1, 1] });
const [coarse, fine] = [shallowRef<Outline>({ land: [], borders: [] }), shallowRef<Outline>()];
const pressed = ref<{ from: Vec2; view: WorldView; moved: boolean }>();
const { tiles, credit } = useTiles(() => ({ ...areaOf(view.value), scale: view.value.scale }));

const middle = computed((): Vec2 => [view.value.size[0] / 2, view.value.size[1] / 2]);
const pin = computed(() => place.value && pixelOf(view.value, toMercator(place.value)));
const isFine = computed(() => view.value.scale >= FINE_SCALE);
const bar = computed(() => {
  const metresPerPixel = mapWidthAt(fromMercator(view.value.centre).lat) / view.value.scale;
  const metres = roundLength(BAR * metresPerPixel);
  return { width: `${metres / metresPerPixel}px`, text: metres < 1000 ? `${metres} m` : `${metres / 1000} km` };
});

function pan(from: WorldView, [right, down]: Vec2): void {
  view.value = { ...from, centre: pointAt(from, [middle.value[0] + right, middle.value[1] + down]) };
}

function zoom(factor: number, about: Vec2 = middle.value): void {
  const scale = clamp(view.value.scale * factor, view.value.size[0], MAX_SCALE);
  pan({ ...view.value, centre: pointAt(view.value, about), scale }, [
    middle.value[0] - about[0],
    middle.value[1] - about[1],
  ]);
}

/** The buttons close in on the place, while it is in view. */
function zoomOnPin(factor: number): void {
  zoom(factor, isPinInView() ? pin.value : undefined);
}

function isPinInView(): boolean {
  return !!pin.value?.every((pixel, axis) => pixel >= 0 && pixel <= view.value.size[axis]);
}

/** To as many decimals as a pixel is worth. */
function pick(pixel: Vec2): void {
  const { lat, lon } = fromMercator(pointAt(view.value, pixel));
  const digits = Math.ceil(Math.log10(view.value.scale / 360)) + 1;
  place.value = { lat: Number(lat.toFixed(digits)), lon: Number(lon.toFixed(digits)) };
}

function press(event: PointerEvent): void {
  if (event.button !== 0) return;
  pressed.value = { from: [event.offsetX, event.offsetY], view: view.value, moved: false };
  canvas.value!.setPointerCapture(event.pointerId);
}

function drag({ offsetX, offsetY }: PointerEvent): void {
  if (!pressed.value) return;
  const back: Vec2 = [pressed.value.from[0] - offsetX, pressed.value.from[1] - offsetY];
  if ((pressed.value.moved ||= Math.hypot(...back) >= CLICK)) pan(pressed.value.view, back);
}

function release(): void {
  if (pressed.value && !pressed.value.moved) pick(pressed.value.from);
  pressed.value = undefined;
}

function onKey(event: KeyboardEvent): void {
  const { key } = event;
  if (key in ARROWS) pan(view.value, [KEY_STEP * ARROWS[key][0], KEY_STEP * ARROWS[key][1]]);
  else if (key === '+' || key === '=' || key === '-') zoom(key === '-' ? 0.5 : 2);
  else if (key === 'Enter') pick(middle.value);
  else return;
  event.preventDefault();
  event.stopPropagation();
}

const resizing = new ResizeObserver(([{ contentRect }]) => {
  const { width, height } = contentRect;
  if (width > 0) view.value = { ...view.value, size: [width, height], scale: Math.max(width, view.value.scale) };
});
if (place.value) view.value = { ...view.value, centre: toMercator(place.value), scale: PLACE_SCALE };
onMounted(async () => {
  resizing.observe(canvas.value!);
  coarse.value = await loadOutline('coarse');
});
onUnmounted(() => resizing.disconnect());
watch(isFine, async () => (fine.value = await loadOutline('fine')), { once: true });
watch(
  () => [place.value?.lat, place.value?.lon],
  () => place.value && !isPinInView() && (view.value = { ...view.value, centre: toMercator(place.value) }),
);
watchPostEffect(() => {
  const pen = canvas.value?.getContext('2d');
  if (!pen) return;
  [pen.canvas.width, pen.canvas.height] = view.value.size.map((side) => Math.round(side * devicePixelRatio));
  pen.scale(devicePixelRatio, devicePixelRatio);
  const { land } = (isFine.value && fine.value) || coarse.value;
  paintWorld(pen, view.value, { ...coarse.value, land }, tiles.value, PALETTES[shell.theme]);
});
</script>

<template>
  <div class="world">
    <canvas
      ref="canvas"
      tabindex="0"
      role="application"
      aria-label="World map. Click a place, or move with the arrow keys, zoom with + and -, and press Enter"
      data-testid="world"
      @pointerdown="press"
      @pointermove="drag"
      @pointerup="release"
      @pointercancel="pressed = undefined"
      @wheel.prevent="zoom(2 ** (-$event.deltaY / SCROLL_TO_DOUBLE), [$event.offsetX, $event.offsetY])"
      @keydown="onKey"
    />
    <i class="sight" />
    <i v-if="pin" class="pin" :style="{ left: `${pin[0]}px`, top: `${pin[1]}px` }" />
    <div class="zoom">
      <button type="button" aria-label="Zoom in" data-repeats @click="zoomOnPin(4)"><Plus :size="16" /></button>
      <button type="button" aria-label="Zoom out" data-repeats @click="zoomOnPin(1 / 4)"><Minus :size="16" /></button>
    </div>
    <p class="foot help">
      <span class="bar" :style="{ width: bar.width }">{{ bar.text }}</span>
      <span>{{ credit || 'Natural Earth' }}</span>
    </p>
  </div>
</template>

<style scoped>
.world {
  position: relative;
  flex: none;
  aspect-ratio: 16 / 9;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: var(--radius);
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  cursor: crosshair;
  touch-action: none;
  outline-offset: -2px;
}
i {
  position: absolute;
  width: 14px;
  height: 14px;
  translate: -50% -50%;
  border-radius: 50%;
  pointer-events: none;
}
.pin {
  background: #ff7a1a;
  border: 2px solid #fff;
  box-shadow: 0 0 0 1px #000;
}
canvas:focus-visible + .sight {
  top: 50%;
  left: 50%;
  border: 2px solid var(--text);
}
.zoom {
  position: absolute;
  top: 6px;
  right: 6px;
  display: grid;
  gap: 4px;
}
.zoom button {
  display: grid;
  place-items: center;
  width: 28px;
  padding: 0;
}
.foot {
  position: absolute;
  inset: auto 0 0;
  display: flex;
  align-items: flex-end;
  justify-content: space-between;
  gap: var(--gap);
  font-size: 11px;
  pointer-events: none;
}
.foot span {
  padding-inline: 4px;
  background: var(--surface);
}
.bar {
  flex: none;
  border: solid var(--text);
  border-width: 0 1px 2px;
  white-space: nowrap;
}
</style>
