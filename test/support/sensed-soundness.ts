// The risk on maps that a simulated sensor has made while drifting, against Monte Carlo on the true world.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { describeRoute } from '../../core/autonomy/reporting/describe.ts';
import { Visibility } from '../../core/autonomy/safety/visibility.ts';
import { viewOf } from '../../core/autonomy/planning/map-views.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Estimator } from '../../core/sim/estimator.ts';
import { createSensor } from '../../core/sim/sensors.ts';
import { World } from '../../core/sim/world.ts';
import { gapToBox, refutes } from './truth.ts';

const LAP = 9;
const pick = (random, choices) => choices[random.below(choices.length)];

/** Piles, blocks and thin walls on both sides of a lap, off the grid. A 3D sensor gets low ones too. */
function drawScene(random) {
  const mission = missionSchema.parse({
    bounds: { min: [-99, -99, -99], max: [99, 99, 99] },
    start: { position: [LAP, 0, random.next()] },
    goals: [{ position: [0, 0, 0], radius: 1 }],
    p_mission: 0.999,
    vehicle: { profile: pick(random, ['auv', 'auv', 'boat', 'rov', 'drone']), sensor: { range: 10, sweep_time: 0.5 } },
    map: { resolution: pick(random, [0.25, 0.5]) },
  });
  const { radius, model, sensor } = mission.vehicle;
  if (sensor.type === 'scanning-sonar') sensor.sweep_time = 3;
  const z = mission.start.position[2];
  const boxes = Array.from({ length: 14 }, () => {
    const size = random.between(0.1, 1.5);
    const half = pick(random, [
      [size, size],
      [size, 0.04],
      [0.04, size],
      [size / 4 + 0.1, size / 4 + 0.1],
    ]);
    const [angle, side] = [random.between(0, 2 * Math.PI), pick(random, [-1, 1])];
    const out = LAP + side * (Math.hypot(...half) + radius + random.between(0.5, 3));
    const [x, y] = [out * Math.cos(angle), out * Math.sin(angle)];
    const top = model === 'multirotor' && random.next() < 0.3 ? z + random.between(-1, 1) : 20;
    return { min: [x - half[0], y - half[1], -20], max: [x + half[0], y + half[1], top] };
  });
  return { mission, boxes, context: new PlanningContext(taskOf(mission), knownObstacles([])) };
}

const onLap = (metres, z) => [LAP * Math.cos(metres / LAP), LAP * Math.sin(metres / LAP), z];

function step(estimator, from, to) {
  estimator.move(
    to,
    to.map((value, axis) => value - from[axis]),
  );
}

/** Scans along the lap for `metres`, with true drift if `rates` has any. */
function survey({ mission, boxes, context }, metres, rates, random) {
  const { task } = context;
  const [world, sensor] = [new World({ boxes, trees: [] }), createSensor(mission.vehicle.sensor, random)];
  const map = new CumulativeMap(task.map, context.dynamics.rates);
  const estimator = new Estimator(task.start.position, rates, random);
  const stride = 0.1 * mission.vehicle.max_speed;
  const echoes = [];
  let position = task.start.position;
  for (let i = 0; i * stride < metres; i++) {
    step(estimator, position, (position = onLap(i * stride, position[2])));
    if (rates.horizontal > 0) map.moveTo(position);
    const pose = { position, yaw: (i * stride) / LAP + Math.PI / 2, pitch: 0, roll: 0 };
    const truly = { ...pose, position: estimator.truth, yaw: pose.yaw + estimator.yawError };
    const points = sensor(world, truly);
    if (!points) continue;
    map.add({ t: i / 10, pose, points }, task.vehicle.sensor);
    echoes.push(...echoesOf(points, truly, world, task.vehicle.sensor.range));
  }
  return { map, estimator, position, echoes };
}

/** The points of the world that a level sensor's beams met, without noise. */
function echoesOf(points, { position, yaw }, world, range) {
  const [cast, cos, sin] = [world.rayCaster(position, range), Math.cos(yaw), Math.sin(yaw)];
  const echoes = [];
  for (let i = 0; i < points.length; i += 3) {
    const length = Math.hypot(points[i], points[i + 1], points[i + 2]);
    if (length >= range) continue;
    const [x, y, z] = [...points.subarray(i, i + 3)].map((value) => value / length);
    const ray = [cos * x - sin * y, sin * x + cos * y, z];
    const metres = cast(...ray);
    if (metres < range) echoes.push(position.map((value, axis) => value + ray[axis] * metres));
  }
  return echoes;
}

const holdsAny = ([x, y, z], radius, points) =>
  points.some((point) => (point[0] - x) ** 2 + (point[1] - y) ** 2 + (point[2] - z) ** 2 <= radius ** 2);

/** Where a place of the odometry frame truly lies, for a vehicle that reckons itself at `position`. */
function truePlace({ truth, yawError }, position, place) {
  const [dx, dy, dz] = place.map((value, axis) => value - position[axis]);
  const [cos, sin] = [Math.cos(yawError), Math.sin(yawError)];
  return [truth[0] + cos * dx - sin * dy, truth[1] + sin * dx + cos * dy, truth[2] + dz];
}

