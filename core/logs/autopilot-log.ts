import { common, minimal } from 'node-mavlink';
import { RADIANS_PER_DEGREE, type Vec3 } from '../autonomy/geometry/vector.ts';
import { counted, listed } from '../formats/account.ts';
import { option } from '../formats/option-words.ts';
import type { Report } from '../link/continuity.ts';
import { likeliestAutopilots, type Candidate } from '../link/mavlink/discovery.ts';
import type { Frame } from '../link/mavlink/frames.ts';
import { isSector } from '../link/mavlink/proximity.ts';
import { Telemetry } from '../link/mavlink/telemetry.ts';
import { swapNed, swapYaw } from '../link/ned.ts';
import { InputError } from '../mission/input-error.ts';
import type { ProfileName } from '../mission/profiles.ts';
import { AutopilotSurvey, fixInStretch, fixOf, localOf, TOGETHER } from './autopilot-survey.ts';
import { dateOf, intakeFor, type Log, type LogOptions } from './log.ts';
import { RangefinderSieve } from './rangefinder-sieve.ts';

/** Streams a log as MAVLink, with the time at which each frame was logged. It accounts for what it does not pass on. */
export type FrameSource = (options: LogOptions, use: (frame: Frame, time: number) => void) => Promise<void>;

/** By MAV_TYPE. Any other flies. */
const PROFILE_OF_TYPE: Record<number, ProfileName> = { 10: 'boat', 11: 'boat', 12: 'rov' };
export const UNKNOWN_HEADING = 65535;
/** Seconds for which an attitude holds. */
const FRESH = 1;
/** Seconds that it takes to believe a jump. */
const JOINING = 5;

