import type { Vec3 } from '../autonomy/geometry/vector.ts';

/** Metres in each unit. */
export const UNITS = { m: 1, cm: 0.01, mm: 0.001, in: 0.0254, ft: 0.3048 } as const;
export const UP_AXES = ['x', 'y', 'z'] as const;

/** The keys of `prior` and `world` that say how to read their file. docs/formats.md describes them. */
export interface MapFileKeys {
  resolution?: number;
  unit?: keyof typeof UNITS;
  up?: (typeof UP_AXES)[number];
  offset?: Vec3;
  z?: [number, number];
  columns?: string;
}
