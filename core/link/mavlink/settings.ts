import { RADIANS_PER_DEGREE } from '../../autonomy/geometry/vector.ts';
import type { VehicleSpec } from '../../autonomy/motion/vehicle.ts';
import type { Coast } from '../../autonomy/tasks/task.ts';
import { AUTOPILOTS, type Autopilot } from './autopilots.ts';

/** The system id from which ArduPilot takes a pilot's input, and whose silence is its failsafe. */
export const PILOT_ID = 'SYSID_MYGCS|MAV_GCS_SYSID';
const OUTPUTS = Array.from({ length: 8 }, (_, i) => `SERVO${i + 1}_FUNCTION`);
const [GROUND_STEERING, THROTTLE_LEFT] = [26, 73];
const DISARM = 2;
/** Plans use this share of Rover's limits, which leaves some for corrections, and only a rate of turn that it reaches in this many seconds. */
const [PLANNED_SHARE, TURN_WITHIN] = [0.7, 0.35];
/** A bit of AVOID_ENABLE. */
const AVOIDS_PROXIMITY = 2;
/** ArduSub took up the yaw of a setpoint in its pull request 24426, first released in this version. */
const SUB_WITH_YAW = [4, 5];

/** What is known of how a vehicle is set up. */
export interface SetUp {
  get(parameter: string): number | undefined;
  /** Its firmware's major, minor and patch numbers. */
  version?: number[];
  /**
   * Who plays the pilot's station: another that is heard or may yet be, Searoom, or nobody. ArduSub fails safe only as
   * its pilot goes. It is `latched` if it has done so, and has been armed since.
   */
  pilot: 'heard' | 'awaited' | 'searoom' | 'latched' | 'none';
  vehicle: VehicleSpec;
}

/** A `fault` bars a launch. A `caution` is something that the vehicle may do by itself, which the risk does not cover. */
export type Finding = { fault: string } | { caution: string };

interface Rules {
  parameters: string[];
  /** The parameter that has its time-out for setpoints, in seconds. */
  timeout?: string;
  /** The most that a plan may ask of it. */
  limits?(get: SetUp['get']): Coast['limits'];
  findings(setUp: SetUp): (Finding | false | undefined)[];
}

const unseen = (action: string | undefined, when: string, parameter: string): Finding | undefined =>
  action === undefined
    ? undefined
    : { caution: `${when}, the vehicle will ${action}, unchecked for obstacles (${parameter}).` };
const STATION_LOST = 'If the pilot’s station falls silent';
const [RETURN, LAND, FALL] = ['return to its launch', 'land', 'stop its motors'];

const SUB: Rules = {
  parameters: ['FS_PILOT_INPUT', 'FS_PILOT_TIMEOUT', 'FS_GCS_ENABLE', PILOT_ID],
  findings({ get, version, pilot }) {
    const [input, station] = [get('FS_PILOT_INPUT'), get('FS_GCS_ENABLE') ?? 0];
    const needs = [input === DISARM && 'FS_PILOT_INPUT', station >= DISARM && 'FS_GCS_ENABLE'].filter(Boolean);
    const isOld = version && (version[0] - SUB_WITH_YAW[0] || version[1] - SUB_WITH_YAW[1]) < 0;
    return [
      isOld && {
        fault: `ArduSub ${version.join('.')} ignores the yaw of a setpoint, so the vehicle would not face where it goes: install ${SUB_WITH_YAW.join('.')} or later`,
      },
      pilot === 'none' &&
        needs.length > 0 && {
          fault: `no pilot’s station is heard, and without one ArduSub will fail safe (${needs.join(', ')}): connect a station with its joystick, or add gcs=${get(PILOT_ID) ?? 255} to the link so that Searoom stands in for it`,
        },
      input === DISARM &&
        pilot !== 'searoom' && {
          caution: `Keep the joystick connected: the vehicle disarms ${get('FS_PILOT_TIMEOUT') ?? 3} s after its input stops (FS_PILOT_INPUT).`,
        },
      unseen({ 2: 'disarm and drift', 3: 'drift at its depth', 4: 'surface' }[station], STATION_LOST, 'FS_GCS_ENABLE'),
    ];
  },
};

