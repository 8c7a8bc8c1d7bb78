import { onScopeDispose, reactive } from 'vue';
import { call, onPush } from '../api/client.ts';
import { useShell } from './shell.ts';

/** One panel's import or export. Work that passes its `ticket` to the station can be followed and cancelled. */
export interface Transfer {
  doing: string;
  /** Undefined while it is not known. */
  share?: number;
  error: string;
  /** Keeps a failure in `error`. If the panel has closed by then, the window shows it. */
  attempt(work: () => Promise<unknown>): Promise<void>;
  during<Result>(label: string, work: (ticket: string) => Promise<Result>): Promise<Result>;
  /** Returns the batch's name. */
  upload(files: File[]): Promise<string>;
  /** `make` has the station write a file, and gives its address. */
  download(make: (ticket: string) => Promise<string>): Promise<void>;
  cancel(): Promise<void>;
}

function randomName(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Each caller gets a transfer of its own, so that cancelling one leaves the others alone. */
export function useTransfer(): Transfer {
  const [ticket, shell] = [randomName(), useShell()];
  let isClosed = false;
  onScopeDispose(() => (isClosed = true));
  let sending: XMLHttpRequest | undefined;

  function put(batch: string, file: File): Promise<void> {
    return new Promise((resolve, reject) => {
      const request = (sending = new XMLHttpRequest());
      request.upload.onprogress = ({ loaded, total }) => (transfer.share = loaded / total);
      request.onload = () => (request.status === 200 ? resolve() : reject(new Error(request.responseText)));
      request.onerror = () =>
        reject(new Error(`${file.name} could not be read or sent. The station’s disk may be full.`));
      request.onabort = () => reject(new Error('It was cancelled.'));
      request.open('PUT', `/upload/${batch}/${encodeURIComponent(file.name)}`);
      request.send(file);
    });
  }

  const transfer: Transfer = reactive<Transfer>({
    doing: '',
    error: '',
    async attempt(work) {
      transfer.error = '';
      await work().catch((cause: Error) => (isClosed ? shell.showError(cause) : (transfer.error = cause.message)));
    },
    async during(label, work) {
      [transfer.doing, transfer.share] = [label, undefined];
      const stop = onPush(
        (push) => push.push === 'progress' && push.ticket === ticket && (transfer.share = push.share),
      );
      try {
        return await work(ticket);
      } finally {
        transfer.doing = '';
        stop();
      }
    },
    async upload(files) {
      const batch = randomName();
      for (const file of files) await transfer.during(`Sending ${file.name}`, () => put(batch, file));
      return batch;
    },
    async download(make) {
      Object.assign(document.createElement('a'), {
        href: await transfer.during('Writing', make),
        download: '',
      }).click();
    },
    async cancel() {
      sending?.abort();
      await call('cancelTransfer', { ticket });
    },
  });
  return transfer;
}
