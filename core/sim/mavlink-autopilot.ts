import { common, minimal, type MavLinkData } from 'node-mavlink';
import { subtract, type Vec3 } from '../autonomy/geometry/vector.ts';
import { ARMED, AUTOPILOTS, IGNORE, type Autopilot } from '../link/mavlink/autopilots.ts';
import { message, type Frame } from '../link/mavlink/frames.ts';
import { SIMULATED } from '../link/mavlink/telemetry.ts';
import { swapNed, swapYaw } from '../link/ned.ts';
import { mediumOfProfile } from '../mission/medium.ts';
import type { Mission } from '../mission/schema.ts';
import { SURFACE_Z } from '../mission/task-of.ts';
import { estimatorReport, obstacleDistances, odometryOf, positionAndAttitude, soundingOf } from './mavlink-reports.ts';
import type { Rig } from './rig.ts';
import type { Tick } from './simulator.ts';

export const SYSTEM = 1;
/** Sends as the autopilot, or as the companion computer that has the range sensor. */
type Send = (data: MavLinkData, from?: 'companion') => void;
const { DO_SET_MODE, COMPONENT_ARM_DISARM, SET_MESSAGE_INTERVAL, REQUEST_MESSAGE } = common.MavCmd;
const { ACCEPTED, TEMPORARILY_REJECTED, DENIED, UNSUPPORTED } = common.MavResult;

/** The simulated vehicle's side of MAVLink. It starts disarmed and never lands. It heeds setpoints when armed and guided. */
export class MavlinkAutopilot {
  private readonly rig: Rig;
  private readonly kind: Autopilot;
  private readonly send: Send;
  private mode: number;
  private armed = false;
  private setpointAt = -Infinity;
  private offset: Vec3 = [0, 0, 0];
  private resets = 0;

  constructor(rig: Rig, name: keyof typeof AUTOPILOTS | undefined, send: Send) {
    this.rig = rig;
    this.kind = AUTOPILOTS[name ?? usualAutopilot(rig.mission)];
    this.send = send;
    this.mode = this.kind.parked;
    rig.watchers.push((tick, step) => this.report(tick, step));
  }

  hear(frame: Frame): void {
    this.rig.start();
    const sync = frame.as(common.TimeSync);
    if (sync?.tc1 === 0n)
      this.send(
        message(common.TimeSync, { tc1: BigInt(Math.round(1e9 * this.rig.simulator.time) + 1), ts1: sync.ts1 }),
      );
    const setpoint = frame.as(common.SetPositionTargetLocalNed);
    if (setpoint?.targetSystem === SYSTEM && setpoint.coordinateFrame === common.MavFrame.LOCAL_NED)
      this.steer(setpoint);
    const order = frame.as(common.CommandLong);
    if (order?.targetSystem !== SYSTEM) return;
    const sender = { targetSystem: frame.system, targetComponent: frame.component };
    this.send(message(common.CommandAck, { command: order.command, result: this.obey(order), ...sender }));
    if (!this.isGuided) this.rig.simulator.hold();
  }

  private get isGuided(): boolean {
    return this.armed && this.mode === this.kind.guided;
  }

  /** PX4 neither enters Offboard nor stays in it without setpoints. */
  private get lacksSetpoints(): boolean {
    return this.kind === AUTOPILOTS.px4 && this.rig.simulator.time - this.setpointAt > this.kind.timeout;
  }

  private obey({ command, _param1, _param2, _param3 }: common.CommandLong): common.MavResult {
    if (command === COMPONENT_ARM_DISARM) this.armed = _param1 === 1;
    else if (command === DO_SET_MODE) {
      const mode = this.kind === AUTOPILOTS.px4 ? (_param2 << 16) | (_param3 << 24) : _param2;
      if (!(mode in this.kind.modes)) return DENIED;
      if (mode === this.kind.guided && this.lacksSetpoints) return TEMPORARILY_REJECTED;
      this.mode = mode;
    } else if (command !== SET_MESSAGE_INTERVAL && command !== REQUEST_MESSAGE) return UNSUPPORTED;
    return ACCEPTED;
  }

  private steer({ typeMask, x, y, z, vx, vy, vz, yaw }: common.SetPositionTargetLocalNed): void {
    const { simulator } = this.rig;
    const uses = (part: keyof typeof IGNORE): boolean => (typeMask & IGNORE[part]) === 0;
    this.setpointAt = simulator.time;
    if (!this.isGuided || !Number.isFinite(x + y + z + vx + vy + vz + yaw)) return;
    simulator.steer({
      position: uses('position') ? subtract(swapNed([x, y, z]), this.offset) : undefined,
      velocity: uses('velocity') ? swapNed([vx, vy, vz]) : [0, 0, 0],
      yaw: uses('yaw') ? swapYaw(yaw) : undefined,
      timeout: this.kind.timeout * (this.kind.overrun ?? 1),
    });
  }

  private report({ navigation, scan, truth, collided }: Tick, step: number): void {
    const { send, kind, rig } = this;
    if (this.isGuided && this.lacksSetpoints) this.mode = kind.parked;
    if (step % 10 === 0) this.beat();
    if (step % 5 === 0) this.reportCondition();
    if (navigation.offset !== this.offset && step > 0) this.resets = (this.resets + 1) & 255;
    this.offset = navigation.offset;
    send(message(common.DebugVect, { name: SIMULATED.truth, x: truth[0], y: truth[1], z: truth[2] }));
    if (collided) send(message(common.NamedValueInt, { name: SIMULATED.collision, value: 1 }));
    if (kind === AUTOPILOTS.px4 || rig.mission.fixes) send(odometryOf(navigation, this.resets));
    else positionAndAttitude(navigation).forEach((data) => send(data));
    if (navigation.altitude) send(soundingOf(navigation.t, navigation.altitude, rig.mission.vehicle.sensor.range));
    const from = kind === AUTOPILOTS.px4 ? 'companion' : undefined;
    if (scan && !rig.options.ping360) obstacleDistances(scan, rig.mission.vehicle).forEach((data) => send(data, from));
  }

  private reportCondition(): void {
    this.send(estimatorReport(this.kind === AUTOPILOTS.px4));
    if (this.kind.flies) this.send(message(common.ExtendedSysState, { landedState: common.MavLandedState.IN_AIR }));
  }

  private beat(): void {
    const { autopilot, type } = this.kind;
    const { battery } = this.rig;
    const baseMode = minimal.MavModeFlag.CUSTOM_MODE_ENABLED | (this.armed ? ARMED : 0);
    const state = { baseMode, customMode: this.mode, systemStatus: minimal.MavState.ACTIVE };
    this.send(message(minimal.Heartbeat, { autopilot, type, ...state, mavlinkVersion: 3 }));
    this.send(message(common.SysStatus, { batteryRemaining: battery === undefined ? -1 : Math.round(100 * battery) }));
  }
}

function usualAutopilot({ vehicle, start }: Mission): keyof typeof AUTOPILOTS {
  return vehicle.profile && mediumOfProfile(vehicle.profile) === 'surface'
    ? 'rover'
    : start.position[2] > SURFACE_Z && vehicle.profile === 'drone'
      ? 'copter'
      : 'sub';
}
