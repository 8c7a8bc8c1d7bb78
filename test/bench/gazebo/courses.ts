// What each vehicle is asked to do: a trial to calibrate on, and then the runs that count.
import { POST_RADIUS, readBarn } from '../barn.ts';
import { example } from '../harness.ts';
import auv from './auv.ts';
import multicopter from './multicopter.ts';
import rover from './rover.ts';
import { boxShape } from './sdf.ts';

const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const box = (min, max) => ({ min, max });

/** Laps of a square in the open. */
function square(side, laps, z) {
  const corners = [
    [side, 0, z],
    [side, side, z],
    [0, side, z],
    [0, 0, z],
  ];
  return {
    name: 'Calibration',
    bounds: box([-side, -side, z - 3], [2 * side, 2 * side, z + 3]),
    start: { position: [0, 0, z], heading: 90 },
    goals: seeds(laps).flatMap(() => corners.map((position) => ({ position, radius: side / 4 }))),
    p_goal: 0.5,
  };
}

/** Out and back along a zigzag with no stops, since a vehicle strays most in a turn at full speed. */
function slalom(side, bends, z, rise = 0) {
  const out = seeds(bends).map((bend) => [bend * side, (bend % 2) * 0.7 * side, z + ((bend >> 1) % 2) * rise]);
  const corners = [...out, ...out.toReversed().slice(1), [0, 0, z]];
  return {
    ...square(side, 0, z),
    bounds: box([-side, -2 * side, z - 3], [(bends + 1) * side, 2 * side, z + 3]),
    goals: corners.map((position) => ({ position, radius: side / 3, pass: true })),
  };
}

/** Two floors of 20 by 9 m. A partition with a door lies on each, and a flight of twelve steps joins them. */
const BUILDING = {
  name: 'Two floors',
  bounds: box([0, 0, 0], [20, 9, 6.2]),
  start: { position: [17, 7, 1.5], heading: 270 },
  goals: [{ position: [3, 7, 4.7], radius: 1 }],
  map: { resolution: 0.2 },
  world: {
    boxes: [
      ...[box([0, 0, -1], [20, 9, 0]), box([0, 0, 6.2], [20, 9, 7])],
      ...[box([-1, -1, -1], [0, 10, 7]), box([20, -1, -1], [21, 10, 7])],
      ...[box([0, -1, -1], [20, 0, 7]), box([0, 9, -1], [20, 10, 7])],
      // The upper floor, open over the stairs.
      ...[box([0, 3, 3], [20, 9, 3.2]), box([0, 0, 3], [3, 3, 3.2]), box([14, 0, 3], [20, 3, 3.2])],
      ...seeds(12).map((step) => box([4.4 + 0.8 * (step - 1), 0, 0], [14, 3, (3.2 * step) / 12])),
      ...[box([11, 3, 0], [11.2, 5, 3]), box([11, 7.2, 0], [11.2, 9, 3]), box([11, 5, 2.6], [11.2, 7.2, 3])],
      ...[box([7, 3, 3.2], [7.2, 4, 6.2]), box([7, 6.2, 3.2], [7.2, 9, 6.2]), box([7, 4, 5.8], [7.2, 6.2, 6.2])],
    ],
  },
};

const runsOf = (keys, count) => seeds(count).map((seed) => ({ seed, keys, shapes: keys.world.boxes.map(boxShape) }));

/** Each gives its model, the profile that a user would begin with, and how many times real time Gazebo may run. */
export const COURSES = {
  barn() {
    const { task, worlds } = readBarn();
    const post = ([x, y]) => ({ centre: [x, y, 0.3], geometry: { cylinder: { radius: POST_RADIUS, length: 1 } } });
    const sensor = { ...task.vehicle.sensor, mount: { position: rover.bridge().mount } };
    return {
      vehicle: rover,
      speed: 1,
      trial: { ...square(5, 6, 0), map: task.map, planner: task.planner },
      profile: { ...task.vehicle, ...rover.hull, max_acceleration: 1.5, tracking_sigma: 0.05, drift: 0.01, sensor },
      runs: worlds.map(({ world, posts, optimal_time_s }) => ({
        seed: world,
        keys: task,
        shapes: posts.map(post),
        optimal: optimal_time_s,
      })),
    };
  },
  auv: () => ({
    vehicle: auv,
    speed: 3,
    trial: slalom(6, 7, -3),
    profile: {
      profile: 'auv',
      max_turn_rate: 10,
      tracking_sigma: 0.2,
      scale_error: 0.005,
      heading_bias: 0.5,
      sensor: { mount: { position: auv.bridge().mount } },
    },
    runs: runsOf(example('breakwater'), 10),
  }),
  multicopter: () => ({
    vehicle: multicopter,
    speed: 1.5,
    trial: slalom(2.5, 20, 3, 1),
    profile: { profile: 'drone', tracking_sigma: 0.1, sensor: { beams: 32, spacing: 3 } },
    runs: runsOf(BUILDING, 10),
  }),
};
