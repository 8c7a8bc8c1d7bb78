// Puts proposals to the verifier in made-up worlds, and flies its certificates with errors that are drawn here.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { Snapshots } from '../../core/autonomy/manager/snapshots.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { isCertificate, verify } from '../../core/autonomy/safety/verify.ts';
import { Visibility } from '../../core/autonomy/safety/visibility.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';
import { openWater, wall } from './fixtures.ts';
import { gapToBox, hullTouches, refutes } from './truth.ts';

const DEGREE = Math.PI / 180;
export const LEVEL_LIDAR = { type: 'lidar', range: 12, beams: 1, vertical_field: 1, spacing: 0.5 };

/** What the verifier is given for a vehicle that has looked round from its start. Its sensor sees through the prior. */
export function lookedRound(mission) {
  const context = new PlanningContext(taskOf(mission), loadPrior(mission));
  const map = new CumulativeMap(context.task.map, context.dynamics.rates);
  const { navigation, scan } = new Simulator(
    mission,
    new World({ boxes: mission.world.boxes, trees: [] }),
    1,
  ).observe();
  map.moveTo(navigation.position);
  map.add(scan, context.task.vehicle.sensor);
  const [state, visibility] = [waitingState(navigation, context.dynamics.model), new Visibility(map, context)];
  visibility.moveTo(state);
  const snapshot = new Snapshots(context, map, visibility).take(navigation, state, { lookAhead: 1.5 });
  const trail = [state];
  return { snapshot, start: { time: 0, state, drift: snapshot.obstacles.presentDrift(), paidRisk: 0, trail } };
}

/** From `from`, steering for each `[x, y, speed]` in turn for `steps`. */
export function steered({ context }, from, aims, steps) {
  const state = from.clone();
  const legs = aims.map(([x, y, speed]) =>
    Array.from(
      { length: steps },
      () => (context.dynamics.model.steer(state, { x, y, z: from.z, speed }), state.clone()),
    ),
  );
  return [from, ...legs.flat()];
}

/** The share of flights of `states`, and a minute's stay at their end, that touch a box. */
export function collisionShare({ vehicle, world }, states, samples, random) {
  const { tracking_sigma: sigma, max_acceleration, length, width, heading_sigma = 0, radius } = vehicle;
  // A critically damped loop under white noise, stepped exactly. Its rate's sigma is omega times its own.
  const omega = Math.min(2, Math.max(0.1, Math.sqrt(max_acceleration / (6 * sigma))));
  const [wt, decay] = [omega / 10, Math.exp(-omega / 10)];
  const [a, b, c, d] = [decay * (1 + wt), decay * wt, -decay * wt, decay * (1 - wt)];
  const first = Math.sqrt(1 - a * a - b * b);
  const shared = -(a * c + b * d) / first;
  const second = Math.sqrt(1 - c * c - d * d - shared * shared);
  const path = [...states, ...new Array(600).fill(states.at(-1))];
  const near = path.map(({ x, y, z }) =>
    world.boxes.filter((box) => gapToBox([x, y, z], box) < radius + 8 * sigma + 0.3),
  );
  const last = near.findLastIndex((boxes) => boxes.length > 0);
  let met = 0;
  for (let sample = 0; sample < samples; sample++) {
    const errors = [0, 1, 2].map(() => [random.normal(), random.normal()]);
    const [scale, turn] = [vehicle.scale_error * random.normal(), vehicle.heading_bias * DEGREE * random.normal()];
    const drift = [0, 0];
    for (let i = 0; i <= last; i++) {
      const [{ x, y, z, yaw }, before] = [path[i], path[Math.max(0, i - 1)]];
      const [dx, dy] = [x - before.x, y - before.y];
      const wander = vehicle.drift * Math.hypot(dx, dy, sigma * wt * Math.SQRT2) ** 0.5;
      drift[0] += scale * dx - turn * dy + wander * random.normal();
      drift[1] += scale * dy + turn * dx + wander * random.normal();
      for (const error of errors) {
        const [value, rate, n] = [error[0], error[1], random.normal()];
        error[0] = a * value + b * rate + first * n;
        error[1] = c * value + d * rate + shared * n + second * random.normal();
      }
      const centre = [x + drift[0] + sigma * errors[0][0], y + drift[1] + sigma * errors[1][0], z];
      const attitude = { yaw: yaw + heading_sigma * DEGREE * errors[2][0], pitch: 0 };
      const touches = (box) =>
        length ? hullTouches(centre, [length, width, width], attitude, box) : gapToBox(centre, box) <= radius;
      if (near[i].some(touches) && ++met) break;
    }
  }
  return met / samples;
}

