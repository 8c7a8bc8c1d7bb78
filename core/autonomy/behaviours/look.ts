import { distance, norm, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { dwell, lookRound, sectorToShow, seesAllRound, turnBy, turnsInCurrent } from '../motion/look-round.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { levelRun, runAhead } from '../motion/runs.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import { TOO_RISKY, type Rejection } from '../safety/certificate.ts';
import { EASE_REACHES } from '../safety/launch-trust.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';
import { unseenBearings } from './unseen-bearings.ts';

/** Seconds for which a unicycle lies still before its first look, so that a current shows before it has turned away. */
const FIRST_WAIT = 2.5;
/** Sweeps for which a hull lies still before it first moves, since its head may be anywhere in its sector. */
const FIRST_SWEEPS = 2;
/** If the way straight ahead is barred, it eases out round circles whose radii are these shares of its length. */
const EASE_RADII = [3, 1.5, 0.75];
/** A turn that cannot be finished shows little, so it may cost only this share of the budget. */
const PART_TURN_SHARE = 0.1;
/** It is not worth making for less than this many radians. */
const LEAST_SWING = 0.05;
/** Level runs are tried in this many directions, turned by the golden angle each time so that no two tries repeat. */
const [BEARINGS, TWIST] = [12, Math.PI * (3 - Math.sqrt(5))];
/** The shares of a level run that are worth making, and the most times that it stands off for one target. */
const [RUN_SHARES, MAX_STAND_OFFS] = [[0.9, 0.5, 0.2], 40];
/** Of the sensor's sector, the share on each side of its axis within which the way of a drift counts as watched. */
const WATCHED_SECTOR = 0.25;

const TURNING: Proposal['says'] = ['looking', 'Stopped to look: the space ahead has not been seen'];
const STANDING_OFF: Proposal['says'] = ['looking', 'Standing off to look: the space above or below has not been seen'];

/** Brings unseen space into the sensor's view: by turning, and where that will not do, by first moving a little. */
export class Look implements Behaviour {
  private looks = 0;
  private standOffs = { target: undefined as unknown, count: 0 };

  *propose(situation: Situation, rejection?: Rejection): Generator<Proposal> {
    if (situation.snapshot.set) return yield* this.downstream(situation, situation.snapshot.set);
    if (!rejection || situation.planStart.state.speed > 0) return;
    const cells = rejection.cause === 'unseen' ? rejection.unseen : staleAt(rejection, situation);
    const { pilot, planStart } = situation;
    // A pilot is not taken off to stand and look at what no turn can show.
    const isHidden = (cell: Vec3): boolean => situation.snapshot.visibility.isTooSteep(cell, planStart.state);
    if (cells.length === 0 || (pilot && (!pilot.mayLook || cells.every(isHidden)))) return;
    const looks = [...this.looksAt(cells, rejection.candidate.states, situation)];
    const counted = (look: Proposal): Proposal => ({
      says: TURNING,
      runsToEnd: true,
      least: 'all',
      ...look,
      onSent: () => (this.looks++, look.onSent?.()),
    });
    yield* looks.map(counted);
    // In a risky place it must see the way out, though the budget cannot pay for the time that takes.
    const { mustLeave, stalls, snapshot } = situation;
    const isInCurrent = snapshot.context.dynamics.model.current !== undefined;
    for (const look of looks)
      if (look.waiver ? mustLeave && !isInCurrent : mustLeave || stalls > 0)
        yield counted({ ...look, waiver: 'no-worse-than-staying' });
  }

  private *looksAt(cells: Vec3[], path: readonly MotionState[], situation: Situation): Generator<Proposal> {
    const { context, visibility } = situation.snapshot;
    const { vehicle } = context.task;
    const { model } = context.dynamics;
    const from = situation.planStart.state;
    const { bearings, course } = unseenBearings(situation.snapshot, path, cells);
    if (situation.stalls > 0 && cells.some((cell) => visibility.isTooSteep(cell, from)))
      yield* this.standOff(cells, situation);
    if (model.current) {
      // At first the current is known too poorly for a long drift. The run that gains the ground for one shows more of it.
      for (const { lead, states } of turnsInCurrent(from, bearings, vehicle, model, context.sightReach))
        yield this.looks === 0 && lead.length > 1
          ? { states: lead, waiver: 'launch' }
          : { states, waiver: 'launch', shows: cells };
      return yield { states: dwell(uncheckedEnding(from, model), vehicle), shows: cells };
    }
    const sectorTurn =
      situation.pilot?.turnsSector && !vehicle.hull ? sectorToShow(bearings, from, vehicle) : undefined;
    if (sectorTurn !== undefined) return yield { states: dwell([from], vehicle), sectorTurn };
    // The sticks count from the nose, so it comes back to where the pilot had it.
    const turn = lookRound(from, bearings, situation.pilot ? from.yaw : course, vehicle);
    const waits = this.looks === 0 && vehicle.model === 'unicycle' && !seesAllRound(vehicle);
    const wait = new Array<MotionState>(waits ? Math.round(FIRST_WAIT / STEP) : 0).fill(from);
    yield { states: [...wait, ...turn], shows: cells };
    if (!vehicle.hull) return;
    if (this.looks === 0) yield { states: dwell([from, ...wait], vehicle, FIRST_SWEEPS) };
    if (visibility.trust.launchPlace) yield* this.easeOut(situation, visibility.trust.launchPlace);
    yield { states: turn, waiver: 'launch', shows: cells };
    const atMost = PART_TURN_SHARE * situation.budget;
    const swing = { waiver: 'launch', least: LEAST_SWING * vehicle.radius, atMost } as const;
    // It swings as far as it has seen. The sweep then shows it more.
    yield { ...swing, states: turn };
    // No turn shows what bars its stern, but a run ahead leaves that behind, and the other way round may be clear.
    yield { ...swing, states: runAhead(from, 0, EASE_REACHES * context.sightReach, model), least: context.scale / 2 };
    const way = Math.sign(wrapAngle((turn.find(({ yaw }) => yaw !== from.yaw) ?? from).yaw - from.yaw));
    if (way !== 0)
      yield { ...swing, states: dwell([from, ...turnBy(from, -way * Math.PI, vehicle)], vehicle), least: 'all' };
  }

  /** Nothing beside a hull has been seen at launch, so it first runs ahead, to where it has room to turn. */
  private *easeOut(
    { snapshot: { context, obstacles }, planStart: { state }, budget }: Situation,
    launch: Vec3,
  ): Generator<Proposal> {
    const { task, dynamics, clearRisk, scale } = context;
    const { sensor, hull, limits } = task.vehicle;
    const wanted = EASE_REACHES * context.sightReach + Math.max(0, sensor.mount?.position[0] ?? 0);
    const length = wanted - distance(launch, toVec3(state));
    if (length <= scale) return;
    const hasRoom = (at: MotionState): boolean => {
      const { x, y, z } = uncheckedEnding(at, dynamics.model).at(-1)!;
      return obstacles.isWithin(clearRisk, { x, y, z });
    };
    const radii = EASE_RADII.map((share) => 2 * share * hull!.half[0]).filter(
      (radius) => radius >= (limits.turningRadius ?? 0),
    );
    for (const bend of [0, ...radii.flatMap((radius) => [1 / radius, -1 / radius])]) {
      const run = runAhead(state, bend, length, dynamics.model);
      const states = run.slice(0, 1 + run.findLastIndex(hasRoom));
      // Half a run would only put what lies abeam further out of sight.
      if (
        states.length > 1 &&
        distance(launch, toVec3(states.at(-1)!)) >= Math.max(wanted / 2, wanted - length + scale / 2)
      )
        yield { states, waiver: 'launch', least: bend === 0 ? scale / 2 : 'all' };
      // Along a quay it has no room to turn, but it can steer away once its stern is in water that it has seen.
      if (bend === 0) yield { states: run, waiver: 'launch', atMost: PART_TURN_SHARE * budget };
    }
  }

  /** No turn shows what lies steeply above or below, but a level run right across the sensor's blind cone does. */
  private *standOff(
    cells: Vec3[],
    { snapshot: { context, visibility }, planStart, target }: Situation,
  ): Generator<Proposal> {
    const { task, dynamics, clearRisk } = context;
    if (this.standOffs.target !== (target.home ?? target.position))
      this.standOffs = { target: target.home ?? target.position, count: 0 };
    const { standOffs } = this;
    if (standOffs.count >= MAX_STAND_OFFS) return;
    for (const share of RUN_SHARES)
      for (let i = 0; i < BEARINGS; i++) {
        const bearing = planStart.state.yaw + standOffs.count * TWIST + (2 * Math.PI * i) / BEARINGS;
        const run = levelRun(planStart.state, bearing, share * 2 * visibility.trust.spot.radius, dynamics.model);
        const stop = uncheckedEnding(run.at(-1)!, dynamics.model);
        // A hull's turn is left to the next look, by when it has seen the water round it.
        const { bearings, course } = unseenBearings({ context, visibility }, stop.slice(-1), cells);
        const turn = task.vehicle.hull ? [] : lookRound(stop.at(-1)!, bearings, course, task.vehicle).slice(1);
        const states = [...run, ...stop.slice(1), ...turn];
        yield { states, says: STANDING_OFF, atMost: clearRisk, onSent: () => standOffs.count++ };
      }
  }

  /** Nothing can be said of where the vehicle is being set until the sensor has been turned that way. */
  private *downstream(
    { snapshot: { context }, planStart: { state } }: Situation,
    [east, north]: Vec3,
  ): Generator<Proposal> {
    const { vehicle } = context.task;
    const turn = wrapAngle(Math.atan2(north, east) - state.yaw - (vehicle.sensor.mount?.yaw ?? 0));
    const isWatched = seesAllRound(vehicle) || Math.abs(turn) < WATCHED_SECTOR * vehicle.sensor.sector;
    // A hull that must stem a current cannot turn away from it.
    if (isWatched || norm(east, north, 0) === 0 || context.dynamics.model.current || vehicle.limits.turningRadius)
      return;
    const stop = uncheckedEnding(state, context.dynamics.model);
    const states = [...stop, ...turnBy(stop.at(-1)!, turn, vehicle)];
    yield { states, least: 'all', waiver: 'no-worse-than-staying', runsToEnd: true };
  }
}

/** The cells round a place that was too risky which a look would freshen, and so sharpen the obstacles there. */
function staleAt({ cause, at }: Rejection, { snapshot: { context, obstacles }, stalls }: Situation): Vec3[] {
  if (stalls > 1 || !TOO_RISKY.includes(cause)) return [];
  const { map, lastSeen } = obstacles.check.surroundings.sensed!;
  const fresh = Math.min(map.chain.firstWithin(context.task.vehicle.trackingSigma), map.submaps.length - 2);
  return lastSeen!.staleAround(toVec3(at), fresh);
}
