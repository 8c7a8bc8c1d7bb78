import { turned } from '../geometry/transform.ts';
import { add, distance, lerp, subtract, type Vec3 } from '../geometry/vector.ts';
import { resample } from '../planning/band.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Leeway } from './leeway.ts';

/** The headings that are tried to each side of a way's own at a gap, and the step between them, rad. */
const [TURNS, TURN_STEP] = [8, 0.08];
/** Likewise for places to each side, as a share of the map's scale. */
const [SHIFTS, SHIFT_STEP] = [4, 0.2];
/** The line through a gap begins and ends this many of the body's radii from it. */
const LEAD_RADII = 3;

/** `path`, made to go straight for its tightest place, and squarely through the middle of that if it lies between two things. */
export function linedUp(path: Vec3[], isGap: boolean, leeway: Leeway, context: PlanningContext): Vec3[] {
  const { scale, task } = context;
  const lead = LEAD_RADII * task.vehicle.radius;
  const gaps = path.map((place) => leeway.gapAt(...place));
  const tightest = gaps.lastIndexOf(Math.min(...gaps));
  if (!isGap) return [...straightened(path.slice(0, tightest + 1), leeway, context), ...path.slice(tightest + 1)];

  const { centre, yaw } = roomiestLine(path[tightest], yawAt(path, tightest, lead), leeway, context);
  const at = (metres: number): Vec3 => add(centre, turned([metres, 0, 0], yaw));
  const along = (place: Vec3): number => turned(subtract(place, centre), -yaw)[0];
  const entry = Math.max(-lead, along(path[0]));
  const before = path.slice(
    0,
    Math.max(
      1,
      path.findIndex((place) => along(place) > entry - lead / 2),
    ),
  );
  const line = resample([at(entry), at(Math.max(0, entry) + lead)], scale, Infinity);
  return [...straightened(resample([...before, line[0]], scale, Infinity), leeway, context), ...line];
}

/** `path`, with as much of its start as is in clear view made one straight line. */
function straightened(path: Vec3[], leeway: Leeway, { sightMargin, berth }: PlanningContext): Vec3[] {
  for (let last = path.length - 1; last > 1; last = Math.floor(0.8 * last)) {
    const line = Array.from({ length: last }, (_, i) => lerp(path[0], path[last], i / last));
    const least = Math.min(sightMargin + berth, leeway.gapAt(...path[0]), leeway.gapAt(...path[last]));
    if (line.every((place) => leeway.gapAt(...place) >= least - 1e-9)) return [...line, ...path.slice(last)];
  }
  return path;
}

function yawAt(path: Vec3[], index: number, reach: number): number {
  const near = path.filter((place) => distance(place, path[index]) <= reach);
  const [east, north] = subtract(near.at(-1)!, near[0]);
  return Math.atan2(north, east);
}

/** Near `middle` and `course`, the line that leaves most room at the gap, and on each side of it. */
function roomiestLine(
  middle: Vec3,
  course: number,
  leeway: Leeway,
  { scale, task }: PlanningContext,
): { centre: Vec3; yaw: number } {
  let [best, most] = [{ centre: middle, yaw: course }, -Infinity];
  for (let turn = -TURNS; turn <= TURNS; turn++)
    for (let shift = -SHIFTS; shift <= SHIFTS; shift++) {
      const yaw = course + turn * TURN_STEP;
      const centre = add(middle, turned([0, shift * SHIFT_STEP * scale, 0], yaw));
      const gapAt = (radii: number): number =>
        leeway.gapAt(...add(centre, turned([radii * task.vehicle.radius, 0, 0], yaw)));
      const room = 2 * gapAt(0) + gapAt(-1) + gapAt(1);
      if (room > most) [best, most] = [{ centre, yaw }, room];
    }
  return best;
}
