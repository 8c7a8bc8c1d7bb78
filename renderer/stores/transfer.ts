import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import { call, onPush } from '../api/client.ts';

/** The import or export under way. */
export const useTransfer = defineStore('transfer', () => {
  /** What the import dialog shows; undefined while it is closed. */
  const chosen = shallowRef<File[]>();
  const doing = ref('');
  /** Undefined while it is not known. */
  const share = ref<number>();
  let sending: XMLHttpRequest | undefined;

  onPush((push) => push.push === 'progress' && doing.value && (share.value = push.share));

  async function during<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
    [doing.value, share.value] = [label, undefined];
    try {
      return await work();
    } finally {
      doing.value = '';
    }
  }

  function put(batch: string, file: File): Promise<void> {
    return new Promise((resolve, reject) => {
      const request = (sending = new XMLHttpRequest());
      request.upload.onprogress = ({ loaded, total }) => (share.value = loaded / total);
      request.onload = () => (request.status === 200 ? resolve() : reject(new Error(request.responseText)));
      request.onerror = () =>
        reject(new Error(`${file.name} could not be read or sent. The station’s disk may be full.`));
      request.onabort = () => reject(new Error('It was cancelled.'));
      request.open('PUT', `/upload/${batch}/${encodeURIComponent(file.name)}`);
      request.send(file);
    });
  }

  /** Returns the batch's name. */
  async function upload(files: File[]): Promise<string> {
    const batch = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
      byte.toString(16).padStart(2, '0'),
    ).join('');
    for (const file of files) await during(`Sending ${file.name}`, () => put(batch, file));
    return batch;
  }

  /** `make` has the station write a file, and gives its address. */
  async function download(make: () => Promise<string>): Promise<void> {
    Object.assign(document.createElement('a'), { href: await during('Writing', make), download: '' }).click();
  }

  async function cancel(): Promise<void> {
    sending?.abort();
    await call('cancelTransfer', {});
  }

  return { chosen, doing, share, during, upload, download, cancel };
});
