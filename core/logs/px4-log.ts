import { common, minimal } from 'node-mavlink';
import { counted } from '../formats/account.ts';
import { AUTOPILOTS } from '../link/mavlink/autopilots.ts';
import { attitudeOf } from '../link/ros/messages.ts';
import { openAutopilotLog, type FrameSource } from './autopilot-log.ts';
import type { Log, LogOptions } from './log.ts';
import { MavlinkTranslator, signalQualityOf } from './mavlink-translator.ts';
import { Tally } from './tally.ts';
import { readUlog } from './ulog.ts';

type Fields = Record<string, number> & { q?: number[]; distances?: number[] };

/** By vehicle_status's nav_state. */
// prettier-ignore
const MODES: Record<number, string> = {
  0: 'MANUAL', 1: 'ALTITUDE', 2: 'POSITION', 3: 'MISSION', 4: 'HOLD', 5: 'RETURN', 10: 'ACRO', 14: 'OFFBOARD',
  15: 'STABILIZED', 17: 'TAKEOFF', 18: 'LAND',
};
const ARMED = 2;

/** A PX4 `.ulg` log. */
export async function openPx4Log(file: string, options: LogOptions): Promise<Log> {
  let [tally, topics] = [new Tally(), [] as string[]];
  const source: FrameSource = async (reading, use) => {
    const translator = new MavlinkTranslator(minimal.MavAutopilot.PX4, use);
    const teller = new Px4Teller(translator);
    [tally, topics] = [new Tally(), Object.keys(teller.readers)];
    await readUlog(file, reading, {
      text: (text, level) => translator.text(text, level),
      data(topic, instance, decode) {
        const isWanted = topics.includes(topic) && (instance === 0 || topic === 'distance_sensor');
        tally.add(isWanted || instance === 0 ? topic : `${topic} ${instance}`);
        const fields = isWanted && decode();
        if (!fields) return;
        translator.time = Number(fields.timestamp) / 1e6;
        teller.readers[topic](fields as Fields);
      },
    });
    const warn = (text: string): void => reading.warn?.(`${file}: ${text}`);
    if (translator.damaged > 0) warn(`left out ${counted(translator.damaged, 'message')} with impossible numbers`);
    if (teller.doubted > 0)
      warn(
        `the estimator did not trust its own x and y in ${counted(teller.doubted, 'position')}, which are shown all the same`,
      );
  };
  const needs = (): string =>
    `vehicle_local_position or vehicle_global_position is needed. It has ${tally.describe(undefined, 40) || 'no messages'}`;
  const log = await openAutopilotLog(file, source, options, needs);
  tally.tell(file, topics, options);
  return log;
}

/** Translates uORB's topics. An attitude is told only with a position, since it comes several times as often. */
class Px4Teller {
  doubted = 0;
  readonly readers: Record<string, (fields: Fields) => void>;
  private attitude: { time: number; q: number[] } | undefined;
  private origin = '';

  constructor(translator: MavlinkTranslator) {
    const tellAttitude = (heading: number | undefined): void => {
      const [w, x, y, z] = this.attitude && Math.abs(this.attitude.time - translator.time) < 1 ? this.attitude.q : [];
      const { yaw, pitch, roll } = attitudeOf({ w, x, y, z });
      if (w !== undefined) translator.send(common.Attitude, { yaw, pitch: -pitch, roll });
      else if (heading !== undefined) translator.send(common.Attitude, { yaw: heading });
    };
    this.readers = {
      vehicle_attitude: ({ q }) => (this.attitude = Array.isArray(q) ? { time: translator.time, q } : undefined),
      vehicle_local_position: ({
        x,
        y,
        z,
        vx,
        vy,
        vz,
        heading,
        yaw,
        ref_lat,
        ref_lon,
        ref_alt,
        xy_global,
        xy_valid,
      }) => {
        const origin = [ref_lat, ref_lon].join();
        if (xy_global && origin !== this.origin) translator.origin({ lat: ref_lat, lon: ref_lon }, ref_alt || 0);
        if (xy_global) this.origin = origin;
        const isDoubted = xy_valid !== undefined && !xy_valid;
        if (isDoubted && translator.hasFix) return;
        this.doubted += +isDoubted;
        tellAttitude(heading ?? yaw);
        translator.send(common.LocalPositionNed, { x, y, z, vx, vy, vz });
      },
      vehicle_global_position({ lat, lon, alt, yaw }) {
        tellAttitude(yaw);
        translator.fix({ lat, lon }, alt);
      },
      vehicle_status({ nav_state, arming_state, system_type = 0 }) {
        const mode = Object.entries(AUTOPILOTS.px4.modes).find(([, name]) => name === MODES[nav_state])?.[0];
        translator.heartbeat({
          type: system_type,
          customMode: Number(mode ?? nav_state),
          armed: arming_state === ARMED,
        });
      },
      vehicle_gps_position: ({ time_utc_usec }) => translator.date(Number(time_utc_usec) / 1e6),
      battery_status: ({ remaining, connected }) => connected && translator.battery(100 * remaining),
      distance_sensor({
        current_distance,
        min_distance,
        max_distance,
        orientation,
        h_fov = 0,
        v_fov = 0,
        q,
        signal_quality,
      }) {
        const [currentDistance, minDistance, maxDistance] = [current_distance, min_distance, max_distance].map(
          (metres) => Math.min(65535, Math.round(100 * metres)),
        );
        const beam = { horizontalFov: h_fov, verticalFov: v_fov, quaternion: q ?? [0, 0, 0, 0], orientation };
        const signalQuality = signalQualityOf(signal_quality);
        translator.send(common.DistanceSensor, { currentDistance, minDistance, maxDistance, signalQuality, ...beam });
      },
      obstacle_distance({ distances, increment, min_distance, max_distance, angle_offset = 0, frame = 0 }) {
        const fan = { distances, incrementF: increment, angleOffset: angle_offset, frame };
        const timeUsec = BigInt(Math.round(1e6 * translator.time));
        translator.send(common.ObstacleDistance, {
          timeUsec,
          minDistance: min_distance,
          maxDistance: max_distance,
          ...fan,
        });
      },
    };
  }
}
