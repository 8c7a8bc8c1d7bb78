import { common, standard, type MavLinkData } from 'node-mavlink';
import type { AUTOPILOTS } from '../link/mavlink/autopilots.ts';
import { message } from '../link/mavlink/frames.ts';
import type { Vehicle } from '../mission/profiles.ts';

const numbered = (name: (i: number) => string, values: number[]): Record<string, number> =>
  Object.fromEntries(values.map((value, i) => [name(i), value]));
const RANGEFINDER = numbered((i) => `RNGFND1_POS_${'XYZ'[i]}`, [0, 0, 0]);
/** Those of PX4's that are no whole number. */
const REAL = ['COM_OF_LOSS_T'];

/** Each firmware's defaults, but that Rover has twin thrusters and the speed and brakes for its vehicle, and PX4 holds without its pilot. */
export function parametersOf(
  name: keyof typeof AUTOPILOTS,
  { max_speed, max_acceleration }: Vehicle,
): Record<string, number> {
  const ardupilot = { SYSID_MYGCS: 255, FS_GCS_ENABLE: 0, ...RANGEFINDER };
  return {
    sub: { ...ardupilot, FS_GCS_ENABLE: 2, FS_PILOT_INPUT: 2, FS_PILOT_TIMEOUT: 3 },
    rover: {
      ...ardupilot,
      ...{ WP_SPEED: Math.max(2, 2 * max_speed), ATC_ACCEL_MAX: Math.max(1, max_acceleration), ATC_DECEL_MAX: 0 },
      ...{ ATC_STR_RAT_MAX: 120, ATC_STR_ACC_MAX: 120 },
      ...{ FS_ACTION: 2, AVOID_ENABLE: 3, PRX1_TYPE: 0 },
      ...numbered((i) => `SERVO${i + 1}_FUNCTION`, [74, 0, 73, 0, 0, 0, 0, 0]),
    },
    copter: { ...ardupilot, GUID_TIMEOUT: 3 },
    px4: { COM_OF_LOSS_T: 1, COM_OBL_RC_ACT: 0, NAV_DLL_ACT: 1, COM_DL_LOSS_T: 10 },
  }[name];
}

/** PX4 sends the bytes of a whole number. */
export function parameterValue(paramId: string, value: number, isPx4: boolean): MavLinkData {
  const { INT32, REAL32 } = common.MavParamType;
  const isWhole = isPx4 && !REAL.includes(paramId);
  const paramValue = isWhole ? new Float32Array(Int32Array.of(value).buffer)[0] : value;
  return message(common.ParamValue, { paramId, paramValue, paramType: isWhole ? INT32 : REAL32, paramIndex: 65535 });
}

/** ArduPilot 4.6.2, or PX4 1.14.3. */
export function versionReport(isPx4: boolean): MavLinkData {
  return message(standard.AutopilotVersion, { flightSwVersion: isPx4 ? 0x010e03ff : 0x040602ff });
}
