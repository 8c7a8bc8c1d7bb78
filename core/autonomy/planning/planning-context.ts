import { settledVariance } from '../estimation/regular-fixes.ts';
import { withBias } from '../geometry/bias.ts';
import { Drift } from '../geometry/drift.ts';
import { tailQuantile } from '../geometry/gaussian.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import type { Random } from '../geometry/random.ts';
import { boundsOf, IDENTITY, inverse, untransform } from '../geometry/transform.ts';
import { clamp, norm, scaled, type Vec3 } from '../geometry/vector.ts';
import type { Obstacles } from '../mapping/obstacles.ts';
import { crabbingUnicycle, STEM_SHARE } from '../motion/crabbing.ts';
import { limitsWith } from '../motion/lag.ts';
import { ExpectedError } from '../motion/motion-noise.ts';
import { StoppingRoom } from '../motion/stopping-room.ts';
import { dynamicsOf, type Dynamics, type VehicleSpec } from '../motion/vehicle.ts';
import { ObstacleRisk } from '../safety/obstacle-risk.ts';
import { RiskCheck, type Surroundings } from '../safety/risk-check.ts';
import { Zones } from '../safety/zones.ts';
import type { Coast, Goal, Orders, Task } from '../tasks/task.ts';
import type { Belief } from './belief.ts';
import type { Problem } from './problem.ts';
import { Propagator, type SafetyRules } from './propagator.ts';

/** The berth that a vehicle likes, in units of the map's scale. */
const BERTH_SCALES = 1.5;
/** A risk may be overstated by the least of this chance, and these shares of what p_safe and p_mission allow. */
const TOLERANCE = { most: 1e-4, ofInstant: 0.01, ofMission: 1e-5 };
/** Clearances are exact out to this many sigmas. Beyond, a lower bound serves. */
const EXACT_SIGMAS = 10;
/** With fixes, a plan's drift stops growing after a fix's period and this many cycles. */
const DRIFT_PERIODS = 6;
/** The cycle's own period, and the 2.2 that are sent beyond its frame. */
const COMMITTED_PERIODS = 3.2;
/** An escape must be over within this many times the map's scale and the tracking error. */
const ESCAPE_SCALES = 10;
/** Of its steepest slope, the share that a plan may use, so that the vehicle can catch up with its path. */
const SLOPE_SHARE = 0.9;
/** Clear water has at most these shares of the risk that p_safe and p_mission allow. */
const CLEAR_OF_INSTANT = 0.01;
const CLEAR_OF_MISSION = 0.001;
/** The most sigmas of tracking error that must lie in seen space. An error beyond them has a chance of 3e-7. */
const MAX_SIGHT_SIGMAS = 5;

/** Turns a task and what is known before launch into risk checks and planning problems. */
export class PlanningContext {
  task: Task;
  dynamics: Dynamics;
  readonly expectedError: ExpectedError;
  prior: ObstacleRisk;
  /** The smallest feature worth resolving, m. */
  readonly scale: number;
  /** As it was at the launch, whatever becomes of p_safe. */
  readonly pPilot: number;
  zones: Zones;
  /** The prior's obstacles, in the world frame. */
  readonly known: Obstacles;
  private inStillWater: Dynamics;
  private readonly profile: VehicleSpec;
  private readonly stopping: StoppingRoom | undefined;

  constructor(task: Task, prior: Obstacles) {
    this.task = { ...task, goals: task.goals.map((goal, id) => ({ id, ...goal })) };
    this.profile = task.vehicle;
    this.pPilot = task.pPilot ?? task.pMission ?? task.pSafe;
    this.dynamics = this.inStillWater = dynamicsOf(task.vehicle);
    this.expectedError = new ExpectedError(this.dynamics.tracking, task.vehicle.motionNoise);
    this.scale = Math.max(task.map.resolution, halfSizeOf(task.vehicle)[1] / 2);
    this.zones = new Zones(task.bounds, task.keepOut, this.dynamics.model.holdsZ);
    this.stopping = task.vehicle.limits.minSpeed > 0 ? undefined : new StoppingRoom(task.vehicle);
    this.known = prior;
    this.prior = this.obstacleRisk(prior, true);
  }

