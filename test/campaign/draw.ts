// Missions drawn from a seed. Each is passable, because its obstacles are placed round a hidden route that they leave clear.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { PROFILES, SENSOR_DEFAULTS } from '../../core/mission/profiles.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { gapToBox } from '../support/truth.ts';

const DEGREE = Math.PI / 180;
/** The hidden route keeps this many sigmas, and half a cell, between the body and every obstacle. */
const SIGMAS = 6;
/** Half the height of a box that reaches from the seabed to above the surface. */
const TALL = 20;

export const pick = (random, choices) => choices[random.below(choices.length)];
export const rounded = (values) => values.map((value) => Math.round(value * 1000) / 1000 + 0);
export const boxAt = (centre, half) => ({
  min: rounded(centre.map((value, axis) => value - half[axis])),
  max: rounded(centre.map((value, axis) => value + half[axis])),
});
const moved = (point, direction, metres) => point.map((value, axis) => value + direction[axis] * metres);
const level = (bearing) => [Math.cos(bearing), Math.sin(bearing), 0];
const between = (a, b, share) => a.map((value, axis) => value + (b[axis] - value) * share);

/** What a sea adds to a mission. */
const SEA = ['sensor', 'current', 'bias'];
export const SENSOR_FAULTS = { false_echoes: 0.02, missed_echoes: 0.1, grazing: 70, latency: 0.3 };
/** Degrees from square on within which a drawn world's surfaces echo: the least and the most. */
const GRAZING = [25, 90];

/** Degrees by which a vehicle's course and pitch may differ from those of the line that it follows. */
const OFF_COURSE = 10;

/**
 * `SENSOR_FAULTS`, with a grazing angle from a stream of its own. It is raised where a surface in the way could never
 * echo: a box that is neared corner first, or a top or underside that the vehicle could sink or rise onto.
 */
function drawSensorFaults(seed, route, boxes, { holdsZ, sight }) {
  const offAxis = (from, to) => {
    const [x, y] = [0, 1].map((axis) => Math.abs(to[axis] - from[axis]));
    return Math.atan2(Math.min(x, y), Math.max(x, y)) / DEGREE;
  };
  const toCorners = Math.max(...route.slice(0, -1).map((point) => offAxis(point, route.at(-1))));
  const hasLevels = !holdsZ && boxes.some(({ min, max }) => max[2] - min[2] < TALL);
  const toLevels = hasLevels ? Math.min(SENSOR_FAULTS.grazing, 90 - Math.atan(sight) / DEGREE + OFF_COURSE) : 0;
  const drawn = new Random(seed, 109).between(...GRAZING);
  return { ...SENSOR_FAULTS, grazing: Math.round(Math.max(drawn, toCorners + OFF_COURSE, toLevels)) };
}

/** The keys of a vehicle, and what the world must allow it. */
function drawVehicle(random, resolution, sea, given) {
  const balls = Object.keys(PROFILES).filter((name) => !PROFILES[name].length);
  const keys = given ?? { profile: pick(random, balls) };
  if (sea.includes('bias') && PROFILES[keys.profile].heading_bias === 1)
    [keys.scale_error, keys.heading_bias] = rounded([random.between(0.002, 0.01), random.between(0.4, 2)]);
  if (!given && random.next() < 0.4) keys.sensor = { type: pick(random, Object.keys(SENSOR_DEFAULTS)) };
  if (keys.profile === 'fixed-wing' && random.next() < 0.3) keys.min_speed = 1;
  const { sensor, ...body } = missionSchema.shape.vehicle.parse(keys);
  const bias = Math.max(body.scale_error ?? 0, (body.heading_bias ?? 0) * DEGREE);
  const sigmaAfter = (metres) =>
    Math.hypot(body.tracking_sigma, sensor.noise, body.drift * Math.sqrt(metres), bias * metres);
  const current = sea.includes('current') ? (random.next() * body.max_speed) / 3 : 0;
  // A hull with no side thruster is carried 3 sigmas before a current shows, and then while it turns to stem that.
  const swing = body.model === 'unicycle' ? (current * 45) / body.max_turn_rate : 0;
  const carried = swing && swing + 3 * body.tracking_sigma;
  // A vehicle that cannot stop needs room to circle wherever it is.
  const circle = (2 * body.min_speed) / (body.max_turn_rate * DEGREE) + (body.turning_radius ?? 0) / 2;
  return {
    keys,
    radius: body.radius,
    // A scanner of one row sees only what cuts its own level.
    cuts: sensor.vertical_field <= 1 ? -4 * body.tracking_sigma : body.length && (body.height ?? body.width) / 2,
    goesAhead: body.min_speed > 0 || body.turning_radius > 0,
    holdsZ: body.model === 'unicycle',
    sigmaAfter,
    current,
    launchGap: SIGMAS * sigmaAfter(0) + 1.5 * circle + carried,
    room: body.radius + SIGMAS * sigmaAfter(3 + 10 * body.max_speed) + resolution / 2 + circle + swing,
    // It cannot climb into what its sensor does not face.
    slope: body.model === 'unicycle' ? 0 : Math.min(0.3, Math.tan((sensor.vertical_field * DEGREE) / 5)),
    // A tall beam cannot tell what it could pass over from what is in its way.
    beam: sensor.type === 'scanning-sonar' ? sensor.range * Math.tan((sensor.vertical_field * DEGREE) / 2) : 0,
    // Where a grazed top or underside gives no echo, its edge must be in the beam however the vehicle's height wanders.
    wander: sea.includes('sensor') ? 3 * body.tracking_sigma : 0,
    sight: Math.tan((sensor.vertical_field * DEGREE) / 2),
  };
}

