import { basename, extname } from 'node:path';
import { InputError } from '../../mission/input-error.ts';
import { toLocal } from '../../mission/local-frame.ts';
import type { Mission } from '../../mission/schema.ts';
import { MAP_ENDINGS } from '../maps/read-map.ts';
import { readMission } from '../mission-file.ts';
import { readPlaces } from '../places.ts';
import { decodeText, readBytes, readHead } from '../text.ts';
import { readGeoJson } from './geojson.ts';
import { readQgcPlan } from './qgc-plan.ts';
import { LARGEST_PLAN_FILE, missionOf, type PlannedRoute, type PlanOptions } from './route.ts';
import { readWpl, WPL_HEADER } from './wpl.ts';

const PLAN_ENDINGS = ['.yaml', '.yml', '.json', '.plan', '.waypoints', '.geojson', '.csv', '.tsv', '.txt'];

/** Reads a mission, another station's plan or a goal list as a mission. */
export function readPlan(file: string, options: PlanOptions): Mission {
  const ending = extname(file).toLowerCase();
  const head = decodeText(readHead(file, 2 ** 16).head);
  const read = readerOf(ending, head);
  if (read)
    return missionOf(
      read(readBytes(file, LARGEST_PLAN_FILE), file, options),
      basename(file, extname(file)),
      file,
      options,
    );
  if (PLAN_ENDINGS.includes(ending) ? /^image\s*:/m.test(head) : MAP_ENDINGS.includes(ending))
    throw new InputError(
      `${file}: it is a map. A mission names it as prior.file or world.file, and "searoom map" converts it`,
    );
  if (PLAN_ENDINGS.includes(ending)) return readMission(file);
  throw new InputError(`${file}: it is not a log, and a plan's name must end in one of ${PLAN_ENDINGS.join(' ')}`);
}

function readerOf(ending: string, head: string): typeof readWpl | undefined {
  if (WPL_HEADER.test(head)) return readWpl;
  if (ending === '.plan' || (ending === '.json' && /"fileType"\s*:/.test(head))) return readQgcPlan;
  if (ending === '.geojson' || (ending === '.json' && /"(coordinates|features)"\s*:/.test(head))) return readGeoJson;
  return ['.csv', '.tsv', '.txt', '.waypoints'].includes(ending) ? readGoalList : undefined;
}

function readGoalList(bytes: Buffer, file: string, options: PlanOptions): PlannedRoute {
  const { points, radii, isGeographic, hasZ } = readPlaces(bytes, file, options);
  const origin = isGeographic ? { lat: points[1], lon: points[0] } : undefined;
  if (!hasZ) options.warn(`${file}: it has no column named depth or z, so the goals are at z = 0`);
  const goals = Array.from({ length: points.length / 3 }, (_, i): PlannedRoute['goals'][number] => {
    const [x, y, z] = points.slice(3 * i, 3 * i + 3);
    const [east, north] = origin ? toLocal({ lon: x, lat: y }, origin) : [x, y];
    return { position: [east, north, z], radius: Number.isNaN(radii?.[i]) ? undefined : radii?.[i] };
  });
  return { origin, goals };
}
