import { ardupilotmega, common, minimal } from 'node-mavlink';
import type { Twist } from '../driver.ts';
import { swapNed, swapYaw } from '../ned.ts';
import type { Setpoint } from '../streamer.ts';
import { message } from './frames.ts';

/** What differs between autopilots. docs/mavlink.md gives the source of each figure. */
export interface Autopilot {
  name: string;
  /** By a heartbeat's `custom_mode`. */
  modes: Record<number, string>;
  /** The mode that takes setpoints, and the one in which the vehicle keeps its place by itself. */
  guided: number;
  parked: number;
  /** Tried in turn if it refuses `parked`. The last needs no position, and so does not keep its place. */
  fallbacks: number[];
  /** It must be in the air to heed setpoints. */
  flies?: boolean;
  /** Seconds for which it keeps to its last setpoint. */
  timeout: number;
  /** In that time, it goes this many times as far as the setpoint's velocity would take it. */
  overrun?: number;
  /** Seconds by which its position controller trails a change of velocity. Velocities are sent that much early. */
  trails?: number;
  /** What it announces in its heartbeat. */
  autopilot: minimal.MavAutopilot;
  type: minimal.MavType;
}

/** PX4 packs a main mode and a sub-mode into the upper two bytes. */
const px4Mode = (main: number, sub: number = 0): number => (main << 16) | (sub << 24);
const { ARDUPILOTMEGA, PX4 } = minimal.MavAutopilot;
const { SUBMARINE, GROUND_ROVER, SURFACE_BOAT, QUADROTOR } = minimal.MavType;
/** MAV_TYPE: quadrotor, coaxial, helicopter, and six, eight, three, twelve and ten rotors. */
const ROTORCRAFT = [2, 3, 4, 13, 14, 15, 29, 35];

// prettier-ignore
export const AUTOPILOTS = {
  sub: {
    name: 'ArduSub', autopilot: ARDUPILOTMEGA, type: SUBMARINE, guided: 4, parked: 16, timeout: 3, overrun: 2,
    fallbacks: [2],
    modes: { 0: 'STABILIZE', 1: 'ACRO', 2: 'ALT_HOLD', 3: 'AUTO', 4: 'GUIDED', 7: 'CIRCLE', 9: 'SURFACE', 16: 'POSHOLD',
      19: 'MANUAL', 21: 'SURFTRAK' },
  },
  rover: {
    name: 'ArduPilot Rover', autopilot: ARDUPILOTMEGA, type: SURFACE_BOAT, guided: 15, parked: 5, timeout: 3,
    fallbacks: [4],
    modes: { 0: 'MANUAL', 1: 'ACRO', 3: 'STEERING', 4: 'HOLD', 5: 'LOITER', 6: 'FOLLOW', 7: 'SIMPLE', 10: 'AUTO',
      11: 'RTL', 12: 'SMART_RTL', 15: 'GUIDED' },
  },
  copter: {
    name: 'ArduCopter', autopilot: ARDUPILOTMEGA, type: QUADROTOR, guided: 4, parked: 17, timeout: 3,
    fallbacks: [5, 16, 2], flies: true, trails: 0.4,
    modes: { 0: 'STABILIZE', 1: 'ACRO', 2: 'ALT_HOLD', 3: 'AUTO', 4: 'GUIDED', 5: 'LOITER', 6: 'RTL', 7: 'CIRCLE',
      9: 'LAND', 16: 'POSHOLD', 17: 'BRAKE', 21: 'SMART_RTL' },
  },
  px4: {
    name: 'PX4', autopilot: PX4, type: QUADROTOR, guided: px4Mode(6), parked: px4Mode(4, 3), timeout: 1,
    fallbacks: [px4Mode(3), px4Mode(2)], flies: true, trails: 0.4,
    modes: { [px4Mode(1)]: 'MANUAL', [px4Mode(2)]: 'ALTITUDE', [px4Mode(3)]: 'POSITION', [px4Mode(4, 2)]: 'TAKEOFF',
      [px4Mode(4, 3)]: 'HOLD', [px4Mode(4, 4)]: 'MISSION', [px4Mode(4, 5)]: 'RETURN', [px4Mode(4, 6)]: 'LAND',
      [px4Mode(5)]: 'ACRO', [px4Mode(6)]: 'OFFBOARD', [px4Mode(7)]: 'STABILIZED' },
  },
} satisfies Record<string, Autopilot>;