/**
 * Places drawn evenly round the obstacles, whatever the map holds. Over `estimators`, each with a tracking error, `truth`
 * is the share in which the body touches the world, and `echoed` the share in which it touches a point that a beam has
 * met. `seen` is the product's own word: it would send the vehicle there.
 */
function beliefsOn({ mission, boxes, context }, { map, echoes }, position, estimators, count, samples, random) {
  const { radius, tracking_sigma: sigma, model } = mission.vehicle;
  const navigation = { position, offset: [0, 0, 0], covariance: Array(36).fill(0) };
  const propagator = context.propagator(viewOf(map, map.solids, context, navigation), {});
  const visibility = new Visibility(map, context);
  const elsewhere = { x: 999, y: 999, z: position[2] };
  visibility.moveTo(elsewhere);
  const level = echoes.filter((echo) => Math.abs(echo[2] - position[2]) < radius + 2);
  const echoesOn = new Map(boxes.map((box) => [box, level.filter((echo) => gapToBox(echo, box) < 1e-6)]));
  const inRange = boxes.filter((box) => gapToBox(position, box) < 9);
  return Array.from({ length: inRange.length && count }, () => {
    const { min, max } = pick(random, inRange);
    const place = [0, 1].map((axis) => random.between(min[axis] - radius - 1, max[axis] + radius + 1));
    place.push(position[2] + (model === 'multirotor' ? random.between(-1, 1) : 0));
    const state = waitingState({ position: place, yaw: 0 }, context.dynamics.model);
    const [{ risk }] = describeRoute(propagator, propagator.begin(state), [state], 0, 1).waypoints;
    const near = boxes.filter((box) => gapToBox(truePlace(estimators[0], position, place), box) < radius + 4);
    let [contacts, echoed] = [0, 0];
    for (let i = 0; i < samples; i++) {
      const tracked = place.map((value) => value + sigma * random.normal());
      const centre = truePlace(estimators[i % estimators.length], position, tracked);
      const touched = near.filter((box) => gapToBox(centre, box) <= radius);
      if (touched.length > 0) contacts++;
      if (touched.some((box) => holdsAny(centre, radius, echoesOn.get(box)))) echoed++;
    }
    const seen = visibility.unseenAt(state, elsewhere).length === 0;
    return { place, risk, truth: contacts / samples, echoed: echoed / samples, seen };
  });
}

/**
 * The vehicle surveys with perfect navigation, then drifts on with its sensor off. The map is then the same for every
 * draw of the drift, so each belief has a truth of its own.
 */
export function afterBlindLeg(seed, count, samples) {
  const random = new Random(seed, 200);
  const scene = drawScene(random);
  const { rates } = scene.context.dynamics;
  const metres = random.between(5, 30);
  const surveyed = survey(scene, metres, { horizontal: 0, vertical: 0, heading: 0 }, random);
  const { map, position: from } = surveyed;
  const leg = Array.from({ length: random.below(30) }, (_, i) => onLap(metres + (i + 1) / 2, from[2]));
  const path = [from, ...leg];
  for (const position of path) map.moveTo(position);
  const estimators = Array.from({ length: samples }, () => {
    const estimator = new Estimator(from, rates, random);
    leg.forEach((to, i) => step(estimator, path[i], to));
    return estimator;
  });
  return beliefsOn(scene, surveyed, path.at(-1), estimators, count, samples, random).map((belief) => ({
    ...belief,
    belowTruth: refutes(belief.truth, belief.risk, samples),
    belowEchoed: refutes(belief.echoed, belief.risk, samples),
  }));
}

/** The vehicle drifts while it surveys, for up to two laps. A bound then holds over many such drifts, not for each. */
export function whileDrifting(seed, count, samples) {
  const random = new Random(seed, 201);
  const scene = drawScene(random);
  const metres = random.between(5, 4 * Math.PI * LAP);
  const surveyed = survey(scene, metres, scene.context.dynamics.rates, random);
  return beliefsOn(scene, surveyed, surveyed.position, [surveyed.estimator], count, samples, random);
}

/** Pools the seen beliefs of each survey whose stated risk is in a band. Surveys are independent; their beliefs are not. */
export function pooled(surveys, low, high) {
  const groups = surveys.map((beliefs) => beliefs.filter(({ seen, risk }) => seen && risk >= low && risk < high));
  const total = (beliefs, value) => beliefs.reduce((sum, belief) => sum + value(belief), 0);
  const count = groups.flat().length;
  const [stated, truth] = ['risk', 'truth'].map((key) => total(groups.flat(), (belief) => belief[key]) / count);
  const excesses = groups.map((group) => total(group, (belief) => belief.truth - belief.risk - (truth - stated)));
  return { count, stated, truth, standardError: Math.hypot(...excesses) / count };
}
