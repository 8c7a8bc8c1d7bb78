// Drives the simulator along a set way with no planner, and holds the localiser's estimate against the truth.
import { Estimates } from '../../core/autonomy/estimation/estimates.ts';
import { positionCovariance } from '../../core/autonomy/estimation/navigation.ts';
import { transform } from '../../core/autonomy/geometry/transform.ts';
import { Positioning } from '../../core/autonomy/localisation/positioning.ts';
import { Inspector } from '../../core/autonomy/manager/inspector.ts';
import { MotionState, STEP } from '../../core/autonomy/motion/model.ts';
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';

/** A chi-square of two degrees of freedom is under this 95 times in 100. */
export const ELLIPSE_95 = 5.991;

/** An estimate's level error, its covariance along the world's axes, and the chi-square of the one by the other. */
export function errorOf(navigation, truth) {
  const [x, y, z] = transform(navigation.position, navigation).map((value, axis) => value - truth[axis]);
  const turn = navigation.turn ?? 0;
  const { xx, xy, yy, zz } = positionCovariance(navigation).turn(Math.cos(turn), Math.sin(turn));
  const chiSquare = (yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy);
  return { x, y, z, xx, yy, zz, chiSquare, metres: Math.hypot(x, y) };
}

/** States that go straight through `places`, and turn on the spot at each. */
function statesThrough({ position, yaw }, places, { maxSpeed, maxAcceleration, maxTurnRate }) {
  const state = Object.assign(new MotionState(), { x: position[0], y: position[1], z: position[2], yaw });
  const states = [state.clone()];
  for (const [x, y] of places) {
    const bearing = Math.atan2(y - state.y, x - state.x);
    const turn = Math.atan2(Math.sin(bearing - state.yaw), Math.cos(bearing - state.yaw));
    const steps = Math.ceil(Math.abs(turn) / (maxTurnRate * STEP));
    for (let i = 0; i < steps; i++) states.push(Object.assign(state, { yaw: state.yaw + turn / steps }).clone());
    for (let left = Math.hypot(x - state.x, y - state.y); left > 0.01;) {
      const speed = Math.min(maxSpeed, state.speed + maxAcceleration * STEP, Math.sqrt(maxAcceleration * left));
      const [vx, vy] = [speed * Math.cos(bearing), speed * Math.sin(bearing)];
      states.push(Object.assign(state, { x: state.x + vx * STEP, y: state.y + vy * STEP, vx, vy, speed }).clone());
      left -= speed * STEP;
    }
    states.push(Object.assign(state, { vx: 0, vy: 0, speed: 0 }).clone());
  }
  return states;
}

/**
 * Drives through the mission's goals, by the odometry alone, so the world must leave room for its drift. `truly` is the
 * vehicle where its profile is wrong, `alter` may change each report, and with `maps` the scans are mapped too.
 */
export function drive(keys, seed, { truly, alter = (navigation) => navigation, maps = !!keys.world?.traffic } = {}) {
  const mission = missionSchema.parse(keys);
  const task = taskOf(mission);
  const vehicle = truly ? missionSchema.shape.vehicle.parse(truly) : mission.vehicle;
  const world = new World(loadWorld(mission));
  // It may brush a wall that it would have steered clear of.
  world.touches = () => false;
  const simulator = new Simulator({ ...mission, vehicle }, world, seed);
  const [inspector, estimates] = [new Inspector(task, Infinity), new Estimates(task)];
  const result = { samples: [], loops: [], faults: [], map: inspector.map };
  const ports = { loop: (news) => result.loops.push(news), track() {} };
  const positioning = new Positioning(task, loadPrior(mission), inspector.map, ports);
  const states = statesThrough(
    task.start,
    task.goals.map(({ position }) => position),
    task.vehicle.limits,
  );
  simulator.follow({ start: 0, states });
  for (let step = 0; step < states.length; step++, simulator.step()) {
    const { navigation: given, scan: sensed, truth, attitude } = simulator.observe();
    const reported = alter(estimates.addTo(given), truth);
    const scan = sensed && reported.position !== given.position ? { ...sensed, pose: reported } : sensed;
    const navigation = positioning.navigate(reported);
    inspector.moveTo(navigation);
    if (scan && maps) inspector.sense(scan);
    if (scan) positioning.sense(scan);
    if (positioning.fault) result.faults.push(positioning.fault);
    if (step > 0 && (step % 10 === 0 || step === states.length - 1))
      result.samples.push({
        ...errorOf(navigation, truth),
        own: errorOf(reported, truth),
        navigation,
        truth,
        attitude,
      });
  }
  return result;
}

/** The share of a drive for which the truth was in the 95% ellipse, and the errors at its end. */
export function scoreDrive(keys, seed) {
  const { samples, faults } = drive(keys, seed);
  const inside = samples.filter(({ chiSquare }) => chiSquare <= ELLIPSE_95).length / samples.length;
  return { inside, end: samples.at(-1).metres, ownEnd: samples.at(-1).own.metres, hasFault: faults.length > 0 };
}

/** Alters reports as wheels would that count each turn `share` too large. */
export function miscountingTurns(share) {
  let [last, made] = [];
  return (navigation) => {
    const turn = last ? Math.asin(Math.sin(navigation.yaw - last.yaw)) : 0;
    const error = last ? made.yaw + turn * (1 + share) - navigation.yaw : 0;
    const step = navigation.position.map((value, axis) => value - (last ?? navigation).position[axis]);
    const position = transform(step, { offset: (made ?? navigation).position, turn: error });
    [last, made] = [navigation, { ...navigation, position, yaw: navigation.yaw + error, modelled: true }];
    return made;
  };
}
