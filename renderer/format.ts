export * from '../core/events/describe-event.ts';

export function formatDate(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** Such as "a, b and c". */
export function formatList(items: Iterable<string>): string {
  return new Intl.ListFormat('en-GB').format(items);
}

/** Such as "1 in 100", for the chance that a promise is broken. */
export function formatOdds(promise: number): string {
  return promise > 0 && promise < 1 ? `1 in ${Number((1 / (1 - promise)).toPrecision(3)).toLocaleString('en')}` : '?';
}