/** Points a tenth of a metre apart, along two or three legs that bend. */
function drawRoute(random, { room, slope }) {
  const route = [[random.between(-1, 1), random.between(-1, 1), random.between(-6, -5)]];
  let bearing = random.between(0, 2 * Math.PI);
  for (let legs = 2 + random.below(2); legs > 0; legs--) {
    const direction = level(bearing).with(2, slope * random.between(-1, 1));
    const steps = 10 * (2 + room) * random.between(1.2, 2);
    for (let step = 0; step < steps; step++) route.push(moved(route.at(-1), direction, 0.1));
    bearing += pick(random, [-1, 1]) * random.between(20, 80) * DEGREE;
  }
  return route;
}

/** Each gives half the size of a box, and the direction in which it is pushed off the route. */
const SHAPES = {
  block: (random) => ({ half: [random.between(0.5, 3), random.between(0.5, 3), pick(random, [TALL, TALL, 1.5])] }),
  wall: (random) => {
    const half = [random.between(0.02, 0.1), random.between(1, 5)];
    return { half: [...(random.next() < 0.5 ? half : half.reverse()), TALL] };
  },
  pile: (random) => {
    const half = random.between(0.1, 0.4);
    return { half: [half, half, TALL] };
  },
  overhang: (random, vehicle) => slab(random, vehicle, 1),
  sill: (random, vehicle) => slab(random, vehicle, -1),
};

/** Some are passed over or under. Others cut into the body's height, and must be gone round. */
function slab(random, { radius, cuts = radius, holdsZ, beam }, side) {
  const half = [random.between(0.3, 4), random.between(0.3, 4), random.between(0.15, 2)];
  if (random.next() < (holdsZ ? 0.3 : 0.7)) return { half, push: [0, 0, side], lift: side * (half[2] + 1.5 * beam) };
  return { half, lift: side * (half[2] + Math.min(cuts, Math.abs(cuts) * random.between(-0.5, 0.9))) };
}

/** Pushes a box along `push` until `fits` passes it. */
function placed(centre, half, push, fits) {
  for (let metres = 0; metres < 30; metres += 0.05)
    if (fits(boxAt(moved(centre, push, metres), half))) return [boxAt(moved(centre, push, metres), half)];
  return [];
}

/** A wall right across the world, with one opening where the route crosses it. */
function drawGate(random, route, fits) {
  const at = Math.floor(route.length * random.between(0.35, 0.7));
  const axis = +(Math.abs(route[at + 1][1] - route[at][1]) > Math.abs(route[at + 1][0] - route[at][0]));
  const half = [40, 40, TALL].with(axis, pick(random, [0.05, 0.5, 1.5]));
  return [-1, 1].flatMap((side) => {
    const push = [0, 0, 0].with(1 - axis, side);
    return placed(moved(route[at], push, 40), half, push, fits);
  });
}

