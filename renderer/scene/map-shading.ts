import { lerp, type Box } from '../../core/autonomy/geometry/vector.ts';
import type { CycleEvent } from '../../core/events/events.ts';
import type { Mission } from '../../core/mission/schema.ts';
import type { MapColouring } from '../stores/display.ts';
import { isOnWater } from './backdrop.ts';
import { TABLE_SIZE, type ChunkStyle } from './chunk-layer.ts';
import type { Palette, Rgb } from './palette.ts';

export type Shading = Omit<ChunkStyle, 'placement' | 'turn'>;

/** How the sensed map is coloured, and what its key says. */
export interface MapScale {
  shading: Shading;
  title: string;
  ramp: Rgb[];
  ends: [string, string];
}

type Submaps = Pick<CycleEvent, 'submaps' | 'firstSubmap' | 'submapSigmas'>;

/** A submap this many older than the newest is fully grey. */
const GREY_AFTER = 30;
/** Log-odds, in steps of 0.05, at which a cell counts as sure. */
const SURE = 64;
/** Metres. The uncertainty's scale ends at the first of these that holds every submap. */
const SIGMA_SCALES = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100];
/** How much of a floor's colour is the palette's. */
const FLOOR_TINT = 0.86;
const EVEN_TABLE = Array.from({ length: TABLE_SIZE }, (_, i) => i / (TABLE_SIZE - 1));

const uniform = ([r, g, b]: Rgb, last: number = 1): Shading['low'] => [r / 255, g / 255, b / 255, last];
const between = (from: Rgb, to: Rgb): Rgb[] => [from, lerp(from, to, 0.5), to];

function shadingOf([low, middle, high]: Rgb[], blend: Shading['blend'], palette: Palette): Shading {
  return {
    blend,
    table: EVEN_TABLE,
    low: uniform(low),
    middle: uniform(middle),
    high: uniform(high),
    floorTint: uniform(palette.floor, FLOOR_TINT),
    forgotten: uniform(palette.old, 0),
  };
}

function byHeight({ min, max }: Box): Shading['blend'] {
  const span = Math.max(max[2] - min[2], 0.01);
  return [1 / span, 0, 0, -min[2] / span];
}

/** One colour, darker lower down. */
export function plainShading(colour: Rgb, palette: Palette, bounds: Box): Shading {
  return shadingOf(between(lerp(colour, palette.floor, 0.5), colour), byHeight(bounds), palette);
}

/** A log that has no submap uncertainties is coloured by age, which grows with them. */
export function mapScale(colouring: MapColouring, palette: Palette, mission: Mission, cycle?: Submaps): MapScale {
  const scale = (title: string, ends: MapScale['ends'], ramp: Rgb[], blend: Shading['blend']): MapScale => ({
    title,
    ends,
    ramp,
    shading: { ...shadingOf(ramp, blend, palette), forgotten: uniform(palette.old, cycle?.firstSubmap ?? 0) },
  });
  const greying = between(palette.map, palette.old);
  const newest = (cycle?.submaps ?? 1) - 1;
  if (colouring === 'height') {
    const [{ min, max }, isDepth] = [mission.bounds, isOnWater(mission)];
    const metres = (z: number): string => `${Number((isDepth ? -z : z).toFixed(1))} m`;
    const ramp = [palette.mapLow, palette.map, palette.mapHigh];
    return scale(isDepth ? 'Depth' : 'Height', [metres(min[2]), metres(max[2])], ramp, byHeight(mission.bounds));
  }
  if (colouring === 'occupancy') return scale('Occupancy', ['sure', 'unsure'], greying, [0, 0, -1 / SURE, 1]);
  const sigmas = cycle?.submapSigmas;
  if (colouring === 'age' || !sigmas?.length)
    return scale('Age', ['fresh', 'old'], greying, [0, -1 / GREY_AFTER, 0, newest / GREY_AFTER]);

  const most = SIGMA_SCALES.find((limit) => sigmas.every((sigma) => sigma <= limit)) ?? SIGMA_SCALES.at(-1)!;
  const perSubmap =
    (Math.min(sigmas.length, TABLE_SIZE) - 1) / (TABLE_SIZE - 1) / Math.max(1, newest - cycle!.firstSubmap);
  const ramp = [palette.map, palette.blurred, palette.mostBlurred];
  const result = scale('Uncertainty, σ', ['0', `${most} m`], ramp, [0, perSubmap, 0, -perSubmap * cycle!.firstSubmap]);
  result.shading.table = EVEN_TABLE.map((_, i) => Math.min(1, sigmas[Math.min(i, sigmas.length - 1)] / most));
  return result;
}
