import { ardupilotmega, common, minimal, standard, type MavLinkData } from 'node-mavlink';
import { add, RADIANS_PER_DEGREE, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import { ARMED, AUTOPILOTS, type Autopilot } from '../link/mavlink/autopilots.ts';
import { PILOT_SYSTEM } from '../link/mavlink/channel.ts';
import { message, type Frame } from '../link/mavlink/frames.ts';
import { SIMULATED } from '../link/mavlink/telemetry.ts';
import { mediumOfProfile } from '../mission/medium.ts';
import type { Mission } from '../mission/schema.ts';
import { SURFACE_Z } from '../mission/task-of.ts';
import { parametersOf, parameterValue, versionReport } from './mavlink-parameters.ts';
import {
  estimatorReport,
  gpsReports,
  obstacleDistances,
  odometryOf,
  positionAndAttitude,
  soundingOf,
} from './mavlink-reports.ts';
import { readPositionTarget, readRoverTarget } from './mavlink-setpoints.ts';
import type { Rig } from './rig.ts';
import type { Tick } from './simulator.ts';

export const SYSTEM = 1;
/** The system and component of each that speaks on the vehicle's network. The companion has the range sensor. */
export const SENDERS = {
  autopilot: [SYSTEM, 1],
  companion: [SYSTEM, 196],
  pilot: [PILOT_SYSTEM, 190],
  dvl: [PILOT_SYSTEM, 0],
};
type Send = (data: MavLinkData, from?: keyof typeof SENDERS) => void;

const { DO_SET_MODE, COMPONENT_ARM_DISARM, SET_MESSAGE_INTERVAL, REQUEST_MESSAGE } = common.MavCmd;
const { ACCEPTED, TEMPORARILY_REJECTED, DENIED, UNSUPPORTED } = common.MavResult;
/** The companion computer started this many seconds before the autopilot. */
const COMPANION_AHEAD = 4;
/** Metres by which Rover's barometer has wandered. */
const BAROMETER_ERROR = 3;

export interface AutopilotOptions {
  /** By default, the one that suits the vehicle's profile. */
  autopilot?: keyof typeof AUTOPILOTS;
  /** The time at which the pilot's station and its joystick fall silent, s. */
  pilotUntil?: number;
}

/** The simulated vehicle's side of MAVLink. It starts disarmed and never lands. It heeds setpoints when armed and guided. */
export class MavlinkAutopilot {
  private readonly rig: Rig;
  private readonly kind: Autopilot;
  private readonly send: Send;
  private readonly parameters: Record<string, number>;
  private readonly pilotUntil: number;
  /** Where its own frame begins in the mission's. With GPS, that is where it was switched on. */
  private readonly home: Vec3;
  private mode: number;
  private armed = false;
  /** When it last had a setpoint, a pilot's input, and any ground station's heartbeat. */
  private readonly heard = { setpoint: -Infinity, input: -Infinity, station: Infinity };
  private offset: Vec3 = [0, 0, 0];
  private yaw = 0;
  private resets = 0;

  constructor(rig: Rig, { autopilot, pilotUntil = Infinity }: AutopilotOptions, send: Send) {
    const name = autopilot ?? usualAutopilot(rig.mission);
    this.rig = rig;
    this.kind = AUTOPILOTS[name];
    this.send = send;
    this.parameters = parametersOf(name, rig.mission.vehicle);
    this.pilotUntil = pilotUntil;
    const [x, y] = this.hasGps ? rig.mission.start.position : [0, 0];
    this.home = [x, y, this.kind === AUTOPILOTS.rover ? -BAROMETER_ERROR : 0];
    this.mode = this.kind.parked;
    rig.watchers.push((tick, step) => this.report(tick, step));
  }

  hear(frame: Frame): void {
    const { heard, parameters, send } = this;
    const { time } = this.rig.simulator;
    this.rig.start();
    if (frame.as(minimal.Heartbeat)?.type === minimal.MavType.GCS) heard.station = time;
    if (frame.system === PILOT_SYSTEM && frame.as(common.ManualControl)?.target === SYSTEM) heard.input = time;
    const sync = frame.as(common.TimeSync);
    const answer = (now: number): MavLinkData =>
      message(common.TimeSync, { tc1: BigInt(Math.round(1e9 * now) + 1), ts1: sync!.ts1 });
    if (sync?.tc1 === 0n) send(answer(time));
    if (sync?.tc1 === 0n && sync.targetComponent === 0) send(answer(time + COMPANION_AHEAD), 'companion');
    const { paramId = '' } = frame.as(common.ParamRequestRead) ?? {};
    if (Object.hasOwn(parameters, paramId)) send(parameterValue(paramId, parameters[paramId], this.isPx4));
    const setpoint = frame.as(common.SetPositionTargetLocalNed);
    if (setpoint?.targetSystem === SYSTEM) this.steer(setpoint);
    const order = frame.as(common.CommandLong);
    if (order?.targetSystem !== SYSTEM) return;
    const sender = { targetSystem: frame.system, targetComponent: frame.component };
    send(message(common.CommandAck, { command: order.command, result: this.obey(order), ...sender }));
    if (!this.isGuided) this.rig.simulator.hold();
  }

  private get isPx4(): boolean {
    return this.kind === AUTOPILOTS.px4;
  }

  private get hasGps(): boolean {
    const { origin, fixes } = this.rig.mission;
    return !!origin && fixes?.type === 'gps' && this.kind !== AUTOPILOTS.sub;
  }

  private get isGuided(): boolean {
    return this.armed && this.mode === this.kind.guided;
  }

  /** PX4 neither enters Offboard nor stays in it without setpoints. */
  private get lacksSetpoints(): boolean {
    return this.isPx4 && this.rig.simulator.time - this.heard.setpoint > this.kind.timeout;
  }

  private obey({ command, _param1, _param2, _param3 }: common.CommandLong): common.MavResult {
    if (command === COMPONENT_ARM_DISARM) this.armed = _param1 === 1;
    else if (command === DO_SET_MODE) {
      const mode = this.isPx4 ? (_param2 << 16) | (_param3 << 24) : _param2;
      if (!(mode in this.kind.modes)) return DENIED;
      if (mode === this.kind.guided && this.lacksSetpoints) return TEMPORARILY_REJECTED;
      this.mode = mode;
    } else if (command !== SET_MESSAGE_INTERVAL && command !== REQUEST_MESSAGE) return UNSUPPORTED;
    if (command === REQUEST_MESSAGE && _param1 === standard.AutopilotVersion.MSG_ID)
      this.send(versionReport(this.isPx4));
    return ACCEPTED;
  }

  private steer(given: common.SetPositionTargetLocalNed): void {
    const { kind, rig } = this;
    const { x, y, z, vx, vy, vz, yaw, yawRate } = given;
    this.heard.setpoint = rig.simulator.time;
    if (!this.isGuided || !Number.isFinite(x + y + z + vx + vy + vz + yaw + yawRate)) return;
    const offset = subtract(this.offset, this.home);
    const isRover = kind === AUTOPILOTS.rover;
    const order = isRover
      ? readRoverTarget(given, offset, this.yaw, this.parameters.WP_SPEED)
      : readPositionTarget(given, offset);
    const response = isRover ? rig.options.response : kind.trails;
    const turnAcceleration = isRover ? RADIANS_PER_DEGREE * this.parameters.ATC_STR_ACC_MAX : undefined;
    if (order)
      rig.simulator.steer({ ...order, response, turnAcceleration, timeout: kind.timeout * (kind.overrun ?? 1) });
  }

  private report({ navigation, scan, truth, collided }: Tick, step: number): void {
    const { send, kind, rig } = this;
    const { t, position, offset, altitude } = navigation;
    const { origin, fixes, vehicle } = rig.mission;
    this.failSafe(t);
    if (step % 10 === 0) this.beat(t);
    if (step % 5 === 0) this.reportCondition();
    if (offset !== this.offset && step > 0) this.resets = (this.resets + 1) & 255;
    [this.offset, this.yaw] = [offset, navigation.yaw];
    send(message(common.DebugVect, { name: SIMULATED.truth, x: truth[0], y: truth[1], z: truth[2] }));
    if (collided) send(message(common.NamedValueInt, { name: SIMULATED.collision, value: 1 }));
    const own = { ...navigation, position: subtract(position, this.home) };
    if (this.isPx4 || fixes) send(odometryOf(own, this.resets));
    else positionAndAttitude(own).forEach((data) => send(data));
    if (step % 2 === 0 && this.hasGps)
      gpsReports(t, add(position, offset), origin!, fixes!.sigma).forEach((data) => send(data));
    else if (step % 2 === 0) send(message(common.GpsRawInt, {}));
    if (kind === AUTOPILOTS.sub) send(message(ardupilotmega.VisionPositionDelta, { confidence: 100 }), 'dvl');
    if (altitude || kind === AUTOPILOTS.sub)
      send(soundingOf(t, altitude ?? vehicle.sensor.range, vehicle.sensor.range));
    if (!scan || rig.options.ping360) return;
    for (const data of obstacleDistances({ ...scan, t: scan.t + COMPANION_AHEAD }, vehicle)) send(data, 'companion');
  }

  /** ArduSub disarms without a pilot's input. PX4 holds without setpoints, or once it has lost every ground station. */
  private failSafe(t: number): void {
    const { heard, parameters, rig } = this;
    if (t < this.pilotUntil) heard.input = heard.station = t;
    const disarms = this.armed && t - heard.input > parameters.FS_PILOT_TIMEOUT;
    const holds = this.isGuided && (this.lacksSetpoints || t - heard.station > parameters.COM_DL_LOSS_T);
    if (disarms) this.armed = false;
    if (disarms)
      this.send(message(common.StatusText, { severity: common.MavSeverity.CRITICAL, text: 'Lost manual control' }));
    if (holds) this.mode = this.kind.parked;
    if (disarms || holds) rig.simulator.hold();
  }

  private reportCondition(): void {
    this.send(estimatorReport(this.isPx4, this.hasGps));
    if (this.kind.flies) this.send(message(common.ExtendedSysState, { landedState: common.MavLandedState.IN_AIR }));
  }

  private beat(t: number): void {
    const { autopilot, type } = this.kind;
    const { battery } = this.rig;
    const baseMode = minimal.MavModeFlag.CUSTOM_MODE_ENABLED | (this.armed ? ARMED : 0);
    const state = { baseMode, customMode: this.mode, systemStatus: minimal.MavState.ACTIVE };
    this.send(message(minimal.Heartbeat, { autopilot, type, ...state, mavlinkVersion: 3 }));
    this.send(message(common.SysStatus, { batteryRemaining: battery === undefined ? -1 : Math.round(100 * battery) }));
    const station = { type: minimal.MavType.GCS, autopilot: minimal.MavAutopilot.INVALID, mavlinkVersion: 3 };
    if (t < this.pilotUntil) this.send(message(minimal.Heartbeat, station), 'pilot');
  }
}

function usualAutopilot({ vehicle, start }: Mission): keyof typeof AUTOPILOTS {
  return vehicle.profile && mediumOfProfile(vehicle.profile) === 'surface'
    ? 'rover'
    : start.position[2] > SURFACE_Z && vehicle.profile === 'drone'
      ? 'copter'
      : 'sub';
}
