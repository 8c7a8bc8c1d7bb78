<script setup lang="ts">
import { Columns2, Maximize2 } from 'lucide-vue-next';
import { computed, onMounted, onUnmounted, ref, useTemplateRef, watch } from 'vue';
import { readingsOf } from '../../core/events/readings.ts';
import type { RunState } from '../../core/events/timeline.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { useVideo } from '../stores/video.ts';
import { FrameDecoder } from './decoder.ts';
import { playLive, RunPlayer } from './players.ts';

/** With `replay`, it shows that moment of a stored run. `stale` says that the vehicle's figures are out of date. */
const props = defineProps<{ mission: Mission; state: RunState; stale: boolean; replay?: { run: number; t: number } }>();

/** A picture that is this many seconds old is frozen. */
const FROZEN_AFTER = 0.7;
/** The widest still, in pixels, and its quality. */
const [STILL_WIDTH, STILL_QUALITY] = [1920, 0.85];

const video = useVideo();
const canvas = useTemplateRef<HTMLCanvasElement>('canvas');
/** Live, these two are on the page's clock. In a replay the first is on the run's. */
const [drawnAt, now] = [ref<number>(), ref(0)];
const fault = ref('');

const age = computed(() => (drawnAt.value === undefined ? NaN : (props.replay?.t ?? now.value) - drawnAt.value));
const isCurrent = computed(() => Math.abs(age.value) <= FROZEN_AFTER);
const notice = computed(() => {
  const { problem, source = 'the camera' } = props.state.video ?? {};
  if (fault.value || isCurrent.value) return fault.value;
  if (props.replay)
    return age.value > 0 ? `The last picture is ${age.value.toFixed(0)} s old` : 'No picture at this time';
  const state =
    age.value > 0 ? `⚠ Picture frozen for ${age.value.toFixed(0)} s` : `Waiting for a picture from ${source}`;
  return problem ? `${state}: ${problem}` : state;
});

function still(): string | undefined {
  if (!isCurrent.value) return undefined;
  const { width, height } = canvas.value!;
  const scale = Math.min(1, STILL_WIDTH / width);
  const copy = Object.assign(document.createElement('canvas'), { width: scale * width, height: scale * height });
  copy.getContext('2d')!.drawImage(canvas.value!, 0, 0, copy.width, copy.height);
  return copy.toDataURL('image/jpeg', STILL_QUALITY).split(',')[1];
}

let stop = (): void => {};
onMounted(() => {
  const decoder = new FrameDecoder(canvas.value!);
  const seconds = (): number => performance.now() / 1000;
  decoder.onFault = (cause) => (fault.value = cause);
  decoder.onDrawn = (t) => ([drawnAt.value, now.value, fault.value] = [props.replay ? t : seconds(), seconds(), '']);
  video.still = still;
  if (props.replay) {
    const player = new RunPlayer(decoder, props.replay.run);
    watch(
      () => props.replay!.t,
      (t) => void player.seek(t),
      { immediate: true },
    );
    stop = () => player.close();
  } else {
    const [stopPlaying, timer] = [playLive(decoder), setInterval(() => (now.value = seconds()), 100)];
    stop = () => (stopPlaying(), clearInterval(timer));
  }
});
onUnmounted(() => {
  stop();
  if (video.still === still) video.still = undefined;
});
</script>

<template>
  <section class="video" aria-label="Video">
    <canvas
      ref="canvas"
      data-testid="picture"
      :class="{ old: !isCurrent }"
      role="img"
      aria-label="The camera’s picture"
    />
    <i v-if="isCurrent" class="sight" title="A finding is pinned here" />
    <dl class="readings row" :class="{ stale }">
      <div v-for="{ label, value } in readingsOf(mission, state.navigation, state.cycle)" :key="label">
        <dt>{{ label }}</dt>
        <dd>{{ value }}</dd>
      </div>
    </dl>
    <button class="layout" @click="video.isAlone = !video.isAlone">
      <component :is="video.isAlone ? Columns2 : Maximize2" />{{ video.isAlone ? 'Show the scene' : 'Enlarge' }}
    </button>
    <p v-if="notice" class="card notice" :class="{ bad: !replay && age > 0 }" role="status">{{ notice }}</p>
    <div v-if="$slots.default" class="foot"><slot /></div>
  </section>
</template>

<style scoped>
.video {
  position: relative;
  flex: 1;
  min-width: 0;
  border-left: 1px solid var(--line);
  background: #000;
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  object-fit: contain;
}
.old {
  filter: grayscale(1) brightness(0.5);
}
.sight {
  position: absolute;
  inset: 0;
  width: 16px;
  height: 16px;
  margin: auto;
  border: 1.5px solid #fff;
  border-radius: 50%;
  box-shadow: 0 0 0 1px #000a;
}
.readings,
.layout {
  position: absolute;
  top: var(--gap);
}
.readings {
  left: var(--gap);
  gap: 14px;
  padding: 3px 10px;
  border-radius: var(--radius);
  background: #000c;
  color: #fff;
}
.readings dt {
  font-size: 11px;
}
.readings dd {
  font-weight: 650;
  white-space: nowrap;
}
.stale dd {
  text-decoration: line-through;
}
.layout {
  right: var(--gap);
}
.notice,
.foot {
  position: absolute;
  left: 50%;
  translate: -50%;
  width: max-content;
  max-width: 90%;
}
.notice {
  top: 46%;
  font-weight: 600;
  overflow-wrap: anywhere;
}
.foot {
  bottom: var(--gap);
}
</style>
