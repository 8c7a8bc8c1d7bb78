import { ardupilotmega, common, type MavLinkData } from 'node-mavlink';
import { add, norm, RADIANS_PER_DEGREE, type Vec3 } from '../autonomy/geometry/vector.ts';
import type { Navigation } from '../autonomy/estimation/navigation.ts';
import type { Scan } from '../autonomy/mapping/scan.ts';
import { message } from '../link/mavlink/frames.ts';
import { DOWNWARD, UNKNOWN_DISTANCE } from '../link/mavlink/ranges.ts';
import { swapCovariance, swapNed, swapYaw } from '../link/ned.ts';
import { quaternionOf } from '../link/ros/messages.ts';
import { toGeographic, type Geographic } from '../mission/local-frame.ts';
import type { Vehicle } from '../mission/profiles.ts';

const BINS = 72;
const microseconds = (t: number): bigint => BigInt(Math.round(t * 1e6));

/** As ArduPilot reports itself: with no covariance. */
export function positionAndAttitude({ t, position, velocity, yaw, pitch, roll }: Navigation): MavLinkData[] {
  const timeBootMs = Math.round(1000 * t);
  const [[x, y, z], [vx, vy, vz]] = [swapNed(position), swapNed(velocity)];
  return [
    message(common.Attitude, { timeBootMs, yaw: swapYaw(yaw), pitch, roll }),
    message(common.LocalPositionNed, { timeBootMs, x, y, z, vx, vy, vz }),
  ];
}

export function odometryOf(navigation: Navigation, resetCounter: number): MavLinkData {
  const { t, position, offset, velocity, yaw, pitch, roll, covariance } = navigation;
  const [[x, y, z], [vx, vy, vz]] = [swapNed(add(position, offset)), swapNed(velocity)];
  const turn = quaternionOf({ yaw: swapYaw(yaw), pitch: -pitch, roll });
  const frames = { frameId: common.MavFrame.LOCAL_NED, childFrameId: common.MavFrame.LOCAL_NED };
  const poseCovariance = swapCovariance(covariance).filter((_, at) => at % 6 >= Math.floor(at / 6));
  const q = [turn.w, turn.x, turn.y, turn.z];
  return message(common.Odometry, {
    timeUsec: microseconds(t),
    ...frames,
    x,
    y,
    z,
    q,
    vx,
    vy,
    vz,
    poseCovariance,
    resetCounter,
  });
}

/** Without GPS, an estimator has all but a place on the globe, as with a DVL or optical flow. */
export function estimatorReport(isPx4: boolean, hasGps: boolean): MavLinkData {
  const { ATTITUDE, VELOCITY_HORIZ, VELOCITY_VERT, POS_HORIZ_REL, POS_HORIZ_ABS, POS_VERT_ABS } =
    ardupilotmega.EkfStatusFlags;
  const flags: number =
    ATTITUDE | VELOCITY_HORIZ | VELOCITY_VERT | POS_HORIZ_REL | POS_VERT_ABS | (hasGps ? POS_HORIZ_ABS : 0);
  return isPx4 ? message(common.EstimatorStatus, { flags }) : message(ardupilotmega.EkfStatusReport, { flags });
}

/** `position` is in the mission's frame, whose `origin` is on Earth, and is good to `sigma` metres. */
export function gpsReports(t: number, [x, y]: Vec3, origin: Geographic, sigma: number): MavLinkData[] {
  const { lat, lon } = toGeographic([x, y], origin);
  const place = { lat: Math.round(1e7 * lat), lon: Math.round(1e7 * lon) };
  const fixType = common.GpsFixType.GPS_FIX_TYPE_3D_FIX;
  return [
    message(common.GpsRawInt, { timeUsec: microseconds(t), ...place, fixType, hAcc: Math.round(1000 * sigma) }),
    message(common.GlobalPositionInt, { timeBootMs: Math.round(1000 * t), ...place }),
  ];
}

export function soundingOf(t: number, altitude: number, range: number): MavLinkData {
  const [currentDistance, maxDistance] = [altitude, range].map((metres) =>
    Math.min(UNKNOWN_DISTANCE, Math.round(100 * metres)),
  );
  return message(common.DistanceSensor, {
    timeBootMs: Math.round(1000 * t),
    currentDistance,
    maxDistance,
    orientation: DOWNWARD,
  });
}

/** Each bin holds the nearest echo at the body's height, or in the rows nearest to level. Bins that no beam crossed say nothing. */
export function obstacleDistances({ t, points }: Scan, { sensor, radius }: Vehicle): MavLinkData[] {
  const width = sensor.type === 'scanning-sonar' ? sensor.sector / Math.round(sensor.sector / sensor.spacing) : 5;
  const maxDistance = Math.min(UNKNOWN_DISTANCE - 2, Math.round(100 * sensor.range));
  const levelSlope = Math.tan((0.55 * sensor.vertical_field * RADIANS_PER_DEGREE) / sensor.beams);
  const pages = new Map<number, number[]>();
  for (let i = 0; i < points.length; i += 3) {
    const [x, y, z] = points.subarray(i, i + 3);
    const bin = Math.round((sensor.sector / 2 - Math.atan2(y, x) / RADIANS_PER_DEGREE) / width);
    const page = Math.floor(bin / BINS);
    const bins = pages.get(page) ?? new Array<number>(BINS).fill(UNKNOWN_DISTANCE);
    const isEcho = norm(x, y, z) < sensor.range && Math.abs(z) <= Math.max(radius, levelSlope * Math.hypot(x, y));
    bins[bin % BINS] = Math.min(bins[bin % BINS], isEcho ? Math.floor(100 * Math.hypot(x, y)) : maxDistance + 1);
    pages.set(page, bins);
  }
  const shared = { timeUsec: microseconds(t), frame: common.MavFrame.BODY_FRD, incrementF: width, maxDistance };
  return [...pages].map(([page, distances]) =>
    message(common.ObstacleDistance, { ...shared, distances, angleOffset: page * BINS * width - sensor.sector / 2 }),
  );
}