/** One autopilot's track and ranges, in one frame across its reboots. `needs` says what a log with no position lacks. */
export async function openAutopilotLog(
  file: string,
  source: FrameSource,
  options: LogOptions,
  needs: () => string,
): Promise<Log> {
  const [heard, surveys, reaches] = [
    new Map<string, Candidate>(),
    new Map<string, AutopilotSurvey>(),
    new Map<number, number>(),
  ];
  let index = 0;
  await source(options, (frame, time) => {
    const { system, component } = frame;
    const [key, heartbeat, beam] = [
      `${system} ${component}`,
      frame.as(minimal.Heartbeat),
      frame.as(common.DistanceSensor),
    ];
    if (heartbeat) heard.set(key, { system, component, heartbeat });
    if (!surveys.has(key)) surveys.set(key, new AutopilotSurvey());
    surveys.get(key)!.add(frame, index++, time);
    const sweep = frame.as(common.ObstacleDistance) ?? (beam && isSector(beam) ? beam : undefined);
    if (sweep && !reaches.get(system)) reaches.set(system, sweep.maxDistance / 100);
  });
  const vehicles = [...Map.groupBy(heard.values(), ({ system }) => system).values()]
    .flatMap((components) => likeliestAutopilots(components))
    .map((each) => ({ ...each, survey: surveys.get(`${each.system} ${each.component}`)! }))
    .filter(({ survey }) => survey.locals + survey.fixes > 0)
    .sort((a, b) => a.system - b.system);
  if (vehicles.length === 0) {
    const isEmpty = [...surveys.values()].some(({ emptyFixes }) => emptyFixes > 0);
    throw new InputError(
      `${file}: it has no usable position. ${isEmpty ? 'Its global positions are all zero, as with no fix. ' : ''}${needs()}`,
    );
  }
  const systems = listed(
    vehicles.map(({ system, survey }) => `system ${system} (${describeMove(survey.join(false, () => {}).moved)})`),
  );
  const chosen =
    options.system === undefined
      ? likeliestAutopilots(vehicles)[0]
      : vehicles.find(({ system }) => system === options.system);
  if (!chosen) throw new InputError(`${file}: it has no track of a system ${options.system}. It has ${systems}`);
  const { system, component, heartbeat, survey } = chosen;
  const warn = (text: string): void => options.warn?.(`${file}: ${text}`);
  if (vehicles.length > 1) warn(`it holds ${systems}. System ${system} was read; ${option('system')} picks another`);
  if (survey.emptyFixes > 0)
    warn(`left out ${counted(survey.emptyFixes, 'global position')} of zero, which means no fix`);
  const profile = PROFILE_OF_TYPE[heartbeat.type] ?? 'drone';
  const { stretches, origin } = survey.join(profile === 'drone', warn);
  const range = Math.min(options.maxRange ?? Infinity, reaches.get(system) || Infinity);
  return {
    range,
    origin,
    profile,
    started: dateOf(survey.firstTime) ?? dateOf(survey.firstTime! + (survey.toUnixTime ?? NaN)),
    async play(listener, playing) {
      let [index, current, localAt, byFix, isJoining] = [0, 0, -Infinity, 0, false];
      // The jump at the start of a stretch has been told already, and mended.
      const tell = (text: string): void => void (isJoining || playing.warn?.(`${file}: ${text}`));
      const { intake, sensor } = intakeFor(listener, range, tell);
      const [telemetry, sieve] = [new Telemetry(intake, sensor), new RangefinderSieve()];
      let attitude: common.Attitude | undefined;
      await source(playing, (frame, time) => {
        if (index++ === stretches[current + 1]?.from) [current, localAt] = [current + 1, -Infinity];
        if (frame.system !== system) return;
        const [stretch, isAutopilot] = [stretches[current], frame.component === component];
        [intake.offset, isJoining] = [stretch.shift, current > 0 && time < stretch.time + JOINING];
        const beam = frame.as(common.DistanceSensor);
        if (beam && !isSector(beam) && !sieve.passes(beam)) return;
        telemetry.read(frame, isAutopilot, time);
        if (!isAutopilot) return;
        attitude = frame.as(common.Attitude) ?? attitude;
        // LOCAL_POSITION_NED makes a pose only with an attitude.
        const local = frame.as(common.LocalPositionNed);
        if (localOf(frame) && (!local || isFresh(attitude, local))) localAt = time;
        const global = frame.as(common.GlobalPositionInt);
        const fix = global && fixOf(global);
        if (!fix || [localAt, stretch.firstLocalAt].some((at) => Math.abs(time - at) <= TOGETHER)) return;
        intake.report(reportOf(global, fixInStretch(fix, stretch), attitude), time);
        byFix++;
      });
      for (const note of sieve.notes) playing.warn?.(`${file}: ${note}`);
      if (byFix > 0) playing.onUsed?.(`${file}: used ${counted(byFix, 'global position')}, where it has no local one`);
    },
  };
}

function reportOf(global: common.GlobalPositionInt, position: Vec3, attitude: common.Attitude | undefined): Report {
  const { timeBootMs, vx, vy, vz, hdg } = global;
  const heading = hdg === UNKNOWN_HEADING ? Math.atan2(vy, vx) : (hdg / 100) * RADIANS_PER_DEGREE;
  const { yaw, pitch, roll } = isFresh(attitude, global) ? attitude : { yaw: heading, pitch: 0, roll: 0 };
  return {
    stamp: timeBootMs / 1000,
    position,
    velocity: swapNed([vx / 100, vy / 100, vz / 100]),
    yaw: swapYaw(yaw),
    pitch,
    roll,
  };
}

function isFresh(
  attitude: common.Attitude | undefined,
  { timeBootMs }: { timeBootMs: number },
): attitude is common.Attitude {
  const isSound = !!attitude && Math.hypot(attitude.yaw, attitude.pitch, attitude.roll) < 1e3;
  return isSound && Math.abs(attitude.timeBootMs - timeBootMs) < 1000 * FRESH;
}

function describeMove([east, north]: Vec3): string {
  const parts = [
    `${Math.round(Math.abs(north))} m ${north < 0 ? 'south' : 'north'}`,
    `${Math.round(Math.abs(east))} m ${east < 0 ? 'west' : 'east'}`,
  ].filter((part) => !part.startsWith('0 '));
  return parts.length > 0 ? `ends ${parts.join(' and ')} of its start` : 'ends where it began';
}
