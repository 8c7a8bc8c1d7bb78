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

const MESH_OFFSET = [-15.5, 15.5, -0.5];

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

/**
 * FALCON's office, at its limits and with its sensor, in its task box. As there, the odometry is exact. The mesh has y up, and
 * the offset is from FALCON's complex_office.yaml. Its start is too near a wall for a body, so ours is 1.4 m from there.
 */
export function falconOffice(file) {
  const sensor = { type: 'lidar', range: 5, sector: 90, vertical_field: 74, beams: 38, spacing: 2 };
  const exact = { drift: 0, heading_drift: 0, scale_error: 0, heading_bias: 0 };
  const keys = {
    name: 'complex_office',
    bounds: { min: [-15, -15, 0], max: [15, 15, 2] },
    start: { position: [1, 1, 1], heading: 0 },
    vehicle: { profile: 'drone', radius: 0.2, max_speed: 2, max_acceleration: 3, max_turn_rate: 90, ...exact, sensor },
    localise: false,
    map: { resolution: 0.2 },
    planner: { period: 0.4, effort: 0.25 },
    goals: [{ explore: {} }],
    world: { file, up: 'y', offset: MESH_OFFSET },
  };
  return { keys, plan: file };
}

/** Boxes as a grid of walls. */
export function floorOfBoxes(boxes, { min, max }) {
  const size = 0.05;
  const [columns, rows] = [0, 1].map((axis) => Math.round((max[axis] - min[axis]) / size));
  const isWall = Uint8Array.from({ length: columns * rows }, (_, at) => {
    const place = [at % columns, Math.floor(at / columns)].map((index, axis) => min[axis] + (index + 0.5) * size);
    return +boxes.some((box) => place.every((value, axis) => value > box.min[axis] && value < box.max[axis]));
  });
  return { columns, size, corner: min, isWall };
}

/** A binary STL with y up, cut at the height `z`, as a grid of walls. */
function floorOfMesh(file, { min, max }, z) {
  const [bytes, size] = [readFileSync(file), 0.1];
  const corner = [min[0] - size, min[1] - size];
  const [columns, rows] = corner.map((low, axis) => Math.round((max[axis] - low) / size) + 1);
  const isRim = (index, count) => index === 0 || index === count - 1;
  const isWall = Uint8Array.from(
    { length: columns * rows },
    (_, at) => +(isRim(at % columns, columns) || isRim(Math.floor(at / columns), rows)),
  );
  for (let at = 84; at < bytes.length; at += 50) {
    const corners = [12, 24, 36].map((first) => {
      const [x, up, south] = [0, 4, 8].map((byte) => bytes.readFloatLE(at + first + byte));
      return [x, -south, up].map((value, axis) => value + MESH_OFFSET[axis]);
    });
    const between = (a, b, share) => a.map((value, axis) => value + share * (b[axis] - value));
    const [from, to] = corners.flatMap((a, i) => {
      const b = corners[(i + 1) % 3];
      return a[2] < z !== b[2] < z ? [between(a, b, (z - a[2]) / (b[2] - a[2]))] : [];
    });
    for (let step = 0; from && step <= 2000; step++) {
      const [column, row] = corner.map((low, axis) => Math.floor((between(from, to, step / 2000)[axis] - low) / size));
      if (column >= 0 && column < columns && row >= 0 && row < rows) isWall[column + row * columns] = 1;
    }
  }
  return { columns, size, corner, isWall };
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
  const { range = RANGE, sector = 360 } = keys.vehicle.sensor ?? {};
  const floor = plan?.endsWith('.stl')
    ? floorOfMesh(plan, keys.bounds, keys.start.position[2])
    : plan && floorOf(plan, keys.bounds);
  const seen = floor && floorSeen(floor, verdict, CLEARANCE, { range, sector });
  return { ...verdict, ...seen, fromLaunch: aways.at(-1), depth: aways.reduce((most, away) => Math.max(most, away)) };
}
