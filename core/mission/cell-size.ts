import { RADIANS_PER_DEGREE } from '../autonomy/geometry/vector.ts';
import type { Vehicle } from './profiles.ts';

/** Metres, the coarsest first. */
const SIZES = [0.5, 0.25, 0.1];
/** A cell is at most this share of the room that the vehicle needs on each side: half its width, and this many sigmas. */
const [ROOM_SHARE, ROOM_SIGMAS] = [0.65, 3];
/** Mapping slows with the cells along a beam, so the range of a sensor of one row, and of several, spans at most this many. */
const RANGE_CELLS = { row: 500, rows: 100 };
/** Neighbouring beams must leave no cell between them, out to this share of the range. */
const FILLED_SHARE = 0.4;

/** The default `map.resolution`: fine enough to show the gaps that the vehicle could pass. */
export function cellSizeFor({ width, radius, tracking_sigma, sensor }: Vehicle): number {
  const room = (width ? width / 2 : radius) + ROOM_SIGMAS * tracking_sigma;
  const { range, spacing, beams } = sensor;
  const finest = Math.max(
    range / RANGE_CELLS[beams > 1 ? 'rows' : 'row'],
    FILLED_SHARE * range * spacing * RADIANS_PER_DEGREE,
  );
  const affordable = SIZES.filter((size) => size >= finest);
  return affordable.find((size) => size <= ROOM_SHARE * room) ?? affordable.at(-1) ?? SIZES[0];
}

/** Stands for a `map.resolution` that was left out, until the vehicle is known. No file may give it. */
export const UNSET = 0;

type Keys = { vehicle: Vehicle; map: { resolution: number } };

/** `mission`, with the default cell size if it gave none. */
export function withCellSize<Mission extends Keys>(mission: Mission): Mission {
  const { map, vehicle } = mission;
  return map.resolution === UNSET ? { ...mission, map: { ...map, resolution: cellSizeFor(vehicle) } } : mission;
}

/** Gives `mission` another vehicle, and the cells that suit it unless its own were chosen. */
export function changeVehicle(mission: Keys, vehicle: Vehicle): void {
  if (mission.map.resolution === cellSizeFor(mission.vehicle)) mission.map.resolution = cellSizeFor(vehicle);
  mission.vehicle = vehicle;
}
