import { yawOfHeading } from '../autonomy/geometry/pose.ts';
import { distance, RADIANS_PER_DEGREE, scaled } from '../autonomy/geometry/vector.ts';
import { hardestMotion, varianceIn, type MotionNoise } from '../autonomy/motion/motion-noise.ts';
import type { VehicleSpec } from '../autonomy/motion/vehicle.ts';
import type { Goal, Task } from '../autonomy/tasks/task.ts';
import { pMissionOf } from './p-mission.ts';
import { beamWidthOf, HEADING_SIGMA, hullSizeOf, yawingOf } from './profiles.ts';
import type { Mission } from './schema.ts';
import { bandOf, lengthOfTask } from './task-goals.ts';

/** A search's budget at effort 1, in the risk check's units: a few tenths of a second on a laptop. */
const STANDARD_WORK = 1_000_000;
/** A GPS antenna is dry above this z, m. */
export const SURFACE_Z = -0.3;

/** The part of a mission that the autonomy may know, in its own units. */
export function taskOf(mission: Mission): Task {
  const { start, planner, fixes, vehicle } = mission;
  const timeout = mission.failsafe.setpoint_timeout;
  const staysDry = vehicle.model === 'unicycle' ? start.position[2] > SURFACE_Z : mission.bounds.min[2] > SURFACE_Z;
  return {
    bounds: mission.bounds,
    keepOut: mission.keep_out,
    start: { position: start.position, yaw: yawOfHeading(start.heading) },
    goals: mission.goals.map((goal) => goalOf(goal, mission)),
    ...(mission.surveys && {
      surveys: mission.surveys.map(({ heading, ...area }) => ({ ...area, yaw: yawOfHeading(heading) })),
    }),
    repeat: mission.repeat,
    localise: mission.localise === false ? undefined : 'by-profile',
    pSafe: mission.p_safe,
    pGoal: mission.p_goal,
    pMission: pMissionOf(mission),
    pPilot: mission.p_pilot,
    vehicle: vehicleOf(vehicle),
    map: { resolution: mission.map.resolution, submapPeriod: mission.map.submap_period },
    planner: {
      period: Math.round(planner.period * 10) / 10,
      work: STANDARD_WORK * planner.effort,
      strategy: planner.strategy,
      tubeRadius: planner.tube_radius,
      tubeBias: planner.tube_bias,
      guided: planner.guided,
    },
    failedCycles: mission.failsafe.failed_cycles,
    timeLimit: mission.time_limit ?? defaultTimeLimit(mission),
    isTimeLimitOurs: mission.time_limit === undefined,
    regularFixes:
      fixes && (fixes.type === 'usbl' || staysDry) ? { period: fixes.period, sigma: fixes.sigma } : undefined,
    hasFixes: fixes !== undefined,
    priorSigma: mission.prior.sigma,
    coast: timeout === undefined ? undefined : { seconds: timeout },
  };
}

function goalOf({ heading, if_blocked, inspect, ...goal }: Mission['goals'][number], mission: Mission): Goal {
  return {
    ...goal,
    ...(heading !== undefined && { yaw: yawOfHeading(heading) }),
    ...(if_blocked && { ifBlocked: if_blocked }),
    ...(inspect && { inspect: { ...inspect, z: bandOf(inspect, mission) } }),
  };
}

export function vehicleOf({ sensor, ...vehicle }: Mission['vehicle']): VehicleSpec {
  const { mount } = sensor;
  const size = hullSizeOf(vehicle);
  const { scale_error: scale, heading_bias: heading } = vehicle;
  const verticalField = sensor.vertical_field * RADIANS_PER_DEGREE;
  const spec: VehicleSpec = {
    model: vehicle.model,
    radius: vehicle.radius,
    ...(size && {
      hull: {
        half: scaled(size, 0.5),
        headingSigma: (vehicle.heading_sigma ?? HEADING_SIGMA) * RADIANS_PER_DEGREE,
        yawing: yawingOf({ sensor, ...vehicle }) * RADIANS_PER_DEGREE,
      },
    }),
    limits: {
      minSpeed: vehicle.min_speed,
      maxSpeed: vehicle.max_speed,
      maxAcceleration: vehicle.max_acceleration,
      maxTurnRate: vehicle.max_turn_rate * RADIANS_PER_DEGREE,
      maxPitch: vehicle.max_pitch * RADIANS_PER_DEGREE,
      maxPitchRate: vehicle.max_pitch_rate * RADIANS_PER_DEGREE,
      ...(vehicle.turning_radius && { turningRadius: vehicle.turning_radius }),
    },
    trackingSigma: vehicle.tracking_sigma,
    drift: vehicle.drift,
    ...(vehicle.vertical_drift !== undefined && { verticalDrift: vehicle.vertical_drift }),
    headingDrift: vehicle.heading_drift * RADIANS_PER_DEGREE,
    ...(scale + heading > 0 && { bias: { scale, heading: heading * RADIANS_PER_DEGREE } }),
    sensor: {
      range: sensor.range,
      noise: sensor.noise,
      sector: sensor.sector * RADIANS_PER_DEGREE,
      verticalField,
      beamHeight: sensor.type === 'scanning-sonar' ? verticalField : 0,
      beamWidth: beamWidthOf(sensor) * RADIANS_PER_DEGREE,
      spacing: Math.max(
        sensor.spacing * RADIANS_PER_DEGREE,
        sensor.type === 'scanning-sonar' ? 0 : verticalField / sensor.beams,
      ),
      columnSpacing: sensor.spacing * RADIANS_PER_DEGREE,
      sweepTime: sensor.sweep_time,
      mount: mount && {
        position: mount.position,
        yaw: mount.yaw * RADIANS_PER_DEGREE,
        pitch: mount.pitch * RADIANS_PER_DEGREE,
        roll: mount.roll * RADIANS_PER_DEGREE,
      },
    },
  };
  return vehicle.tracking_by_motion && spec.trackingSigma > 0
    ? withMotionNoise(spec, vehicle.tracking_by_motion)
    : spec;
}

/** Margins and failsafes go by `trackingSigma`, so that becomes the error in the hardest motion. */
function withMotionNoise(spec: VehicleSpec, given: MotionNoise): VehicleSpec {
  const { rest, speed, turn, climb } = { ...given, turn: given.turn / RADIANS_PER_DEGREE };
  const worst = Math.sqrt(varianceIn({ rest, speed, turn, climb }, hardestMotion(spec.model, spec.limits)));
  return {
    ...spec,
    trackingSigma: worst * spec.trackingSigma,
    motionNoise: { rest: rest / worst, speed: speed / worst, turn: turn / worst, climb: climb / worst },
  };
}

/** Enough to fly the straight route four times, and cross the bounds eight times in search of a way, and to wait. */
function defaultTimeLimit(mission: Mission): number {
  const { start, goals, repeat = 1, bounds, vehicle } = mission;
  const speeds = goals.map(({ speed = Infinity }) => Math.min(speed, vehicle.max_speed));
  const seconds = goals.reduce((sum, { position, wait = 0 }, i) => {
    const length = distance((goals[i - 1] ?? start).position, position) + lengthOfTask(goals[i], mission);
    return sum + 30 + wait + (4 * length) / speeds[i];
  }, 0);
  const between = (4 * distance(goals.at(-1)!.position, goals[0].position)) / speeds[0];
  return 120 + repeat * seconds + (repeat - 1) * between + (8 * distance(bounds.min, bounds.max)) / vehicle.max_speed;
}
