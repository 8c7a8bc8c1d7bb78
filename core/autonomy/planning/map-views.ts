import type { Navigation } from '../estimation/navigation.ts';
import { withBias } from '../geometry/bias.ts';
import { Drift } from '../geometry/drift.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import { boxesOverlap, distanceToBox, growBox, norm, type Box, type Point } from '../geometry/vector.ts';
import { withBottom } from '../mapping/bottom.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { Obstacle, Obstacles } from '../mapping/obstacles.ts';
import { hearsGrazedWalls } from '../mapping/open-beams.ts';
import type { WaterColumn } from '../mapping/rays.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import { LastSeen } from '../safety/last-seen.ts';
import { blindSpotOf } from '../safety/launch-trust.ts';
import { RiskCheck, type Surroundings } from '../safety/risk-check.ts';
import type { TrafficRisk } from '../safety/traffic-risk.ts';
import type { PlanningContext } from './planning-context.ts';
import { Propagator } from './propagator.ts';

/** A submap more uncertain than this many times the map's scale says little, and would close gaps on a second visit. */
const FORGET_SCALES = 4;
/**
 * Nor is one kept whose drift is over this share of the sensor's range. The berth that it calls for would put its
 * surfaces out of sight, so they would never be seen afresh. A bias is left out, as it shrinks again on the way back.
 */
const FORGET_RANGE_SHARE = 0.08;

/** Forgets the submaps that have grown too uncertain. Their space is unknown again, and must be seen before it is entered. */
export function forgetUncertain(map: CumulativeMap, { scale, task }: PlanningContext): void {
  map.forgetBeyond(FORGET_SCALES * scale);
  map.forgetDriftedBeyond(Math.max(scale, FORGET_RANGE_SHARE * task.vehicle.sensor.range));
}

/** A beam that is thinner than the body over more than this share of its range could clear nothing if it were distrusted there. */
const THIN_SHARE = 0.5;
/** Sigmas of tracking error by which the vehicle's height may wander. */
const WANDER_SIGMAS = 3;

function thinBeamOf(vehicle: VehicleSpec): number {
  const { trackingSigma, sensor } = vehicle;
  const reach = (halfSizeOf(vehicle)[2] + WANDER_SIGMAS * trackingSigma) / Math.tan(sensor.beamHeight / 2);
  return reach <= THIN_SHARE * sensor.range ? reach : 0;
}

/** What the map needs to tell the bottom and the surface from a wall. */
export function waterColumnOf(vehicle: VehicleSpec, navigation: Navigation | undefined): WaterColumn {
  const { radius, limits, sensor } = vehicle;
  const { maxSpeed, maxAcceleration } = limits;
  const near = radius + maxSpeed * (sensor.sweepTime + maxSpeed / (2 * maxAcceleration));
  const own = { maxSpeed, drift: vehicle.drift, headingDrift: vehicle.headingDrift };
  const band = vehicle.model === 'unicycle' ? halfSizeOf(vehicle)[2] : undefined;
  const sensing = { near, hearsGrazedWalls: hearsGrazedWalls(vehicle), thinBeam: thinBeamOf(vehicle), band, own };
  if (!navigation) return sensing;
  const { position, offset = [0, 0, 0], altitude } = navigation;
  return { ...sensing, surface: -offset[2], bottom: altitude && position[2] - altitude };
}

/** Cells beyond its reach that a vehicle may need to have seen. */
const SPARE_CELLS = 3;

/** The lowest and highest that the vehicle may need to see, in the odometry frame. */
export function levelsOf(
  { task, dynamics, sightReach }: PlanningContext,
  { position, offset }: Navigation,
): [number, number] {
  const fence = dynamics.model.holdsZ ? [] : [task.bounds.min[2] - offset[2], task.bounds.max[2] - offset[2]];
  const margin = sightReach + SPARE_CELLS * task.map.resolution;
  return [Math.min(position[2], ...fence) - margin, Math.max(position[2], ...fence) + margin];
}

/** `propagator`, with the tracks counted too. */
export function withTraffic(propagator: Propagator, traffic: TrafficRisk | undefined): Propagator {
  const { dynamics, check, rules } = propagator;
  return traffic ? new Propagator(dynamics, new RiskCheck({ ...check.surroundings, traffic }), rules) : propagator;
}

/**
 * What a search avoids. For `ahead` metres from its start, that is what the verifier prices: the solids, with none older than
 * submap `since`. Further off it is only the echoes, as sharp as if just seen: the vehicle will have a closer look before it gets there.
 */
export function searchedIn(
  map: CumulativeMap,
  { sightReach }: PlanningContext,
  { x, y, z }: Point,
  { ahead, since }: { ahead: number; since: number },
): Obstacles {
  const reach = ahead + sightReach;
  const isNear = (box: Box): boolean => distanceToBox(x, y, z, box) <= reach;
  const isWhollyNear = ({ min, max }: Box): boolean =>
    norm(Math.max(x - min[0], max[0] - x), Math.max(y - min[1], max[1] - y), Math.max(z - min[2], max[2] - z)) <= reach;
  const dated = ({ min, max, submap }: Obstacle, oldest: number): Obstacle => ({
    min,
    max,
    submap: Math.max(submap, oldest),
  });
  const around = growBox({ min: [x, y, z], max: [x, y, z] }, reach);
  const near = map.solids
    .within(around)
    .filter(isNear)
    .map((box) => dated(box, since));
  const newest = Math.max(0, map.submaps.length - 1);
  return {
    extent: map.solids.extent,
    within(region) {
      const found = near.filter((box) => boxesOverlap(box, region));
      for (const box of map.echoed.within(region)) if (!isWhollyNear(box)) found.push(dated(box, newest));
      return found;
    },
  };
}

/** `obstacles` of the map, and the bottom that has been sounded, as seen from the present pose. */
export function viewOf(
  map: CumulativeMap,
  obstacles: Obstacles,
  context: PlanningContext,
  navigation: Navigation,
): Partial<Surroundings> {
  const noiseVariance = context.task.vehicle.sensor.noise ** 2;
  const levelHeight = blindSpotOf(context).levelOnly ? halfSizeOf(context.task.vehicle)[2] : undefined;
  const { altitude } = navigation;
  const whole = withBottom(obstacles, map, navigation.position, altitude, context.committedLength + context.sightReach);
  return {
    frame: { offset: navigation.offset, turn: navigation.turn },
    compassVariance: navigation.bias && navigation.bias.heading ** 2,
    worldDrift: withBias(Drift.fromPose(navigation.position, navigation.covariance), navigation.bias),
    sensed: {
      map,
      obstacles: context.obstacleRisk(whole, false),
      noiseVariance,
      lastSeen: new LastSeen(map, context.sightReach, levelHeight),
    },
  };
}
