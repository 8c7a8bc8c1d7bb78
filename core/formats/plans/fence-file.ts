import { InputError } from '../../mission/input-error.ts';
import { toLocal } from '../../mission/local-frame.ts';
import { readPlaces } from '../places.ts';
import { ringOf } from './areas.ts';
import type { PlannedRoute } from './planned-route.ts';
import type { PlanOptions } from './route.ts';

/** Several times what the most corners that an area may have would take. */
const MAX_BYTES = 500_000;

/**
 * Mission Planner's `.poly` and ArduPilot's `.fen`: a latitude and a longitude on each line. A `.fen` starts with the
 * point to return to, so it is the second line that the last repeats.
 */
export function readFenceFile(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  if (bytes.length > MAX_BYTES) throw new InputError(`${file}: a fence file may hold 500 kB at most; simplify it`);
  // A fence without one of its corners is another fence.
  const refuse = (text: string): never => {
    throw new InputError(text.replace(/, and was left out.*/, ''));
  };
  const { points } = readPlaces(bytes, file, { columns: options.columns ?? 'lat,lon', warn: refuse });
  const origin = { lat: points[1], lon: points[0] };
  const corners = Array.from({ length: points.length / 3 }, (_, i) =>
    toLocal({ lon: points[3 * i], lat: points[3 * i + 1] }, origin),
  );
  const closes = (at: number): boolean => corners.length > 3 && corners[at].join() === corners.at(-1)!.join();
  const hasReturn = !closes(0) && (closes(1) || /\.fen$/i.test(file));
  if (hasReturn) options.warn(`${file}: its first line is the point to return to, and not a corner`);
  const ring = ringOf(corners.slice(+hasReturn), file);
  return { origin, goals: [], [options.areas === 'keep-out' ? 'keepOut' : 'fences']: [ring] };
}
