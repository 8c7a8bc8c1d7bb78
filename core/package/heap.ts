import { setFlagsFromString } from 'node:v8';

/** Between collections, a heap may grow by this many percent. V8 would let it grow fourfold, which a long mission's map cannot afford. */
const GROWTH = 40;

/** Call this once, as a process starts. It holds for every thread. */
export function limitHeapGrowth(): void {
  setFlagsFromString(`--heap-growing-percent=${GROWTH}`);
}
