import { common, minimal } from 'node-mavlink';
import { rotate } from '../../autonomy/geometry/pose.ts';
import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { shortReach } from '../beams.ts';
import type { Report } from '../continuity.ts';
import { knownCovariance } from '../covariance.ts';
import type { Intake } from '../intake.ts';
import type { Ranges } from '../waiting-scans.ts';
import { swapCovariance, swapNed, swapYaw } from '../ned.ts';
import { attitudeOf } from '../ros/messages.ts';
import { isArmed, modeName } from './autopilots.ts';
import type { Frame } from './frames.ts';
import { isSector, ProximitySectors } from './proximity.ts';
import { RangefinderPlaces } from './rangefinder-places.ts';
import { readDistanceSensor, readObstacleDistance } from './ranges.ts';

/** The names under which the simulator sends its DEBUG_VECT and NAMED_VALUE_INT. */
export const SIMULATED = { truth: 'sim_truth', collision: 'sim_hit' } as const;
/** Seconds for which an attitude, a covariance or ODOMETRY's precedence holds. */
const FRESH = 1;
/** A range stamped further than this from the navigation, s, is on another clock, such as a companion computer's. */
const SAME_CLOCK = 30;

const COARSE_SECTORS =
  'Ranges come as sectors of 45°. On their own they close gaps of several metres, which OBSTACLE_DISTANCE would show.';

/** Feeds one system's messages, from a link or a log, to an intake. */
export class Telemetry {
  readonly sectors: ProximitySectors;
  /** Only ArduPilot's DISTANCE_SENSOR may stand for a sector. Each heartbeat sets this. */
  isArduPilot = false;
  /** Why the sweeping sensor's silence cannot be used, if so. */
  shortReach: string | undefined;
  private readonly intake: Intake;
  private readonly sensor: SensorView;
  private readonly places = new RangefinderPlaces();
  private attitude: common.Attitude | undefined;
  private covariance: { stamp: number; pose: number[] | undefined } | undefined;
  private hasSectors = false;
  private odometryAt = -Infinity;

  constructor(intake: Intake, sensor: SensorView) {
    this.intake = intake;
    this.sensor = sensor;
    this.sectors = new ProximitySectors(sensor, (stamp, ranges, wall) => this.sense(stamp, ranges, wall));
  }

  /** `wall` is when it arrived. Only the autopilot's own component may say where the vehicle is. */
  read(frame: Frame, isAutopilot: boolean, wall: number): void {
    const { intake } = this;
    this.readRanges(frame, isAutopilot, wall);
    const note = frame.as(common.StatusText);
    if (note && note.severity <= common.MavSeverity.WARNING) intake.listener?.warn(`Vehicle: ${note.text}`, true);
    else if (note) intake.listener?.inform?.(`Vehicle: ${note.text}`, true);
    if (!isAutopilot) return;
    this.readState(frame);
    const report = this.reportOf(frame);
    const numbers = report && [...report.position, ...report.velocity, report.yaw, report.pitch, report.roll];
    if (numbers?.every((value) => Math.abs(value) < 1e7)) intake.report(report!, wall);
  }

  private readRanges(frame: Frame, isAutopilot: boolean, wall: number): void {
    const { sensor, sectors } = this;
    const [scan, beam] = [frame.as(common.ObstacleDistance), frame.as(common.DistanceSensor)];
    const sector = beam && isAutopilot && this.isArduPilot && isSector(beam) ? beam : undefined;
    const sweep = scan ?? sector;
    if (sweep) this.shortReach = shortReach(sweep.maxDistance / 100, sensor.range);
    if (sweep && this.shortReach) this.intake.onShortReach(this.shortReach);
    if (sector && !this.hasSectors) this.intake.listener?.inform?.(COARSE_SECTORS);
    this.hasSectors ||= !!sector;
    if (sector) return sectors.add(sector, wall);
    if (isAutopilot) sectors.flush();
    const place = beam && isAutopilot ? this.places.of(beam.id) : undefined;
    if (beam) this.sense(beam.timeBootMs / 1000, readDistanceSensor(beam, sensor, place), wall);
    if (!scan) return;
    const ranges = readObstacleDistance(scan, sensor);
    sectors.noteFiner(ranges, wall);
    this.sense(Number(scan.timeUsec) / 1e6, ranges, wall);
  }

