// All that is on a real vehicle's network but the autopilot and Searoom: a pilot's station, a range sensor and a DVL.
import { setTimeout as sleep } from 'node:timers/promises';
import { ardupilotmega, common, minimal } from 'node-mavlink';
import { Random } from '../../../core/autonomy/geometry/random.ts';
import { isArmed, modeName } from '../../../core/link/mavlink/autopilots.ts';
import { commandLong } from '../../../core/link/mavlink/channel.ts';
import { Framer, FrameSplitter, message } from '../../../core/link/mavlink/frames.ts';
import { attitudeOf } from '../../../core/link/ros/messages.ts';
import { loadWorld } from '../../../core/formats/scenery.ts';
import { toLocal } from '../../../core/mission/local-frame.ts';
import { obstacleDistances } from '../../../core/sim/mavlink-reports.ts';
import { createSensor } from '../../../core/sim/sensors.ts';
import { World } from '../../../core/sim/world.ts';
import { HOME } from './firmwares.ts';

const { SET_MESSAGE_INTERVAL, DO_SET_MODE, COMPONENT_ARM_DISARM } = common.MavCmd;
const { POS_HORIZ_REL, POS_HORIZ_ABS } = ardupilotmega.EkfStatusFlags;
/** The companion's clock is this many seconds ahead of the autopilot's. */
const COMPANION_AHEAD = 4;
/** One sigma of the DVL's velocity, m/s, and of visual odometry's position, m. */
const [DVL_NOISE, VISION_NOISE] = [0.01, 0.005];
/** Seconds on the wall clock that a step of the preparation may take. */
const PATIENCE = 30;

export class Deck {
  t = 0;
  /** Each 0.1 s: `t`, and the true `position`, `velocity`, `yaw`, `pitch` and `roll` in the mission's frame. */
  truths = [];
  /** Each is told of every step, as a rig's are. */
  watchers = [];
  sectorTurn = 0;
  lockedFrom = 0;
  texts = [];

  /** The vehicle is switched on at the mission's start. With `syncs`, the companion answers TIMESYNC. */
  constructor(socket, firmware, mission, { seed, syncs, ping360, dials }) {
    Object.assign(this, { socket, firmware, mission, syncs, ping360, port: dials });
    this.world = new World(loadWorld(mission));
    this.random = new Random(seed, 3);
    this.sensor = createSensor(mission.vehicle.sensor, this.random, mission.world.sensor_faults);
    this.parameters = new Map();
    const splitter = new FrameSplitter();
    socket.on(
      'message',
      (bytes, { port }) => ((this.port = port), splitter.push(bytes).forEach((frame) => this.hear(frame))),
    );
    this.framers = { pilot: new Framer(255, 190), dvl: new Framer(255, 0) };
  }

  get truth() {
    return this.truths.at(-1);
  }

  send(data, from = 'pilot') {
    if (from === 'pilot') Object.assign(data, { targetSystem: this.system, targetComponent: 1 });
    if (this.port) this.socket.send(this.framers[from].write(data), this.port, '127.0.0.1');
  }

  order(command, parameters) {
    this.send(Object.assign(commandLong(command, []), parameters));
  }

  setMode([mode, subMode = 0]) {
    this.order(DO_SET_MODE, { _param1: 1, _param2: mode, _param3: subMode });
  }

  async until(what, isDone, meanwhile) {
    for (const end = Date.now() + 1000 * PATIENCE; !isDone(); await sleep(50)) {
      if (Date.now() > end) throw new Error(`SITL did not get as far as ${what}: ${this.texts.slice(-5).join('; ')}`);
      meanwhile?.();
    }
  }

  async connect() {
    await this.until(
      'a heartbeat',
      () => this.heartbeat,
      () => this.beat(),
    );
    const streams = [
      [common.Attitude, 40],
      [this.firmware.truth, 40],
      [ardupilotmega.EkfStatusReport, 2],
      [common.EstimatorStatus, 2],
      [common.SysStatus, 2],
    ];
    const ask = () =>
      streams.forEach(([{ MSG_ID }, rate]) =>
        this.order(SET_MESSAGE_INTERVAL, { _param1: MSG_ID, _param2: 1e6 / rate }),
      );
    await this.until('its truth', () => this.truth && this.hasPosition !== undefined, ask);
  }

  set(paramId, paramValue) {
    const order = message(common.ParamSet, { paramId, paramValue, paramType: common.MavParamType.REAL32 });
    return this.until(
      paramId,
      () => this.parameters.get(paramId) === Math.fround(paramValue),
      () => this.send(order),
    );
  }

  async arm(...mode) {
    const custom = mode.length > 1 ? (mode[0] << 16) | (mode[1] << 24) : mode[0];
    await this.until(
      'arming',
      () => isArmed(this.heartbeat) && this.heartbeat.customMode === custom,
      () => {
        this.setMode(mode);
        if (!isArmed(this.heartbeat)) this.order(COMPONENT_ARM_DISARM, { _param1: 1 });
      },
    );
  }

  isSteadyAt(z) {
    return this.truths
      .slice(-20)
      .every(({ position, velocity }) => Math.abs(position[2] - z) < 0.6 && Math.hypot(...velocity) < 0.15);
  }

  loseLock(seconds) {
    this.lockedFrom = this.t + seconds;
  }