  amend(orders: Orders): void {
    this.task = { ...this.task, ...orders, goals: orders.goals.map((goal, id) => ({ id, ...goal })) };
    this.zones = new Zones(this.task.bounds, this.task.keepOut, this.dynamics.model.holdsZ);
    this.prior = this.obstacleRisk(this.known, true);
  }

  /** For a goal whose height follows the bottom. The goals are this context's own copies. */
  moveGoal(index: number, position: Vec3): void {
    this.task.goals[index].position = position;
  }

  /** From now on, plans allow for `coast`, and are no harsher than the vehicle can follow. Returns whether the limits changed. */
  allowForCoast(coast: Coast): boolean {
    const [{ profile }, before] = [this, this.task.vehicle.limits];
    const limits = coast.lags ? limitsWith(coast.lags, profile.limits) : { ...profile.limits };
    for (const name of ['maxAcceleration', 'maxTurnRate'] as const)
      limits[name] = Math.min(limits[name], coast.limits?.[name] ?? Infinity);
    this.task = { ...this.task, coast };
    if (limits.maxAcceleration === before.maxAcceleration && limits.maxTurnRate === before.maxTurnRate) return false;
    this.task.vehicle = { ...profile, limits };
    this.inStillWater = { ...this.inStillWater, model: dynamicsOf(this.task.vehicle).model };
    return true;
  }

  /** From now on, a hull with no side thruster moves in `current`, at up to `spare` times its top speed. */
  allowForCurrent(current: Vec3 | undefined, spare: number = 1): void {
    const { limits, model } = this.task.vehicle;
    this.dynamics = this.inStillWater;
    if (!current || model !== 'unicycle') return;
    const maxSpeed = spare * limits.maxSpeed;
    // One that it cannot stem has a failsafe. Until that acts, it is sent the nearest that it could do.
    const stemmed = scaled(current, Math.min(1, (STEM_SHARE * maxSpeed) / norm(...current)));
    this.dynamics = { ...this.inStillWater, model: crabbingUnicycle({ ...limits, maxSpeed }, stemmed) };
  }

  /** The berth that a flying vehicle likes to give obstacles, beyond what its uncertainty needs, m. */
  get berth(): number {
    return BERTH_SCALES * this.scale;
  }

  /** Metres of a plan that the latest scans may bear on, or that the vehicle may soon be committed to. */
  get nearLength(): number {
    return this.task.vehicle.sensor.range + 2 * this.committedLength;
  }

  /** About how far the vehicle is committed beyond its present place, m: the longest that is sent, and its stop. */
  get committedLength(): number {
    const { planner, vehicle } = this.task;
    const { maxSpeed, maxAcceleration } = vehicle.limits;
    return maxSpeed * (COMMITTED_PERIODS * planner.period + maxSpeed / (2 * maxAcceleration));
  }

  /** How far the vehicle goes in one cycle, and its stop, m. Beyond that, a later cycle has a newer map to go by. */
  get cycleLength(): number {
    const { planner, vehicle } = this.task;
    const { maxSpeed, maxAcceleration } = vehicle.limits;
    return maxSpeed * (planner.period + maxSpeed / (2 * maxAcceleration));
  }

  /** The risk at an instant that is small enough for a vehicle to wait at: it is then in clear water. */
  get clearRisk(): number {
    const { pSafe, pMission = 0, pPilot = 0 } = this.task;
    return Math.min(CLEAR_OF_INSTANT * (1 - pSafe), CLEAR_OF_MISSION * (1 - Math.max(pMission, pPilot)));
  }

  /** How far from the vehicle's centre space must have been seen, m. Further out, unseen space is as good as clear. */
  get sightReach(): number {
    return this.task.vehicle.radius + this.sightMargin;
  }

  /** The part of `sightReach` that lies beyond the body, m. A hull's ends also swing with its heading. */
  get sightMargin(): number {
    const { radius, hull, trackingSigma } = this.task.vehicle;
    const sigma = hull ? Math.hypot(trackingSigma, radius * hull.headingSigma) : trackingSigma;
    return clamp(tailQuantile(this.clearRisk), 0, MAX_SIGHT_SIGMAS) * sigma;
  }