/** Something close to the vehicle at launch: on any side, above or below. */
function drawNeighbour(random, route, { radius, launchGap, room }) {
  const least = radius + launchGap + random.between(0, 0.6) ** 2;
  const fits = (box) =>
    route.every((point, i) => gapToBox(point, box) >= Math.max(least, Math.min(room, least + 0.02 * (i - 30))));
  const isLevel = random.next() < 0.75;
  const { half } = isLevel ? SHAPES[pick(random, ['block', 'wall', 'wall', 'pile'])](random) : { half: [2, 2, 0.5] };
  for (let tries = 0; tries < 20; tries++) {
    const push = isLevel ? level(random.between(0, 2 * Math.PI)) : [0, 0, pick(random, [-1, 1])];
    const [box] = placed(route[0], half, push, fits);
    if (box && gapToBox(route[0], box) < least + 0.3) return [box];
  }
  return [];
}

/** Whether a box lies in the body's way, and wholly in the space above and below it that a launch takes on trust. */
function isHiddenAtLaunch(start, box, { radius, sight, wander }) {
  const rise = Math.max(box.min[2] - start[2], start[2] - box.max[2], 0);
  const run = gapToBox(start.with(2, box.min[2]), box);
  return rise < radius && rise + wander > run * sight;
}

/** The keys of a mission file, with `p_mission` 0.999. `atSea` is true for all of `SEA`, or lists some of it. The vehicle is a ball unless its keys are `given`. */
export function drawMission(seed, atSea = false, given = undefined) {
  const sea = atSea === true ? SEA : atSea || [];
  const random = new Random(seed, 100);
  const resolution = pick(random, [0.5, 0.5, 0.5, 0.25]);
  const vehicle = drawVehicle(random, resolution, sea, given);
  const route = drawRoute(random, vehicle);
  const [start, end] = [route[0], route.at(-1)];
  const fits = (box) =>
    route.every((point) => gapToBox(point, box) >= vehicle.room) && !isHiddenAtLaunch(start, box, vehicle);
  const boxes = random.next() < 0.4 ? drawGate(random, route, fits) : [];
  for (let count = 3 + random.below(8); count > 0; count--) {
    const shape = SHAPES[pick(random, Object.keys(SHAPES))](random, vehicle);
    const { half, lift = 0, push = level(random.between(0, 2 * Math.PI)) } = shape;
    const centre = random.next() < 0.5 ? between(start, end, random.between(0.2, 0.9)) : pick(random, route);
    boxes.push(...placed(moved(centre, [0, 0, 1], lift), half, push, fits));
  }
  if (random.next() < 0.6) boxes.push(...drawNeighbour(random, route, vehicle));
  const sigma = vehicle.sigmaAfter(0.15 * route.length);
  const edge = (extreme, side) =>
    [0, 1, 2].map(
      (axis) => extreme(...route.map((point) => point[axis])) + side * (axis < 2 ? vehicle.room + 5 : 1.5 + 4 * sigma),
    );
  const firstLeg = 90 - Math.atan2(route[1][1] - start[1], route[1][0] - start[0]) / DEGREE;
  return {
    name: `Drawn ${seed}`,
    bounds: { min: rounded(edge(Math.min, -1)), max: rounded(edge(Math.max, 1)) },
    // A vehicle that cannot turn on the spot is released along its route.
    start: { position: rounded(start), heading: Math.round(vehicle.goesAhead ? firstLeg : 360 * random.next()) },
    goals: [{ position: rounded(end), radius: rounded([sigma * random.between(3.5, 12)])[0] }],
    p_mission: 0.999,
    vehicle: vehicle.keys,
    map: { resolution },
    world: {
      boxes,
      ...(vehicle.current > 0 && { current: rounded(moved([0, 0, 0], level(random.between(0, 7)), vehicle.current)) }),
      ...(sea.includes('sensor') && { sensor_faults: drawSensorFaults(seed, route, boxes, vehicle) }),
    },
  };
}

