// Flies a mission, and judges it on the true pose with none of the product's geometry.
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { readObstacleDistance } from '../../core/link/mavlink/ranges.ts';
import { pMissionOf } from '../../core/mission/p-mission.ts';
import { vehicleOf } from '../../core/mission/task-of.ts';
import { validateAndLay } from '../../core/mission/validate.ts';
import { fly } from '../../core/run/flight.ts';
import { obstacleDistances } from '../../core/sim/mavlink-reports.ts';
import { World } from '../../core/sim/world.ts';
import { gapOfHull, gapToBox } from '../support/truth.ts';

/** Metres between the places that are judged along a step. */
const STRIDE = 0.01;

const apart = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** The least gap between the body and any of `boxes`, along straight lines through `track`. */
export function leastGap(track, boxes, radius) {
  let least = Infinity;
  track.forEach((to, i) => {
    const from = track[Math.max(0, i - 1)];
    const length = apart(from, to);
    const pieces = Math.max(1, Math.ceil(length / STRIDE));
    for (const box of boxes.filter((each) => gapToBox(to, each) - length < least))
      for (let piece = 1; piece <= pieces; piece++) {
        const point = from.map((value, axis) => value + ((to[axis] - value) * piece) / pieces);
        least = Math.min(least, gapToBox(point, box));
      }
  });
  return least - radius;
}

/** The least gap between the body and the world's traffic, or a hull and its boxes, at each 0.1 s of `track`. */
function leastGapInTime(track, attitudes, { vehicle, world }) {
  const size = vehicle.length && [vehicle.length, vehicle.width, vehicle.height ?? vehicle.width];
  let least = Infinity;
  track.forEach((centre, step) => {
    const traffic = (world.traffic ?? []).map((craft) => {
      const corner = (side) =>
        craft.position.map((value, axis) => value + (craft.velocity[axis] * step) / 10 + (side * craft.size[axis]) / 2);
      return { min: corner(-1), max: corner(1) };
    });
    for (const box of size ? [...traffic, ...world.boxes] : traffic) {
      const ball = gapToBox(centre, box) - vehicle.radius;
      if (ball < least) least = Math.min(least, size ? gapOfHull(centre, size, attitudes[step], box) : ball);
    }
  });
  return least;
}

/** The scan as it comes over MAVLink. */
function inBins(scan, vehicle) {
  const rings = obstacleDistances(scan, vehicle).map((ring) => readObstacleDistance(ring, vehicleOf(vehicle).sensor));
  return {
    ...scan,
    points: Float32Array.from(rings.flatMap(({ points }) => [...points])),
    beamWidth: rings[0].beamWidth,
  };
}

/** `keys` are those of a mission file. Contact with a world's file is the simulator's verdict alone. The track has a true position each 0.1 s. */
export function judge(keys, seed, link = {}, watcherFor = () => ({})) {
  const { mission, faults } = validateAndLay(keys);
  if (!mission) throw new Error(JSON.stringify(faults));
  const [track, attitudes, decisions] = [[], [], []];
  const world = new World(loadWorld(mission));
  const watcher = watcherFor(mission, world);
  let covariance;
  const { outcome, reason, duration, spentRisk, riskUnknown, guarded, coverage, missed } = fly(
    mission,
    world,
    loadPrior(mission),
    seed,
    {
      ...watcher,
      tick(tick) {
        watcher.tick?.(tick);
        const { truth, attitude, navigation, scan } = tick;
        if (scan && link.inBins) tick.scan = inBins(scan, mission.vehicle);
        attitudes.push(attitude);
        track.push(truth);
        covariance = navigation.covariance;
      },
      decide: (kind, text) => decisions.push({ t: (track.length - 1) / 10, kind, text }),
    },
    link,
  );
  const { radius, tracking_sigma } = mission.vehicle;
  const goal = { ...mission.goals.at(-1) };
  const under = mission.world.boxes.filter((box) => gapToBox(goal.position.with(2, box.max[2]), box) === 0);
  if (goal.altitude) goal.position = goal.position.with(2, Math.max(...under.map(({ max }) => max[2])) + goal.altitude);
  const still = mission.vehicle.length ? Infinity : leastGap(track, mission.world.boxes, radius);
  const gap = Math.min(still, leastGapInTime(track, attitudes, mission));
  const collided = gap <= 0 || outcome === 'collided';
  return {
    outcome,
    reason,
    duration,
    spentRisk,
    isOverLimit: spentRisk > 1 - (pMissionOf(mission) ?? 0),
    riskUnknown,
    guarded,
    coverage,
    missed,
    track,
    yaws: attitudes.map(({ yaw }) => yaw),
    length: track.reduce((sum, to, i) => sum + apart(track[Math.max(0, i - 1)], to), 0),
    decisions,
    gap,
    collided,
    arrived: outcome === 'reached' && !collided,
    inGoal: apart(track.at(-1), goal.position) <= goal.radius,
    goalSigmas: goal.radius / Math.sqrt(Math.max(covariance[0], covariance[7], covariance[14]) + tracking_sigma ** 2),
  };
}
