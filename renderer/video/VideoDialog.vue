<script setup lang="ts">
import { ref } from 'vue';
import ModalDialog from '../controls/ModalDialog.vue';
import TextField from '../controls/TextField.vue';
import { useLive } from '../stores/live.ts';
import { useVideo } from '../stores/video.ts';

const emit = defineEmits<{ close: [] }>();

const [live, video] = [useLive(), useVideo()];
const address = ref(video.suggested);
const error = ref('');

async function show(chosen: string | undefined): Promise<void> {
  await video.show(chosen).then(
    () => emit('close'),
    ({ message }: Error) => (error.value = message),
  );
}
</script>

<template>
  <ModalDialog title="The vehicle’s video" @close="emit('close')">
    <form class="stack" data-autofocus @submit.prevent="show(address)">
      <TextField v-model="address" label="Address" :max-length="2000" />
      <dl class="figures help">
        <dt>udp://0.0.0.0:5600</dt>
        <dd>H.264 over RTP, as BlueOS sends it</dd>
        <dt>rtsp://192.168.2.2:8554/video</dt>
        <dd>An RTSP camera. It needs ffmpeg</dd>
        <dt>ros:/camera/image/compressed</dt>
        <dd>A ROS topic, or the simulator’s camera</dd>
      </dl>
      <p>It is recorded with each run, and shown again whenever you connect to this vehicle.</p>
      <p v-if="error" class="bad" role="alert">⚠ {{ error }}</p>
      <div class="row">
        <button v-if="live.state?.video?.source" type="button" @click="show(undefined)">Stop the video</button>
        <span class="grow" />
        <button class="large primary" :disabled="!address">Show and record</button>
      </div>
    </form>
  </ModalDialog>
</template>

<style scoped>
dt {
  user-select: text;
}
.figures dd {
  font-weight: 400;
}
</style>