/** A wall with one gap, so narrow that passing it takes much of the budget, or more than all of it. */
export function drawTightMission(seed, pMission) {
  const random = new Random(seed, 101);
  const keys = { profile: pick(random, ['auv', 'auv', 'boat', 'rov', 'drone']) };
  const { radius, tracking_sigma } = PROFILES[keys.profile];
  const resolution = pick(random, [0.1, 0.25]);
  const half = radius + random.between(2, 6) * tracking_sigma + random.next() * (resolution / 4);
  const [x, y, depth] = [random.next(), random.next(), radius * random.between(0.5, 6)];
  const aside = () => x + radius * random.between(-3, 3);
  const reach = 1.5 + 4 * radius;
  return {
    name: `Tight ${seed}`,
    bounds: { min: rounded([x - reach, y - 2 * reach, -4]), max: rounded([x + reach, y + depth + 2 * reach, 0]) },
    start: { position: rounded([aside(), y - reach, -2]), heading: Math.round(random.between(-60, 60)) },
    goals: [{ position: rounded([aside(), y + depth + reach, -2]), radius: 2 * radius }],
    p_safe: 0.9,
    p_mission: pMission,
    vehicle: { ...keys, sensor: { range: 8 } },
    map: { resolution },
    world: { boxes: [-1, 1].map((side) => boxAt([x + side * (half + 10), y + depth / 2, -2], [10, depth / 2, TALL])) },
  };
}

/** Seconds: the slowest response drawn, and the time-out of a robot that takes velocities. */
const [SLOWEST_RESPONSE, SETPOINT_TIMEOUT] = [0.3, 0.5];

/** A drawn mission and its link, for a robot like those in Gazebo: it lags behind velocities, its sensor sits forward, and a hull slides. */
export function drawDrivenTrial(seed) {
  const [keys, random] = [drawMission(seed), new Random(seed, 102)];
  const { radius, tracking_sigma, max_speed, model } = missionSchema.shape.vehicle.parse(keys.vehicle);
  const mount = { position: rounded([random.between(0, 0.6) * radius, 0, 0]) };
  // The lag alone would leave it this many sigmas behind at full speed, which a calibrated profile covers.
  const response = random.next() * Math.min(SLOWEST_RESPONSE, (2 * tracking_sigma) / max_speed);
  // A slide takes it about this many sigmas wide in a sharp turn, as the AUV in Gazebo goes.
  const slide = model === 'unicycle' ? (random.next() * 5 * tracking_sigma) / max_speed : 0;
  const vehicle = { ...keys.vehicle, min_speed: 0, sensor: { ...keys.vehicle.sensor, mount } };
  return {
    seed,
    keys: { ...keys, vehicle, failsafe: { setpoint_timeout: SETPOINT_TIMEOUT } },
    link: { command: 'velocity', response: rounded([response])[0], slide: rounded([slide])[0] },
  };
}

/** A drawn mission for a vehicle with a lidar, whose ranges come in MAVLink's 5° bins. In one of four, 2% of its beams are false. */
export function drawBinnedTrial(seed) {
  const profile = ['boat', 'blueboat', 'drone'][seed % 3];
  const keys = drawMission(seed, false, { profile, model: 'unicycle' });
  const world = { ...keys.world, ...(seed % 4 === 0 && { sensor_faults: { false_echoes: 0.02 } }) };
  return { seed, keys: { ...keys, world }, link: { command: 'velocity', inBins: true } };
}

/** A drawn mission whose goals say how they are to be flown. Its straight lines lead through whatever lies between. */
export function drawOrderedTrial(seed) {
  const [keys, random] = [drawMission(seed), new Random(seed, 103)];
  const { max_speed, min_speed, model } = missionSchema.shape.vehicle.parse(keys.vehicle);
  const goals = [...keys.goals, { ...keys.goals[0], position: keys.start.position }, keys.goals.at(-1)].slice(
    0,
    1 + (seed % 3),
  );
  for (const [i, goal] of goals.entries()) {
    const pass = random.next() < 0.5;
    const stays = !pass && min_speed === 0;
    goals[i] = {
      ...goal,
      pass,
      straight: random.next() < 0.7,
      speed: rounded([Math.max(min_speed, max_speed * random.between(0.5, 1.2))])[0],
      ...(stays && { wait: random.below(10) }),
      ...(stays && model !== 'fixed-wing' && { heading: random.below(360) }),
    };
  }
  return { seed, keys: { ...keys, goals } };
}