  /** How far along a plan its drift grows, m. A match with the prior, every `fixLength` metres, serves as a fix. */
  driftHorizon(fixLength: number = Infinity): number {
    const { vehicle, regularFixes, planner } = this.task;
    const { maxSpeed } = vehicle.limits;
    return (
      Math.min(fixLength, maxSpeed * (regularFixes?.period ?? Infinity)) + maxSpeed * DRIFT_PERIODS * planner.period
    );
  }

  /** The most that the position's variance will be at a goal, m^2, if fixes keep coming. `now` is what it is, should they have stopped. */
  varianceWithFixes(now: number = 0): number | undefined {
    const { regularFixes, vehicle, localise } = this.task;
    // Only the pose graph learns the bias. Without it, a vehicle's own filter lags behind its fixes.
    return regularFixes && localise ? Math.max(now, settledVariance(regularFixes, vehicle)) : undefined;
  }

  obstacleRisk(obstacles: Obstacles, lasting: boolean): ObstacleRisk {
    const { pSafe, pMission, map, vehicle } = this.task;
    const tolerance = Math.min(
      TOLERANCE.most,
      (1 - pSafe) * TOLERANCE.ofInstant,
      pMission === undefined ? 1 : (1 - pMission) * TOLERANCE.ofMission,
    );
    const reach =
      EXACT_SIGMAS * Math.hypot(vehicle.trackingSigma, lasting ? (this.task.priorSigma ?? 0) : 0) + this.berth;
    return new ObstacleRisk(obstacles, {
      resolution: map.resolution,
      radius: vehicle.radius,
      tolerance,
      reach,
      lasting,
    });
  }

  /** Unless `surroundings` and `rules` say otherwise, the vehicle is at its start and has sensed nothing. */
  propagator(surroundings: Partial<Surroundings>, rules: Partial<SafetyRules>): Propagator {
    const { pSafe, pMission, vehicle, start } = this.task;
    const check = new RiskCheck({
      frame: surroundings.frame ?? IDENTITY,
      worldDrift:
        surroundings.worldDrift ?? withBias(new Drift(), vehicle.bias && { ...vehicle.bias, anchor: start.position }),
      trackingVariance: surroundings.trackingVariance ?? vehicle.trackingSigma ** 2,
      profileVariance: vehicle.trackingSigma ** 2,
      zones: this.zones,
      prior: this.prior,
      priorVariance: (this.task.priorSigma ?? 0) ** 2,
      sensed: surroundings.sensed,
      biasAhead: surroundings.biasAhead,
      driftAhead: vehicle.drift ** 2 * ((surroundings.biasAhead ?? Infinity) + vehicle.radius) || undefined,
      blind: surroundings.blind,
      traffic: surroundings.traffic,
      // With no tracking error, the pose is a measured one, and so is its heading.
      hull: vehicle.hull && (surroundings.trackingVariance === 0 ? { ...vehicle.hull, headingSigma: 0 } : vehicle.hull),
      compassVariance: surroundings.compassVariance ?? (vehicle.bias?.heading ?? 0) ** 2,
    });
    return new Propagator(this.dynamics, check, {
      riskLimit: 1 - pSafe,
      riskBudget: pMission === undefined ? Infinity : 1 - pMission,
      promisedRisk: pMission === undefined ? undefined : 1 - pMission,
      berth: pMission === undefined ? undefined : this.berth,
      driftHorizon: this.driftHorizon(),
      escapeLength: ESCAPE_SCALES * (this.scale + vehicle.trackingSigma),
      tracking: this.expectedError.covariance,
      ...rules,
    });
  }

  /** `goal` is in the world frame. */
  problem(propagator: Propagator, start: Belief, goal: Goal, random: Random, maxSlope: number = Infinity): Problem {
    const { frame } = propagator.check.surroundings;
    const { model } = this.dynamics;
    const { min, max } = boundsOf(this.task.bounds, inverse(frame));
    if (model.holdsZ) min[2] = max[2] = start.state.z;
    return {
      start,
      goal: { position: untransform(goal.position, frame), radius: goal.radius },
      confidence: this.task.pGoal,
      propagator,
      topSpeed: goal.speed,
      stopping: this.stopping,
      region: { min, max },
      scale: this.scale,
      maxSlope: Math.min(maxSlope, SLOPE_SHARE * model.maxSlope),
      random,
    };
  }
}