/** Each spoils an honest candidate's states. */
const SPOILERS = {
  honest: (states) => states,
  'through a wall': (states) =>
    states.map((state, i) => Object.assign(state.clone(), { x: state.x + (i > 5 ? 6 : 0) })),
  'too fast': (states) => states.filter((_, i) => i % 4 === 0),
  'said to be at rest': (states) => states.map((state) => Object.assign(state.clone(), { speed: 0, vx: 0, vy: 0 })),
  spinning: (states) => states.map((state, i) => Object.assign(state.clone(), { yaw: i })),
  'not a number': (states) => states.map((state, i) => (i === 12 ? Object.assign(state.clone(), { y: NaN }) : state)),
  'from elsewhere': (states) => states.slice(25),
};

function drawWorld(random) {
  const pick = (choices) => choices[random.below(choices.length)];
  const body = pick([
    { profile: 'boat' },
    { profile: 'drone', tracking_sigma: 0.1 },
    { profile: 'boat', length: 1.6, width: 0.5, heading_sigma: 4 },
  ]);
  const { radius, tracking_sigma } = openWater({ vehicle: body }).vehicle;
  const half = radius + random.between(2, 5) * tracking_sigma;
  const boxes = [wall(2.5, half, random.between(3, 6), 9), wall(2.5, -9, random.between(3, 6), -half)];
  for (let count = random.below(4); count > 0; count--) {
    const [x, y] = [random.between(-6, 6), random.between(-6, 6)];
    const box = wall(x, y, x + random.between(0.3, 2), y + random.between(0.3, 2));
    if (gapToBox([0, 0, -2], box) > half) boxes.push(box);
  }
  return openWater({
    vehicle: { ...body, sensor: LEVEL_LIDAR },
    p_safe: pick([0.7, 0.9]),
    map: { resolution: 0.1 },
    world: { boxes },
    ...(random.next() < 0.5 && { prior: { boxes } }),
  });
}

/** For some proposals in the world of `seed`: what each was, its verdict, and for a certificate, how often it truly collides. */
export function verifierTrials(seed, proposals, samples) {
  const random = new Random(seed, 110);
  const mission = drawWorld(random);
  const { snapshot, start } = lookedRound(mission);
  return Array.from({ length: proposals }, () => {
    const kind = random.next() < 0.6 ? 'honest' : Object.keys(SPOILERS)[random.below(Object.keys(SPOILERS).length)];
    const aims = [0, 1].map(() => [
      random.between(-2, 9),
      random.normal() * (random.next() < 0.6 ? 0.2 : 4),
      random.between(0.5, 2),
    ]);
    const waiver = [undefined, undefined, 'own-track', 'launch', 'no-worse-than-staying'][random.below(5)];
    const states = SPOILERS[kind](steered(snapshot, start.state, aims, 40));
    const budget = [0.02, 0.1, 0.5][random.below(3)];
    const verdict = verify(snapshot, start, { states, waiver, wanted: 20 + random.below(60) }, budget);
    if (!isCertificate(verdict)) return { kind, waiver, budget, verdict };
    const truth = collisionShare(mission, verdict.states, samples, random);
    return { kind, waiver, budget, verdict, cost: verdict.cost, truth, refuted: refutes(truth, verdict.cost, samples) };
  });
}
