import { basename, extname } from 'node:path';
import { InputError } from '../../mission/input-error.ts';
import type { Mission } from '../../mission/schema.ts';
import { counted } from '../account.ts';
import { MAP_ENDINGS } from '../maps/read-map.ts';
import { readDraft } from '../mission-file.ts';
import { accountForScenery } from '../scenery.ts';
import { readBytes, readHead } from '../files.ts';
import { option } from '../option-words.ts';
import { decodeText } from '../text.ts';
import { readFenceFile } from './fence-file.ts';
import { readGeoJson } from './geojson.ts';
import { readGoalList } from './goal-list.ts';
import { readGpx } from './gpx.ts';
import { readKml } from './kml.ts';
import { readQgcPlan } from './read-qgc-plan.ts';
import { LARGEST_PLAN_FILE, missionOf, type PlanOptions } from './route.ts';
import type { PlannedRoute } from './planned-route.ts';
import { readWpl, WPL_HEADER } from './wpl.ts';

type Reader = (bytes: Buffer, file: string, options: PlanOptions) => PlannedRoute;

const READERS: Record<string, Reader> = {
  '.plan': readQgcPlan,
  '.fence': readQgcPlan,
  '.waypoints': readGoalList,
  '.geojson': readGeoJson,
  '.kml': readKml,
  '.kmz': readKml,
  '.gpx': readGpx,
  '.poly': readFenceFile,
  '.fen': readFenceFile,
  '.csv': readGoalList,
  '.tsv': readGoalList,
  '.txt': readGoalList,
};
const PLAN_ENDINGS = ['.yaml', '.yml', '.json', ...Object.keys(READERS)];

/** Reads a mission, another station's plan or a goal list as a mission. */
export function readPlan(file: string, options: PlanOptions): Mission {
  const notes: string[] = [];
  const route = readRoute(file, { ...options, warn: (text) => (notes.push(text), options.warn(text)) });
  if (!route) {
    const mission = readDraft(file, options.warn);
    options.onUsed?.(`${file}: used the whole mission, with ${counted(mission.goals.length, 'goal')}`);
    accountForScenery(mission, options);
    return mission;
  }
  const leftOut = notes.filter((text) => text.includes('left out')).slice(0, 5);
  if (route.goals.length + (route.fences?.length ?? 0) + (route.keepOut?.length ?? 0) === 0 && leftOut.length > 0)
    throw new InputError([`${file}: nothing in it could be made a goal`, ...leftOut].join('\n'));
  return missionOf(route, basename(file, extname(file)), file, options);
}

/** What another program's file says. Undefined if it is a mission of our own. */
export function readRoute(file: string, options: PlanOptions): PlannedRoute | undefined {
  const ending = extname(file).toLowerCase();
  const head = decodeText(readHead(file, 2 ** 16).head);
  const read = readerOf(ending, head, options);
  if (read) return read(readBytes(file, LARGEST_PLAN_FILE), file, options);
  if (PLAN_ENDINGS.includes(ending) ? /^image\s*:/m.test(head) : MAP_ENDINGS.includes(ending))
    throw new InputError(`${file}: it is a map. A mission takes it with ${option('prior.file')}`);
  if (PLAN_ENDINGS.includes(ending)) return undefined;
  throw new InputError(`${file}: it is not a log, and a plan's name must end in one of ${PLAN_ENDINGS.join(' ')}`);
}

function readerOf(ending: string, head: string, { areas, start }: PlanOptions): Reader | undefined {
  if (WPL_HEADER.test(head)) return readWpl;
  if (ending === '.json' && /"fileType"\s*:/.test(head)) return readQgcPlan;
  if (ending === '.json' && /"(coordinates|features)"\s*:/.test(head)) return readGeoJson;
  // MAVProxy saves a fence under any name.
  return ending === '.txt' && (areas || start || isRing(head)) ? readFenceFile : READERS[ending];
}

/** Lines of two numbers in degrees, of which the last repeats the first or the second. */
function isRing(text: string): boolean {
  const lines = text.trim().split(/\s*\n\s*/);
  return (
    lines.length > 3 &&
    lines.every((line) => /^-?\d+\.\d{5,}\s+-?\d+\.\d{5,}$/.test(line)) &&
    lines.slice(0, 2).includes(lines.at(-1)!)
  );
}
