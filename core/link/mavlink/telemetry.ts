import { common, minimal } from 'node-mavlink';
import { rotate } from '../../autonomy/geometry/pose.ts';
import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import type { SensorView } from '../../autonomy/mapping/scan.ts';
import { shortReach } from '../beams.ts';
import { BlankBeams } from '../blank-beams.ts';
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
import { coveredBins, readDistanceSensor, readObstacleDistance, UNKNOWN_DISTANCE } from './ranges.ts';
import { SenderClock } from './sender-clock.ts';

/** The names under which the simulator sends its DEBUG_VECT and NAMED_VALUE_INT. */
export const SIMULATED = { truth: 'sim_truth', collision: 'sim_hit' } as const;
/** Seconds for which an attitude, a covariance or ODOMETRY's precedence holds. */
const FRESH = 1;
/** Answers to this many of our TIMESYNCs are kept, to be paired. */
const SYNCS_KEPT = 20;

const BLANK_BINS =
  'bins of OBSTACLE_DISTANCE are 65535, which shows no space to be free. If that is how the companion reports a bin that met nothing, add no_return=free to the link';
const COARSE_SECTORS =
  'Ranges come as sectors of 45°. On their own they close gaps of several metres, which OBSTACLE_DISTANCE would show.';

/** Feeds one system's messages, from a link or a log, to an intake. */
export class Telemetry {
  readonly sectors: ProximitySectors;
  /** Only ArduPilot's DISTANCE_SENSOR may stand for a sector. Each heartbeat sets this. */
  isArduPilot = false;
  /** Reports are dropped until it is known where their frame lies. */
  isPlaced = true;
  /** Why the sweeping sensor's silence cannot be used, if so. */
  shortReach: string | undefined;
  private readonly intake: Intake;
  private readonly sensor: SensorView;
  private readonly places = new RangefinderPlaces();
  private readonly blanks = new BlankBeams();
  /** When each bin of OBSTACLE_DISTANCE last said something. */
  private readonly filledAt: number[] = [];
  private readonly noReturn: 'free' | 'unknown' | undefined;
  /** By component. */
  private readonly clocks = new Map<number, SenderClock>();
  /** For each TIMESYNC that was sent, the time that the autopilot gave, and those of the other components. */
  private readonly syncs = new Map<bigint, { own?: number; others: [SenderClock, number][] }>();
  private hasToldOfClock = false;
  private attitude: common.Attitude | undefined;
  private covariance: { stamp: number; pose: number[] | undefined } | undefined;
  private hasSectors = false;
  private odometryAt = -Infinity;

  /** `noReturn` is what a link takes a bin to mean that lies in the sensor's sector, and says nothing. A log has no choice. */
  constructor(intake: Intake, sensor: SensorView, noReturn?: 'free' | 'unknown') {
    this.noReturn = noReturn;
    this.intake = intake;
    this.sensor = sensor;
    this.sectors = new ProximitySectors(sensor, (stamp, ranges) => intake.latest && intake.ranges(stamp, ranges));
  }

  get rangesFault(): string | undefined {
    return this.blanks.isSuspect ? BLANK_BINS : undefined;
  }

  /** `wall` is when it arrived. Only the autopilot's own component may say where the vehicle is. */
  read(frame: Frame, isAutopilot: boolean, wall: number): void {
    const { intake } = this;
    this.readSync(frame, isAutopilot);
    this.readRanges(frame, isAutopilot, wall);
    const note = frame.as(common.StatusText);
    if (note && note.severity <= common.MavSeverity.WARNING) intake.listener?.warn(`Vehicle: ${note.text}`, true);
    else if (note) intake.listener?.inform?.(`Vehicle: ${note.text}`, true);
    if (!isAutopilot) return;
    this.readState(frame);
    const report = this.reportOf(frame);
    const numbers = report && [...report.position, ...report.velocity, report.yaw, report.pitch, report.roll];
    if (this.isPlaced && numbers?.every((value) => Math.abs(value) < 1e7)) intake.report(report!, wall);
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
    if (beam) this.sense(frame, beam.timeBootMs / 1000, readDistanceSensor(beam, sensor, place), wall);
    if (!scan) return;
    const covered = coveredBins(scan, sensor, swapYaw(this.attitude?.yaw ?? 0));
    const ranges = readObstacleDistance(scan, sensor, this.noReturn === 'free' ? covered : []);
    if (this.noReturn === 'unknown') this.noteBlanks(scan, covered, ranges, wall);
    sectors.noteFiner(ranges, wall);
    this.sense(frame, Number(scan.timeUsec) / 1e6, ranges, wall);
  }

  /** A sensor that sweeps may send each part as it is swept, so a bin is blank only if it stays so for two sweeps. */
  private noteBlanks(
    { distances }: common.ObstacleDistance,
    covered: boolean[],
    { points }: Ranges,
    wall: number,
  ): void {
    const { blanks, sensor, filledAt } = this;
    distances.forEach((distance, i) => (filledAt[i] = distance === UNKNOWN_DISTANCE ? (filledAt[i] ?? wall) : wall));
    const bins = distances.map((_, i) => i).filter((i) => covered[i]);
    const blank = bins.filter((i) => distances[i] === UNKNOWN_DISTANCE && wall - filledAt[i] >= 2 * sensor.sweepTime);
    const wasSuspect = blanks.isSuspect;
    blanks.add(bins.length, blank.length, points, sensor.range);
    if (blanks.isSuspect && !wasSuspect) this.intake.listener?.warn(`Many ${BLANK_BINS}.`);
  }

  /** Two components that answer the same TIMESYNC have read their clocks at about the same moment. */
  private readSync(frame: Frame, isAutopilot: boolean): void {
    const { syncs } = this;
    const answer = frame.as(common.TimeSync);
    if (!answer || answer.tc1 === 0n) return;
    const [time, sync] = [Number(answer.tc1) / 1e9, syncs.get(answer.ts1) ?? { others: [] }];
    if (syncs.set(answer.ts1, sync).size > SYNCS_KEPT) syncs.delete(syncs.keys().next().value!);
    if (isAutopilot) sync.own = time;
    else sync.others = [...sync.others.slice(-SYNCS_KEPT), [this.clockOf(frame), time]];
    if (sync.own !== undefined) for (const [clock, theirs] of sync.others.splice(0)) clock.synced(theirs - sync.own);
  }

  private clockOf({ component }: Frame): SenderClock {
    if (!this.clocks.has(component)) this.clocks.set(component, new SenderClock());
    return this.clocks.get(component)!;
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

  private sense(frame: Frame, given: number, ranges: Ranges | undefined, wall: number): void {
    const { intake } = this;
    if (!ranges || !intake.latest) return;
    const { stamp, doubt } = this.clockOf(frame).time(frame.id, given, intake.epoch + intake.clock.at(wall));
    if (doubt > 0 && !this.hasToldOfClock)
      intake.listener?.inform?.(
        `Component ${frame.component} stamps its ranges on a clock of its own, so they are placed by their arrival, and each echo is widened. It would place them exactly by answering TIMESYNC.`,
      );
    this.hasToldOfClock ||= doubt > 0;
    intake.ranges(stamp, ranges, doubt);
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
