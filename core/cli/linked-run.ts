import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEvent } from '../events/events.ts';
import type { Recorder } from '../events/recorder.ts';
import { StoreError } from '../store/database.ts';
import { untilSignalled } from './options.ts';
import { printWarning } from './output.ts';

const UNATTENDED_TRIES = 10;

/** Prints an event if it is one that the operator must not miss. */
export function printAlarm(event: RunEvent): void {
  if (
    event.type === 'alert' ||
    (event.type === 'decision' && ['promise-broken', 'guard', 'traffic'].includes(event.kind))
  )
    printWarning(`at ${event.t.toFixed(1)} s: ${event.text}`);
  if (event.type === 'command' && event.detail)
    printWarning(`${event.name}: ${event.detail}${event.repeating ? '; repeating it' : ''}`);
}

/** Prints what Searoom has to say of a link. The vehicle's own chatter stays in the log. */
export function printNote(event: RunEvent): void {
  if (
    (event.type === 'message' && !event.text.startsWith('Vehicle: ')) ||
    (event.type === 'decision' && ['strayed', 'held-back'].includes(event.kind))
  )
    printWarning(`at ${event.t.toFixed(1)} s: ${event.text}`);
}

/** The end of the log may still be in memory, as on a full disk. A person gets the chance to make room for it. */
export async function saveRest(recorder: Recorder, file: string, attended: boolean | undefined): Promise<void> {
  let error = recorder.tryFlush();
  if (!error) return;
  let isGivenUp = false;
  void untilSignalled().then(() => (isGivenUp = true));
  if (attended) printWarning(`${file}: ${error.message}. Waiting to write the end of the log; Ctrl+C gives it up.`);
  for (let tries = 0; error && !isGivenUp && (attended || tries < UNATTENDED_TRIES); tries++)
    error = await sleep(1000).then(() => recorder.tryFlush());
  if (error)
    throw new StoreError(
      `${file}: ${error.message}. The run ended as ${recorder.figures.outcome}, but the end of its log is lost`,
    );
}
