// How each firmware is started, and how its pilot makes it ready for Searoom.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { common } from 'node-mavlink';
import { message } from '../../../core/link/mavlink/frames.ts';

export const HOME = { lat: 41.7775, lon: 3.033 };
const { NAV_TAKEOFF } = common.MavCmd;
/** As Blue Robotics' DVL extension sets an ArduSub up. It has no GPS. */
const WITH_DVL = {
  GPS1_TYPE: 0,
  SIM_GPS_DISABLE: 1,
  VISO_TYPE: 1,
  EK3_SRC1_POSXY: 6,
  EK3_SRC1_VELXY: 6,
  EK3_SRC1_POSZ: 1,
  EK3_SRC1_VELZ: 0,
};

/** A PX4 on visual odometry, with no GPS. */
const WITH_VISION = {
  EKF2_EV_CTRL: 11,
  EKF2_HGT_REF: 3,
  EKF2_GPS_CTRL: 0,
  EKF2_MAG_TYPE: 5,
  EKF2_EVP_NOISE: 0.03,
  SDLOG_MODE: -1,
  SIM_BAT_DRAIN: 3600,
};

/** `folder` is ArduPilot's tree, or its `build/sitl/bin`. The frame's parameters are ArduPilot's own, from that tree. */
function ardupilot(binary, model, frames, habits) {
  const first = (folder, ...paths) => paths.map((path) => join(folder, path)).find(existsSync);
  const binaryIn = (folder) => first(folder, `build/sitl/bin/${binary}`, binary);
  const defaultsIn = (folder) =>
    frames.map((frame) =>
      first(
        folder,
        ...['.', '../../..'].map((up) => `${up}/Tools/autotest/default_params/${frame}.parm`),
        `${frame}.parm`,
      ),
    );
  return {
    isIn: (folder) => !!binaryIn(folder) && defaultsIn(folder).every(Boolean),
    truth: common.SimState,
    command({ folder, work, ports, instance, heading, parameters }) {
      const own = { SERIAL1_BAUD: 921, LOG_BACKEND_TYPE: 0, ...habits.parameters, ...parameters };
      writeFileSync(
        join(work, 'own.parm'),
        Object.entries(own)
          .map((pair) => `${pair.join(' ')}\n`)
          .join(''),
      );
      const serials = [ports.station, ports.deck].map((port) => `udpclient:127.0.0.1:${port}`);
      const options = {
        ...{
          model,
          instance,
          speedup: 20,
          home: `${HOME.lat},${HOME.lon},0,${heading}`,
          defaults: [...defaultsIn(folder), join(work, 'own.parm')].join(),
        },
        ...Object.fromEntries(serials.map((device, i) => [`serial${i}`, device])),
      };
      return {
        file: binaryIn(folder),
        args: Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]),
      };
    },
    setSpeed: (deck, speed) => deck.set('SIM_SPEEDUP', speed),
    ...habits,
  };
}

export const FIRMWARES = {
  sub: ardupilot('ardusub', 'vectored', ['sub'], {
    parameters: WITH_DVL,
    hasDvl: true,
    manual: [2],
    async prepare(deck, depth) {
      const origin = { latitude: 1e7 * HOME.lat, longitude: 1e7 * HOME.lon };
      await deck.until(
        'a position',
        () => deck.hasPosition,
        () => deck.send(message(common.SetGpsGlobalOrigin, origin)),
      );
      await deck.arm(4);
      const target = message(common.SetPositionTargetLocalNed, { coordinateFrame: 1, typeMask: 0xdf8, z: -depth });
      await deck.until(
        'the dive',
        () => deck.isSteadyAt(depth),
        () => deck.send(target),
      );
      await deck.arm(16);
    },
  }),
  rover: ardupilot('ardurover', 'rover-skid', ['rover', 'rover-skid'], {
    manual: [4],
    isLevel: true,
    throttle: 0,
    prepare: (deck) => deck.until('a position', () => deck.hasPosition && deck.canArm),
  }),
  copter: ardupilot('arducopter', '+', ['copter'], {
    manual: [17],
    throttle: 0,
    async prepare(deck, height) {
      await deck.until('a position', () => deck.hasPosition);
      await deck.arm(4);
      await deck.until(
        'the take-off',
        () => deck.truth.position[2] > 0.3,
        () => deck.order(NAV_TAKEOFF, { _param7: height }),
      );
      await deck.until('the hover', () => deck.isSteadyAt(height));
      await deck.arm(17);
    },
  }),
  px4: {
    isIn: (folder) => existsSync(join(folder, 'bin', 'px4')),
    truth: common.HilStateQuaternion,
    hasVision: true,
    manual: [3],
    /** Its start-up scripts fix its ports. */
    ports: (instance) => ({ station: 14540 + instance, dials: 18570 + instance }),
    command({ folder, work, instance, speed }) {
      // The scripts take the first of this name on the PATH.
      writeFileSync(
        join(work, 'px4-rc.params'),
        Object.entries(WITH_VISION)
          .map((pair) => `param set ${pair.join(' ')}\n`)
          .join(''),
      );
      const place = { PX4_HOME_LAT: String(1e7 * HOME.lat), PX4_HOME_LON: String(1e7 * HOME.lon) };
      const model = { PX4_SIM_MODEL: 'sihsim_quadx', PX4_SIMULATOR: 'sihsim', PX4_SIM_SPEED_FACTOR: String(speed) };
      const args = ['-d', '-i', String(instance), '-w', work, join(folder, 'etc')];
      return {
        file: join(folder, 'bin', 'px4'),
        args,
        env: { ...place, ...model, PATH: `${work}:${process.env.PATH}` },
      };
    },
    /** Its scripts lengthen this time-out for a quick simulation. */
    setSpeed: (deck) => deck.set('COM_OF_LOSS_T', 1),
    async prepare(deck, height) {
      await deck.until('a position', () => deck.hasPosition);
      const target = message(common.SetPositionTargetLocalNed, {
        coordinateFrame: 1,
        typeMask: 0x9f8,
        z: -height,
        yaw: Math.PI / 2,
      });
      const climb = () => deck.send(target);
      deck.watchers.push(climb);
      await deck.arm(6, 0);
      await deck.until('the hover', () => deck.isSteadyAt(height));
      await deck.arm(3, 0);
      deck.watchers.pop();
    },
  },
};