/** Messages, and their rates in hertz: in full, and over a telemetry radio. */
const STREAMS = [
  [common.LocalPositionNed, 10, 5],
  [common.Attitude, 20, 10],
  [common.DistanceSensor, 10, 3],
  [common.SysStatus, 4, 2],
  [common.GlobalPositionInt, 4, 1],
  [common.GpsRawInt, 2, 1],
] as const;
/** ArduPilot has no such streams, and complains to every station each time it is asked for one. */
const PX4_STREAMS = [
  [common.Odometry, 10, 4],
  [common.ObstacleDistance, 10, 2],
  [common.EstimatorStatus, 4, 2],
] as const;
const ARDUPILOT_STREAMS = [[ardupilotmega.EkfStatusReport, 4, 2]] as const;
const MULTIROTOR_STREAMS = [[common.ExtendedSysState, 2, 2]] as const;

/** Bits of a setpoint's `type_mask`, each of which has the autopilot ignore something. */
export const IGNORE = { position: 0x7, velocity: 0x38, acceleration: 0x1c0, yaw: 0x400, yawRate: 0x800 } as const;
export const ARMED = minimal.MavModeFlag.SAFETY_ARMED;
export const isArmed = ({ baseMode }: { baseMode: number }): boolean => (baseMode & ARMED) !== 0;

/** Cameras, gimbals, companion computers and ground stations have heartbeats too. */
export function isAutopilot({ autopilot, type }: minimal.Heartbeat): boolean {
  return autopilot !== minimal.MavAutopilot.INVALID && type !== minimal.MavType.GCS;
}

/** Undefined for one that we cannot command. */
export function autopilotOf({ autopilot, type }: minimal.Heartbeat): Autopilot | undefined {
  if (autopilot === PX4) return ROTORCRAFT.includes(type) ? AUTOPILOTS.px4 : undefined;
  if (autopilot !== ARDUPILOTMEGA) return undefined;
  if (type === GROUND_ROVER || type === SURFACE_BOAT) return AUTOPILOTS.rover;
  return type === SUBMARINE ? AUTOPILOTS.sub : ROTORCRAFT.includes(type) ? AUTOPILOTS.copter : undefined;
}

export function modeName(heartbeat: minimal.Heartbeat): string {
  const kind: Autopilot | undefined = heartbeat.autopilot === PX4 ? AUTOPILOTS.px4 : autopilotOf(heartbeat);
  return kind?.modes[heartbeat.customMode] ?? `mode ${heartbeat.customMode}`;
}

/** The parameters of each MAV_CMD_SET_MESSAGE_INTERVAL to send. */
export function streamParameters({ autopilot, flies }: Autopilot, isNarrow: boolean = false): number[][] {
  const streams = [
    ...STREAMS,
    ...(autopilot === PX4 ? PX4_STREAMS : ARDUPILOT_STREAMS),
    ...(flies ? MULTIROTOR_STREAMS : []),
  ];
  return streams.map(([{ MSG_ID }, full, low]) => [MSG_ID, Math.round(1e6 / (isNarrow ? low : full))]);
}

/** The first three parameters of MAV_CMD_DO_SET_MODE. */
export function modeParameters({ autopilot }: Autopilot, mode: number): number[] {
  const custom = minimal.MavModeFlag.CUSTOM_MODE_ENABLED;
  return autopilot === PX4 ? [custom, (mode >> 16) & 255, mode >>> 24] : [custom, mode, 0];
}

const using = (parts: number): number => Object.values(IGNORE).reduce<number>((all, bits) => all | bits, 0) & ~parts;

/** An acceleration is not sent, since the autopilot would keep it up until its time-out. */
export function positionTarget({ position, velocity, yaw }: Setpoint): common.SetPositionTargetLocalNed {
  const [[x, y, z], [vx, vy, vz]] = [swapNed(position), swapNed(velocity)];
  const typeMask = using(IGNORE.position | IGNORE.velocity | IGNORE.yaw);
  const frame = { coordinateFrame: common.MavFrame.LOCAL_NED, typeMask };
  return message(common.SetPositionTargetLocalNed, { ...frame, x, y, z, vx, vy, vz, yaw: swapYaw(yaw) });
}

/** Rover takes a position as a waypoint, and a velocity alone as a heading. Only with a rate of turn can it go astern. */
export function speedAndTurn({ ahead, turn }: Twist): common.SetPositionTargetLocalNed {
  const frame = { coordinateFrame: common.MavFrame.BODY_NED, typeMask: using(IGNORE.velocity | IGNORE.yawRate) };
  return message(common.SetPositionTargetLocalNed, { ...frame, vx: ahead, yawRate: -turn });
}