  beat() {
    this.send(message(minimal.Heartbeat, { type: minimal.MavType.GCS, autopilot: minimal.MavAutopilot.INVALID }));
  }

  hear(frame) {
    const sync = frame.as(common.TimeSync);
    const tc1 = BigInt(Math.round(1e9 * (this.t + COMPANION_AHEAD)));
    if (sync?.tc1 === 0n && this.syncs && this.system)
      this.send(message(common.TimeSync, { tc1, ts1: sync.ts1 }), 'companion');
    if (frame.component !== 1) return;
    this.system = frame.system;
    this.framers.companion ??= new Framer(frame.system, 196);
    this.heartbeat = frame.as(minimal.Heartbeat) ?? this.heartbeat;
    this.t = (frame.as(common.Attitude)?.timeBootMs ?? 1000 * this.t) / 1000;
    const [text, parameter, status] = [common.StatusText, common.ParamValue, common.SysStatus].map((kind) =>
      frame.as(kind),
    );
    if (text) this.texts.push(text.text);
    if (parameter) this.parameters.set(parameter.paramId, parameter.paramValue);
    if (status) this.canArm = !!(status.onboardControlSensorsHealth & common.MavSysStatusSensor.PREARM_CHECK);
    const flags = (frame.as(ardupilotmega.EkfStatusReport) ?? frame.as(common.EstimatorStatus))?.flags;
    if (flags !== undefined)
      this.hasPosition = !!(flags & (this.firmware.hasDvl || this.firmware.hasVision ? POS_HORIZ_REL : POS_HORIZ_ABS));
    const truth = frame.as(this.firmware.truth);
    if (truth && this.firmware.hasVision) this.send(this.visionOf(this.inMission(truth)), 'companion');
    if (truth && this.t > (this.due ?? 0) - 0.005) this.step(this.inMission(truth));
  }

  inMission(truth) {
    const [w, x, y, z] = truth.attitudeQuaternion ?? [truth.q1, truth.q2, truth.q3, truth.q4];
    const { yaw, pitch, roll } = attitudeOf({ w, x, y, z });
    const [east, north] = toLocal(
      { lat: (truth.latInt ?? truth.lat) / 1e7, lon: (truth.lonInt ?? truth.lon) / 1e7 },
      HOME,
    );
    const [scale, { position: start }] = [truth.latInt === undefined ? 1e-3 : 1, this.mission.start];
    this.ground ??= this.firmware.hasDvl ? 0 : scale * truth.alt;
    const height = this.firmware.isLevel ? start[2] : scale * truth.alt - this.ground;
    const velocity =
      truth.latInt === undefined ? [truth.vy / 100, truth.vx / 100, -truth.vz / 100] : [truth.ve, truth.vn, -truth.vd];
    const mode = this.heartbeat && modeName(this.heartbeat);
    return {
      t: this.t,
      position: [start[0] + east, start[1] + north, height],
      velocity,
      yaw: Math.PI / 2 - yaw,
      pitch: -pitch,
      roll,
      mode,
    };
  }

  step(truth) {
    const [last = truth, { vehicle }] = [this.truth, this.mission];
    this.due = Math.max((this.due ?? 0) + 0.1, this.t + 0.05);
    if (this.truths.push(truth) % 10 === 0) this.beat();
    if (!this.heartbeat) return;
    this.send(message(common.ManualControl, { target: this.system, z: this.firmware.throttle ?? 500 }));
    if (this.firmware.hasDvl && truth.t >= this.lockedFrom && truth.t > last.t)
      this.send(this.deltaOf(last, truth), 'dvl');
    const points = this.isSensing && this.sensor(this.world, truth, this.sectorTurn);
    const scan = points ? { t: truth.t + COMPANION_AHEAD, points } : undefined;
    for (const watch of this.watchers) watch({ scan, truth });
    if (scan && !this.ping360) for (const data of obstacleDistances(scan, vehicle)) this.send(data, 'companion');
  }

  /** North, east and down of the start. */
  visionOf({ position, yaw, pitch, roll }) {
    const [east, north] = this.mission.start.position;
    const [x, y, z] = [position[1] - north, position[0] - east, -position[2]].map(
      (part) => part + VISION_NOISE * this.random.normal(),
    );
    const usec = BigInt(Math.round(1e6 * (this.t + COMPANION_AHEAD)));
    return message(common.VisionPositionEstimate, {
      usec,
      x,
      y,
      z,
      roll,
      pitch,
      yaw: Math.PI / 2 - yaw,
      covariance: Array(21).fill(NaN),
    });
  }

  /** Forward, right and down. */
  deltaOf(last, { t, yaw, velocity: [east, north, up] }) {
    const seconds = t - last.t;
    const body = [east * Math.cos(yaw) + north * Math.sin(yaw), east * Math.sin(yaw) - north * Math.cos(yaw), -up];
    const positionDelta = body.map((speed) => (speed + DVL_NOISE * this.random.normal()) * seconds);
    const angleDelta = [0, 0, -Math.asin(Math.sin(yaw - last.yaw))];
    return message(ardupilotmega.VisionPositionDelta, {
      timeDeltaUsec: BigInt(Math.round(1e6 * seconds)),
      positionDelta,
      angleDelta,
      confidence: 97,
    });
  }
}
