import { createHash } from 'node:crypto';
import { withMaps } from '../formats/map-parts.ts';
import type { Mission } from '../mission/schema.ts';
import { mapNameOf } from './map-name.ts';

/** The setting that holds a mission's latest rehearsal. Its name, and where the database lies, make no difference. */
export function rehearsalKey(mission: object): string {
  const plain = withMaps({ ...(mission as Mission), name: '' }, (file) => mapNameOf(file) ?? file);
  const sorted = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return `rehearsal ${createHash('sha256').update(JSON.stringify(plain, sorted)).digest('hex')}`;
}
