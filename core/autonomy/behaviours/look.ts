import { distance, norm, toVec3, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import { dwell, lookRound, seesAllRound, turnBy, turnsInCurrent } from '../motion/look-round.ts';
import { STEP, type MotionState } from '../motion/model.ts';
import { levelRun } from '../motion/runs.ts';
import { uncheckedEnding } from '../motion/trajectory.ts';
import type { Rejection } from '../safety/certificate.ts';
import type { Behaviour, Proposal, Situation } from './behaviour.ts';

/** Seconds for which a unicycle lies still before its first look, so that a current shows before it has turned away. */
const FIRST_WAIT = 2.5;
/** Sweeps for which a hull lies still before it first moves, since its head may be anywhere in its sector. */
const FIRST_SWEEPS = 2;
/** It eases ahead by this many times the reach that must have been seen. That puts its stern in water that was in view. */
const EASE_REACHES = 1.6;
/** Radians abaft each beam that it looks, before it swings its stern any further on trust. */
const PAST_BEAM = 0.1;
/** It works up to that and past it, to starboard and to port in turn, by these shares of the swing. */
const PEEKS = [-0.6, 0.6, -1, 1, -1.4, 1.4];
/** A turn that cannot be finished shows little, so it may cost only this share of the budget. */
const PART_TURN_SHARE = 0.1;
/** One that gained less than this many radians got nowhere. */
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
  private peeks = 0;
  /** The yaw at which the last part of a turn began. */
  private swungFrom = NaN;
  private launchYaw: number | undefined;
  private standOffs = { target: undefined as unknown, count: 0 };

  *propose(situation: Situation, rejection?: Rejection): Generator<Proposal> {
    if (situation.snapshot.set) return yield* this.downstream(situation, situation.snapshot.set);
    if (!rejection?.unseen.length || rejection.cause !== 'unseen' || situation.frame.state.speed > 0) return;
    const looks = [...this.looksAt(rejection.unseen, rejection.candidate.states, situation)];
    const counted = (look: Proposal): Proposal => ({
      says: TURNING,
      runsToEnd: true,
      least: 'all',
      ...look,
      onSent: () => (this.looks++, look.onSent?.()),
    });
    yield* looks.map(counted);
    // In a risky place it must see the way out, though the budget cannot pay for the time that takes.
    if (situation.mustLeave || situation.stalls > 0)
      yield* looks.filter(({ waiver }) => !waiver).map((look) => counted({ ...look, waiver: 'no-worse-than-staying' }));
  }

  private *looksAt(cells: Vec3[], path: readonly MotionState[], situation: Situation): Generator<Proposal> {
    const { context, visibility } = situation.snapshot;
    const { vehicle } = context.task;
    const { model } = context.dynamics;
    const from = situation.frame.state;
    const { bearings, course } = visibility.bearingsAlong(path, cells);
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
    const turn = lookRound(from, bearings, course, vehicle);
    const waits = this.looks === 0 && vehicle.model === 'unicycle' && !seesAllRound(vehicle);
    const wait = new Array<MotionState>(waits ? Math.round(FIRST_WAIT / STEP) : 0).fill(from);
    yield { states: [...wait, ...turn], shows: cells };
    if (!vehicle.hull) return;
    if (this.looks === 0) yield { states: dwell([from, ...wait], vehicle, FIRST_SWEEPS) };
    if (visibility.trust.launchPlace) yield* this.atLaunch(situation, visibility.trust.launchPlace);
    yield { states: turn, waiver: 'launch', shows: cells };
    const atMost = PART_TURN_SHARE * situation.budget;
    // No turn shows what bars its stern, but a run ahead leaves that behind.
    if (Math.abs(wrapAngle(from.yaw - this.swungFrom)) < LEAST_SWING)
      yield {
        states: levelRun(from, from.yaw, EASE_REACHES * context.sightReach, model),
        least: context.scale / 2,
        atMost,
      };
    // It swings as far as it has seen. The sweep then shows it more.
    yield { states: turn, waiver: 'launch', least: 0, atMost, onSent: () => (this.swungFrom = from.yaw) };
  }

  /** Nothing beside a hull has been seen at launch. It eases ahead, or failing that looks abeam before it swings far. */
  private *atLaunch(
    { snapshot: { context, obstacles }, frame: { state } }: Situation,
    launch: Vec3,
  ): Generator<Proposal> {
    const { vehicle } = context.task;
    const ahead = Math.max(0, vehicle.sensor.mount?.position[0] ?? 0);
    const length = EASE_REACHES * context.sightReach + ahead - distance(launch, toVec3(state));
    const run = levelRun(state, state.yaw, length, context.dynamics.model);
    const hasRoom = ({ x, y, z }: MotionState): boolean => obstacles.isWithin(context.clearRisk, { x, y, z });
    const isRoomy = run.map((at) => hasRoom(uncheckedEnding(at, context.dynamics.model).at(-1)!));
    // Where it has room to turn already, half a run would only put what lies abeam further out of sight.
    const states = isRoomy[0] && !isRoomy.at(-1) ? [] : run.slice(0, 1 + isRoomy.lastIndexOf(true));
    if (length > context.scale && states.length > 1) yield { states, waiver: 'launch', least: context.scale / 2 };
    else if (length > context.scale && !isRoomy[0]) yield { states: run, waiver: 'launch', atMost: context.clearRisk };
    const angle = (Math.PI - vehicle.sensor.sector) / 2 + PAST_BEAM;
    if (this.peeks >= PEEKS.length || angle <= 0 || vehicle.limits.turningRadius) return;
    this.launchYaw ??= state.yaw;
    const turn = turnBy(state, wrapAngle(this.launchYaw + PEEKS[this.peeks] * angle - state.yaw), vehicle);
    yield {
      states: dwell([state, ...turn], vehicle, FIRST_SWEEPS),
      waiver: 'launch',
      least: 0,
      onSent: () => this.peeks++,
    };
  }

  /** No turn shows what lies steeply above or below, but a level run right across the sensor's blind cone does. */
  private *standOff(
    cells: Vec3[],
    { snapshot: { context, visibility }, frame, target }: Situation,
  ): Generator<Proposal> {
    const { task, dynamics, clearRisk } = context;
    if (this.standOffs.target !== target.position) this.standOffs = { target: target.position, count: 0 };
    const { standOffs } = this;
    if (standOffs.count >= MAX_STAND_OFFS) return;
    for (const share of RUN_SHARES)
      for (let i = 0; i < BEARINGS; i++) {
        const bearing = frame.state.yaw + standOffs.count * TWIST + (2 * Math.PI * i) / BEARINGS;
        const run = levelRun(frame.state, bearing, share * 2 * visibility.trust.spot.radius, dynamics.model);
        const stop = uncheckedEnding(run.at(-1)!, dynamics.model);
        // A hull's turn is left to the next look, by when it has seen the water round it.
        const turn = task.vehicle.hull ? [] : visibility.lookAlong(stop.slice(-1), cells).slice(1);
        const states = [...run, ...stop.slice(1), ...turn];
        yield { states, says: STANDING_OFF, atMost: clearRisk, onSent: () => standOffs.count++ };
      }
  }

  /** Nothing can be said of where the vehicle is being set until the sensor has been turned that way. */
  private *downstream(
    { snapshot: { context }, frame: { state } }: Situation,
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
