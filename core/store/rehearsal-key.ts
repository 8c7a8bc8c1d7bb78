import { createHash } from 'node:crypto';

/** The setting that holds a mission's latest rehearsal. The name makes no difference to a rehearsal. */
export function rehearsalKey(mission: object): string {
  const plain = { ...mission, name: '' };
  const sorted = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return `rehearsal ${createHash('sha256').update(JSON.stringify(plain, sorted)).digest('hex')}`;
}
