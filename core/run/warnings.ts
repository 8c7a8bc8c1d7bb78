import { capitalised, formatTime } from '../events/describe-event.ts';
import type { RunEvent } from '../events/events.ts';
import type { Control } from './control.ts';
import type { StatusLog } from './status-log.ts';

/** Seconds for which something that is over at once stays in the banner. */
export const A_WHILE = 15;
/** A condition that is found afresh in each cycle is cleared this many seconds after it last was. */
export const UNTIL_NEXT_CYCLE = 4;

const ORDERS = {
  engage: 'The order to take control',
  hold: 'The stop',
  emergency: 'The Abort',
  release: 'The release',
};

/** Raises the condition that a decision stands for, if it does. `hasNoRoute` says whether the last search failed. */
export function warnOfDecision(
  { kind, text }: Extract<RunEvent, { type: 'decision' }>,
  log: StatusLog,
  control: Control,
  hasNoRoute: () => boolean,
): void {
  const { changes } = control;
  const until = log.t + A_WHILE;
  if (kind === 'promise-broken') log.keep('promise', text, Infinity);
  else if (kind === 'no-plan') log.keep('no-route', text, hasNoRoute);
  // These say what the vehicle is doing, which a Hold ends.
  else if (kind === 'braked' || kind === 'strayed' || kind === 'contingency' || kind === 'traffic')
    log.keep(kind === 'traffic' ? kind : 'manoeuvre', text, () => log.t < until && control.changes === changes);
}

/** Call this whenever the standing order may have changed. */
export function warnOfOrder({ order }: Control, log: StatusLog, isHeard: () => boolean): void {
  if (order.status !== 'overdue') return;
  const text = (): string =>
    `${ORDERS[order.name!]} is NOT confirmed, and is being repeated.` +
    (isHeard() ? ' The vehicle is still heard, so the link to it may be down one way.' : '');
  log.keep('unconfirmed', text, () => order.status === 'overdue');
}

/** What a vehicle that has been recalled is doing about it, as a sentence to follow the reason. */
export function describeReturn({ state, holds, ending }: Control, isHomeward: boolean): string {
  if (ending) return '';
  if (!isHomeward) return ' The return has been called off.';
  if (state === 'piloted') return ' Searoom does not have control, so the vehicle is NOT returning.';
  if (holds.has('operator')) return ' The vehicle is held, and will NOT return until you press Resume.';
  return holds.size > 0 ? ' The vehicle will return once it can go on.' : ' Returning to the start.';
}

/** Nothing says when the cause of a vehicle's or a link's warning is over, so it is shown with its time. */
export function warnOfVehicle(text: string, log: StatusLog): void {
  if (log.sayOnce('alert', text)) log.keep('vehicle', `At ${formatTime(log.elapsed)}: ${capitalised(text)}`, Infinity);
}
