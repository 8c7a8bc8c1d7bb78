import { turned } from '../geometry/transform.ts';
import { norm, RADIANS_PER_DEGREE, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { turnBy } from '../motion/look-round.ts';
import type { MotionState } from '../motion/model.ts';
import type { VehicleSpec } from '../motion/vehicle.ts';
import { movesSideways, velocityOf, withinAbility } from '../piloting/handling.ts';
import { linedUp } from '../piloting/lining-up.ts';
import { Motions, type PilotMotion } from '../piloting/motions.ts';
import { CENTRED, isCentred, type Sticks } from '../piloting/sticks.ts';
import { waysPast, type Ways } from '../piloting/way-past.ts';
import type { Snapshot } from '../safety/certificate.ts';
import { MIN_MOVE, type Behaviour, type Proposal, type Situation } from './behaviour.ts';

/** The pilot's way is searched for an opening this many seconds ahead, and within this share of the sensor's range. */
const [OPENING_SECONDS, OPENING_RANGE] = [6, 0.7];
/** An opening lies within this many radians of the way asked. A wall is slid along if it lies within that many. */
const [OPENING_CONE, SLIDING_CONE] = [28, 50].map((degrees) => degrees * RADIANS_PER_DEGREE);
/** A way past goes this many of the body's radii beyond what is in the way. */
const BEYOND_RADII = 4;
/** With more than this on the turn stick, the pilot is steering, and is not steered for an opening. */
const STEERING = 0.3;
/** A wall is least well known where it has yet to be passed. So it is slid along further off, by these times the map's scale. */
const BERTHS = [1, 3, 6];
/** The turns, as shares of full stick, that are tried by a vehicle which cannot stop and turn. */
const TURNS = [0, 0.5, -0.5, 1, -1];
/** A motion may cost only this share of the allowance, so that the rest pays for a stop anywhere along it. */
const MOVING_SHARE = 0.2;
/** Radians beyond the way that it is going to which a scanning sonar's sector is turned, if it can be. */
const LOOK_BEYOND = 32 * RADIANS_PER_DEGREE;
const LEAST_TURN = 2 * RADIANS_PER_DEGREE;

/** Offers the motions that come nearest to what the sticks ask. */
export class Pilot implements Behaviour {
  *propose(situation: Situation): Generator<Proposal> {
    const { snapshot, planStart, pilot } = situation;
    const { context } = snapshot;
    const [sticks, wanted] = [withinAbility(pilot!.sticks, context), pilot!.steps];
    if (isCentred(sticks)) return;
    const motions = new Motions(snapshot, planStart.state, wanted);
    const proposalOf = (motion: PilotMotion): Proposal => ({
      ...motion,
      wanted,
      least: 'all',
      isOneWay: true,
      atMost: MOVING_SHARE * situation.budget,
      sectorTurn: sectorTurnFor(motion.states[wanted], context.task.vehicle),
    });
    const tried: Proposal[] = [];
    for (const motion of this.nearest(sticks, motions, situation)) {
      tried.push(proposalOf(motion));
      yield tried.at(-1)!;
      // No sensor sees all round, but the vehicle may go back the way that it came.
      if (sticks.forward < 0 || sticks.up !== 0) yield { ...tried.at(-1)!, waiver: 'own-track' };
    }
    for (const proposal of new Set([tried[0], tried.find(({ limit }) => limit !== 'opening') ?? tried[0]]))
      yield { ...proposal, least: MIN_MOVE * context.scale };
  }

  private *nearest(sticks: Sticks, motions: Motions, situation: Situation): Generator<PilotMotion> {
    const { snapshot, planStart } = situation;
    const {
      task: { vehicle },
      scale,
    } = snapshot.context;
    const [east, north] = velocityOf(sticks, planStart.state, vehicle);
    const mayBeSteered = norm(east, north, 0) > 0 && (movesSideways(vehicle) || sticks.forward > 0);
    const alongWall = mayBeSteered && sticks.wall ? motions.alongWall(sticks) : undefined;
    if (alongWall) yield { states: alongWall, limit: 'wall' };
    else if (mayBeSteered) yield* this.past(sticks, motions, situation, false);

    const asked = motions.asAsked(sticks, BERTHS[0] * scale);
    yield mayBeSteered && sticks.wall && !alongWall ? { ...asked, limit: asked.limit ?? 'no-wall' } : asked;
    for (const gentler of gentlerClimbs(situation.pilot!.sticks, snapshot))
      yield { ...motions.asAsked(gentler), limit: 'unseen-level' };
    if (movesSideways(vehicle) && asked.limit)
      for (const wider of BERTHS.slice(1)) yield motions.asAsked(sticks, wider * scale);
    if (mayBeSteered && !alongWall) yield* this.past(sticks, motions, situation, true);
    if (vehicle.limits.minSpeed > 0 || vehicle.limits.turningRadius)
      for (const turn of TURNS.toSorted((a, b) => Math.abs(a - sticks.turn) - Math.abs(b - sticks.turn)))
        yield motions.asAsked({ ...sticks, turn, up: 0 });
  }

  /** The way through an opening, or along a wall, if something lies in the way asked or that way has been `refused`. */
  private *past(
    sticks: Sticks,
    motions: Motions,
    { snapshot, planStart }: Situation,
    refused: boolean,
  ): Generator<PilotMotion> {
    const { context } = snapshot;
    const { vehicle } = context.task;
    const { leeway } = motions;
    const [east, north] = velocityOf(sticks, planStart.state, vehicle);
    const [course, speed] = [Math.atan2(north, east), norm(east, north, 0)];
    if (Math.abs(sticks.turn) > STEERING) return;
    const near = leeway.roomToStop(speed) + speed / vehicle.limits.maxTurnRate;
    const far = Math.max(near, Math.min(OPENING_SECONDS * speed, OPENING_RANGE * vehicle.sensor.range));
    const way: Vec3 = [east / speed, north / speed, 0];
    const run = leeway.runAlong(planStart.state, way, far, context.sightMargin);
    if (refused !== (run === Infinity)) return;
    const beyond = BEYOND_RADII * vehicle.radius;
    const ways = (cone: number, length: number): Ways =>
      waysPast(planStart.state, { course, length, spread: Math.tan(cone) }, leeway, context);
    const { nearest, throughGap } = ways(OPENING_CONE, (refused ? Math.min(near, beyond) : run) + beyond);
    const [x, y, z] = nearest?.at(-1) ?? toVec3(planStart.state);
    const isPast = nearest && leeway.runAlong({ x, y, z, yaw: course, pitch: 0 }, way, beyond) === Infinity;
    const through = isPast ? nearest : throughGap;
    const slides = !through && !movesSideways(vehicle) && run < near;
    const path = slides
      ? (nearest ?? ways(SLIDING_CONE, run + beyond).nearest)
      : through && linedUp(through, !isPast || nearest === throughGap, leeway, context);
    for (const isCareful of path ? [false, true] : [])
      yield { states: motions.along(path!, speed, sticks, isCareful), limit: slides ? 'sliding' : 'opening' };
  }
}

/** The sticks count from the nose, so after a look that is given up it first comes back to where the pilot had it. */
export class TurnBack implements Behaviour {
  *propose({ snapshot, planStart: { state }, pilot }: Situation): Generator<Proposal> {
    const turn = wrapAngle((pilot!.lookedFrom ?? state.yaw) - state.yaw);
    if (Math.abs(turn) > LEAST_TURN && state.speed === 0)
      yield { states: [state, ...turnBy(state, turn, snapshot.context.task.vehicle)], least: 'all', runsToEnd: true };
  }
}

/** With nothing nearer to be had, turns as the sticks ask, or stops. */
export class Halt implements Behaviour {
  *propose({ snapshot, planStart, pilot, isWaiting, budget }: Situation): Generator<Proposal> {
    const { model } = snapshot.context.dynamics;
    const { sticks, steps } = pilot!;
    if (sticks.turn !== 0 && model.limits.minSpeed === 0) {
      const { states } = new Motions(snapshot, planStart.state, steps).asAsked({ ...CENTRED, turn: sticks.turn });
      yield { states, wanted: steps, least: 'all', isOneWay: true, atMost: MOVING_SHARE * budget };
    }
    const isStopping = !isWaiting && planStart.beyond.length <= model.endingSteps(planStart.state) + 1;
    if (!isStopping) yield { states: [planStart.state], least: 'all', isOneWay: true };
  }
}

/** `sticks` with a climb or dive that the sensor can show, and with none. */
function gentlerClimbs(sticks: Sticks, { context, visibility }: Snapshot): Sticks[] {
  const level = Math.min(1, norm(sticks.forward, sticks.left, 0));
  if (withinAbility(sticks, context).up === 0 || level === 0) return [];
  const inSight = movesSideways(context.task.vehicle) ? level * visibility.maxSlope : Infinity;
  const ups = Math.abs(sticks.up) > inSight ? [Math.sign(sticks.up) * inSight, 0] : [0];
  return ups.map((up) => withinAbility({ ...sticks, up }, context));
}

/** Moving sideways, the sector covers both the way and as much as it can of what the nose faces. */
function sectorTurnFor({ vx, vy, yaw }: MotionState, vehicle: VehicleSpec): number {
  const [forward, left] = turned([vx, vy, 0], -yaw);
  const aside =
    movesSideways(vehicle) && norm(vx, vy, 0) > 0 ? Math.min(Math.PI / 2, Math.atan2(Math.abs(left), forward)) : 0;
  const needed = Math.max(0, aside + LOOK_BEYOND - vehicle.sensor.sector / 2);
  // In steps, so that a wavering stick does not keep setting the head anew.
  return Math.sign(left) * LOOK_BEYOND * Math.ceil(needed / LOOK_BEYOND - 1e-6) + 0;
}
