// Explorations of real buildings and a real mine. Contact is the simulator's verdict.
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { parse } from 'yaml';
import { readMission } from '../../core/formats/mission-file.ts';
import { shared } from '../bench/harness.ts';
import { floorSeen } from './covered.ts';
import { readErrands } from './errands.ts';
import { judge } from './judge.ts';

/** Metres from the centre to every wall that make a floor reachable, as for the errands. The robot's lidar reaches this far. */
const [CLEARANCE, RANGE] = [0.4, 10];

/** A building is explored from the start of its first errand, within that errand's geofence. */
export function explorationOf(place) {
  if (place === 'mine') {
    const goals = [{ explore: { distance: 100 } }, { home: { radius: 2 } }];
    return { keys: { ...readMission(shared('missions/jobs/mine.yaml')), goals } };
  }
  const { keys } = readErrands(shared('data/buildings/errands.json')).find((each) => each.keys.name.startsWith(place));
  return {
    keys: { ...keys, p_mission: undefined, goals: [{ explore: {} }, { home: { radius: 1 } }] },
    plan: keys.world.file,
  };
}

/** A ROS map as a grid of walls. What lies outside the geofence cannot be reached. */
function floorOf(file, { min, max }) {
  const { image, resolution: size, origin: corner } = parse(readFileSync(file, 'utf8'));
  const { width, height, data } = PNG.sync.read(readFileSync(file.replace(/[^/]*$/, image)));
  const isWall = Uint8Array.from({ length: width * height }, (_, at) => {
    const [column, row] = [at % width, Math.floor(at / width)];
    const [x, y] = [corner[0] + (column + 0.5) * size, corner[1] + (row + 0.5) * size];
    return +(
      x < min[0] ||
      x > max[0] ||
      y < min[1] ||
      y > max[1] ||
      data[4 * (column + width * (height - 1 - row))] < 90
    );
  });
  return { columns: width, size, corner, isWall };
}

/** Adds how far from the launch it ended and went, and for a building the `share` of its reachable `area` that was seen. */
export function judgeExploration({ keys, plan }, seed) {
  const verdict = judge(keys, seed);
  const aways = verdict.track.map((place) => Math.hypot(...place.map((value, axis) => value - verdict.track[0][axis])));
  const seen = plan && floorSeen(floorOf(plan, keys.bounds), verdict.track, CLEARANCE, RANGE);
  return { ...verdict, ...seen, fromLaunch: aways.at(-1), depth: aways.reduce((most, away) => Math.max(most, away)) };
}
