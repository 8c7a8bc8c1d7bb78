import { growBox } from '../autonomy/geometry/vector.ts';
import { knownObstacles, type Obstacles } from '../autonomy/mapping/obstacles.ts';
import { sigmaComment } from '../formats/maps/write-map.ts';
import { writeBt } from '../formats/octomap-bt.ts';
import { loadPrior } from '../formats/scenery.ts';
import { writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import type { RunStore } from '../store/runs.ts';
import type { RunEvent } from '../events/events.ts';
import { fitToPlanOn } from './level-map.ts';
import { RunDigest } from './run-digest.ts';

/** A plan from the very start waits up to this many seconds for the first scan. */
const FIRST_SCAN = 1;

function digestUntil(store: RunStore, id: number, t: number): RunDigest {
  const digest = new RunDigest(store.require(id));
  for (const event of store.log<RunEvent>(id)) {
    if (event.t > t && digest.track.length > 0 && (digest.beams.all > 0 || event.t > FIRST_SCAN)) break;
    digest.add(event);
  }
  return digest;
}

/**
 * What is left of a run at time `t`, as a mission that starts there, and all that was known by then. The whole of it is
 * given the navigation's error at that moment, which is more than a fresh submap had.
 */
export function missionFrom(
  store: RunStore,
  id: number,
  t: number,
  pSafe: number,
): { mission: Mission; obstacles: Obstacles } {
  const digest = digestUntil(store, id, t);
  const { mission, progress, track } = digest;
  const here = track.at(-1);
  if (!here) throw new InputError(`run ${id} has no positions`);
  const home = { position: track[0].position, radius: Math.max(2, 2 * mission.vehicle.radius) + 6 * here.sigma };
  const goals =
    progress.phase === 'returning' ? [home] : mission.goals.slice(Math.min(progress.goal, mission.goals.length - 1));
  const prior = loadPrior(mission);
  const sigma = Math.hypot(here.sigma, mission.vehicle.sensor.noise, mission.prior.sigma ?? 0);
  const known = prior.within(prior.extent);
  if (digest.beams.all === 0 && known.length === 0)
    throw new InputError(
      `run ${id} has no ranges by then and no prior, so there is no map to plan on or to judge a risk by`,
    );
  const fitted = fitToPlanOn(digest, {
    ...mission,
    start: { position: here.position, heading: here.heading },
    goals,
    p_safe: pSafe,
    p_mission: 'none',
    prior: { ...mission.prior, sigma },
  });
  return { mission: fitted.mission, obstacles: knownObstacles(known, [digest.tree(fitted.boxes)]) };
}

/** A run's mission again, with the orders that were last in force, and knowing beforehand what that run mapped. The map is written to `file`. */
export function missionOnMap(store: RunStore, id: number, file: string): Mission {
  const digest = digestUntil(store, id, Infinity);
  const { mission, boxes } = fitToPlanOn(digest, digest.mission);
  if (boxes.length === 0) throw new InputError(`run ${id} mapped nothing`);
  const earlier = loadPrior({ ...mission, prior: { ...mission.prior, boxes: [] } }).within(
    growBox(mission.bounds, mission.vehicle.sensor.range),
  );
  const sigma = Math.ceil(1000 * Math.max(digest.mapSigma, mission.prior.sigma ?? 0)) / 1000;
  writeWhole(file, writeBt(digest.tree([...boxes, ...earlier]), [sigmaComment(sigma)]));
  return {
    ...mission,
    name: `${mission.name.slice(0, 160)}, on the map of run ${id}`,
    prior: { boxes: mission.prior.boxes, file, sigma },
  };
}
