<script setup lang="ts">
import { ref } from 'vue';
import { call } from '../api/client.ts';

const text = ref('');

async function add(event: Event): Promise<void> {
  await call('note', { text: text.value });
  text.value = '';
  // The command keys work again at once.
  (event.target as HTMLFormElement).querySelector('input')!.blur();
}
</script>

<template>
  <div class="panel">
    <form class="row" @submit.prevent="add">
      <input v-model="text" class="grow" aria-label="Note" placeholder="A timed note" maxlength="2000" required />
      <button>Add note</button>
    </form>
  </div>
</template>
