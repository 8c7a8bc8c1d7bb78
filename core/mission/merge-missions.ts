import { isSame } from './merge-edits.ts';
import type { Mission } from './schema.ts';

type Keys = Record<string, unknown>;

const CLASH = Symbol('both changed it');
const isKeys = (value: unknown): value is Keys => typeof value === 'object' && value !== null && !Array.isArray(value);

/** A mission with the edits that each of two windows has made to `base`. Undefined if both changed one value or list. */
export function mergeMissions(base: Mission, ours: Mission, theirs: Mission): Mission | undefined {
  const both = merged(base, ours, theirs);
  return both === CLASH ? undefined : (both as Mission);
}

function merged(base: unknown, ours: unknown, theirs: unknown): unknown {
  if (isSame(ours, base) || isSame(ours, theirs)) return theirs;
  if (isSame(theirs, base)) return ours;
  if (!isKeys(base) || !isKeys(ours) || !isKeys(theirs)) return CLASH;
  // An offset belongs to its map, and a figure to its profile.
  if (ours.file !== theirs.file || ours.profile !== theirs.profile) return CLASH;
  const parts = Object.keys({ ...theirs, ...ours }).map((key) => [key, merged(base[key], ours[key], theirs[key])]);
  if (parts.some(([, part]) => part === CLASH)) return CLASH;
  return Object.fromEntries(parts.filter(([, part]) => part !== undefined));
}