  private readState(frame: Frame): void {
    const { intake } = this;
    this.attitude = frame.as(common.Attitude) ?? this.attitude;
    const heartbeat = frame.as(minimal.Heartbeat);
    if (heartbeat) intake.status({ mode: modeName(heartbeat), armed: isArmed(heartbeat) });
    if (heartbeat) this.isArduPilot = heartbeat.autopilot === minimal.MavAutopilot.ARDUPILOTMEGA;
    const parameter = frame.as(common.ParamValue);
    if (parameter) this.places.read(parameter);
    const cells = frame.as(common.BatteryStatus);
    const battery = (frame.as(common.SysStatus) ?? (cells?.id === 0 ? cells : undefined))?.batteryRemaining ?? -1;
    if (battery >= 0) intake.status({ battery });
    const spread = frame.as(common.LocalPositionNedCov);
    if (spread) this.covariance = { stamp: Number(spread.timeUsec) / 1e6, pose: poseCovariance(spread.covariance, 9) };
    const truth = frame.as(common.DebugVect);
    if (truth?.name === SIMULATED.truth) intake.truth = [truth.x, truth.y, truth.z];
    if (frame.as(common.NamedValueInt)?.name === SIMULATED.collision) intake.listener?.collided();
  }

  private reportOf(frame: Frame): Report | undefined {
    const odometry = frame.as(common.Odometry);
    if (odometry?.frameId === common.MavFrame.LOCAL_NED) {
      this.odometryAt = Number(odometry.timeUsec) / 1e6;
      return readOdometry(odometry, this.odometryAt);
    }
    const place = frame.as(common.LocalPositionNed);
    const { attitude, covariance } = this;
    if (!place || !attitude) return undefined;
    const stamp = place.timeBootMs / 1000;
    const age = stamp - attitude.timeBootMs / 1000;
    if (Math.abs(stamp - this.odometryAt) < FRESH || Math.abs(age) > FRESH) return undefined;
    return {
      stamp,
      position: swapNed([place.x, place.y, place.z]),
      velocity: swapNed([place.vx, place.vy, place.vz]),
      yaw: swapYaw(attitude.yaw + attitude.yawspeed * age),
      pitch: attitude.pitch,
      roll: attitude.roll,
      covariance: covariance && Math.abs(stamp - covariance.stamp) < 2 * FRESH ? covariance.pose : undefined,
    };
  }

  private sense(stamp: number, ranges: Ranges | undefined, wall: number): void {
    const { intake } = this;
    if (!ranges || !intake.latest) return;
    const arrival = intake.epoch + intake.clock.at(wall);
    intake.ranges(Math.abs(stamp - arrival) < SAME_CLOCK ? stamp : arrival, ranges);
  }
}

function readOdometry(odometry: common.Odometry, stamp: number): Report {
  const [w, x, y, z] = odometry.q;
  const attitude = attitudeOf({ w, x, y, z });
  const given: Vec3 = [odometry.vx, odometry.vy, odometry.vz];
  const inBody = odometry.childFrameId !== common.MavFrame.LOCAL_NED;
  return {
    stamp,
    position: swapNed([odometry.x, odometry.y, odometry.z]),
    velocity: swapNed(inBody ? ([...rotate(given, attitude)] as Vec3) : given),
    yaw: swapYaw(attitude.yaw),
    pitch: -attitude.pitch,
    roll: attitude.roll,
    covariance: poseCovariance(odometry.poseCovariance, 6),
    resets: odometry.resetCounter,
  };
}

/** From the upper triangle of a matrix of this `size`. In the 9x9 one, only position concerns the pose. */
function poseCovariance(triangle: number[], size: 6 | 9): number[] | undefined {
  const pose = Array.from({ length: 36 }, (_, at) => {
    const [row, column] = [Math.floor(at / 6), at % 6].sort();
    const value = size === 9 && column > 2 ? 0 : triangle[row * size - (row * (row - 1)) / 2 + column - row];
    // PX4 knows only the diagonal, and sends NaN for the rest.
    return row === column && row < 3 ? value : value || 0;
  });
  return knownCovariance(swapCovariance(pose));
}