const ROVER: Rules = {
  // prettier-ignore
  parameters: ['WP_SPEED', 'ATC_ACCEL_MAX', 'ATC_DECEL_MAX', 'ATC_STR_RAT_MAX', 'ATC_STR_ACC_MAX', 'FS_GCS_ENABLE',
    'FS_ACTION', 'AVOID_ENABLE', 'PRX1_TYPE|PRX_TYPE', ...OUTPUTS],
  // Each is 0 for no limit. Its defaults stand in for those that have not been read.
  limits: (get) => ({
    maxAcceleration: PLANNED_SHARE * ((get('ATC_ACCEL_MAX') ?? 1) || Infinity),
    maxTurnRate:
      RADIANS_PER_DEGREE *
      Math.min(
        PLANNED_SHARE * ((get('ATC_STR_RAT_MAX') ?? 120) || Infinity),
        TURN_WITHIN * ((get('ATC_STR_ACC_MAX') ?? 120) || Infinity),
      ),
  }),
  findings({ get, vehicle: { limits, model } }) {
    const [speed, braking] = [get('WP_SPEED'), get('ATC_DECEL_MAX') || get('ATC_ACCEL_MAX')];
    const outputs = OUTPUTS.map(get);
    const isSteered =
      outputs.includes(GROUND_STEERING) && !outputs.some((use) => (use ?? THROTTLE_LEFT) === THROTTLE_LEFT);
    const action = get('FS_GCS_ENABLE') ? get('FS_ACTION')! : 0;
    return [
      model !== 'unicycle' && { fault: 'Rover cannot be told to move sideways: set vehicle.model to unicycle' },
      isSteered && {
        fault:
          'the vehicle has a rudder or steered wheels, and plans turn on the spot: it needs twin thrusters or skid steering',
      },
      !!speed &&
        speed < limits.maxSpeed - 1e-3 && {
          fault: `Rover goes no faster than its WP_SPEED of ${Number(speed.toFixed(2))} m/s: raise that, or lower vehicle.max_speed`,
        },
      !!braking &&
        braking < limits.maxAcceleration - 1e-3 && {
          fault: `Rover brakes at no more than ${Number(braking.toFixed(2))} m/s² (ATC_DECEL_MAX, or else ATC_ACCEL_MAX): raise that, or lower vehicle.max_acceleration`,
        },
      !!get('PRX1_TYPE|PRX_TYPE') &&
        !!(get('AVOID_ENABLE')! & AVOIDS_PROXIMITY) && {
          caution:
            'Near an obstacle, Rover’s own avoidance will stop the vehicle or back it off its plan (AVOID_ENABLE).',
        },
      unseen({ 1: RETURN, 3: RETURN, 4: RETURN }[action], STATION_LOST, 'FS_ACTION'),
    ];
  },
};

const COPTER: Rules = {
  parameters: ['GUID_TIMEOUT', 'FS_GCS_ENABLE'],
  timeout: 'GUID_TIMEOUT',
  findings: ({ get }) => [
    unseen(
      { 1: RETURN, 2: RETURN, 3: RETURN, 4: RETURN, 5: LAND, 6: RETURN }[get('FS_GCS_ENABLE')!],
      STATION_LOST,
      'FS_GCS_ENABLE',
    ),
  ],
};

const PX4: Rules = {
  parameters: ['COM_OF_LOSS_T', 'COM_OBL_RC_ACT', 'NAV_DLL_ACT'],
  timeout: 'COM_OF_LOSS_T',
  findings: ({ get }) => [
    unseen({ 3: RETURN, 4: LAND, 6: FALL, 7: FALL }[get('COM_OBL_RC_ACT')!], 'If this link is cut', 'COM_OBL_RC_ACT'),
    unseen({ 2: RETURN, 3: LAND, 5: FALL, 6: FALL }[get('NAV_DLL_ACT')!], STATION_LOST, 'NAV_DLL_ACT'),
  ],
};

/** Which of an autopilot's parameters bear on a mission, and how. */
export function rulesOf(autopilot: Autopilot): Rules {
  const { sub, rover, copter } = AUTOPILOTS;
  return autopilot === sub ? SUB : autopilot === rover ? ROVER : autopilot === copter ? COPTER : PX4;
}
