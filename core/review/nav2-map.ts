import { stringify } from 'yaml';
import { emptyBox, enclose, type Box } from '../autonomy/geometry/vector.ts';
import { rounded } from '../events/manager-events.ts';
import { InputError } from '../mission/input-error.ts';
import { FloorPlan, FREE, UNSEEN } from './floor-plan.ts';
import type { RunDigest } from './run-digest.ts';

/** The shades and thresholds that ROS's map_saver writes. */
const [UNSEEN_SHADE, FREE_SHADE, SOLID_SHADE] = [205, 254, 0];
const THRESHOLDS = { occupied_thresh: 0.65, free_thresh: 0.196 };

/** A run's floor plan as a map_server map: the text of its `.yaml`, and the `.pgm` that that names as `image`. */
export function writeNav2Map(digest: RunDigest, known: Box[], image: string): { yaml: string; pgm: Buffer } {
  const mapped = [...digest.boxes, ...digest.freeRegions];
  if (mapped.length === 0) throw new InputError(`run ${digest.summary.id} mapped nothing`);
  const { resolution } = digest.mission.map;
  const { corner, columns, rows, cells } = new FloorPlan(digest, known, mapped.reduce(enclose, emptyBox()), resolution);
  // The image's first row is the map's northmost.
  const shades = cells.map((_, at) => {
    const cell = cells[(at % columns) + (rows - 1 - Math.floor(at / columns)) * columns];
    return cell === UNSEEN ? UNSEEN_SHADE : cell === FREE ? FREE_SHADE : SOLID_SHADE;
  });
  const keys = { image, mode: 'trinary', resolution, origin: rounded([...corner, 0]), negate: 0, ...THRESHOLDS };
  return { yaml: stringify(keys), pgm: Buffer.concat([Buffer.from(`P5\n${columns} ${rows}\n255\n`), shades]) };
}
