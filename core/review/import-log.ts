import { basename, resolve } from 'node:path';
import { add } from '../autonomy/geometry/vector.ts';
import { Recorder } from '../events/recorder.ts';
import { option } from '../formats/option-words.ts';
import { rounded } from '../formats/rounded.ts';
import { localiseLog, settingsForLog } from '../logs/localised-log.ts';
import type { Log, LogOptions } from '../logs/log.ts';
import { refuseIfTooLarge } from '../logs/map-log.ts';
import { inOneFrame } from '../logs/one-frame.ts';
import { openLog, type LogKind } from '../logs/open-log.ts';
import { describeFault } from '../mission/fault.ts';
import { InputError } from '../mission/input-error.ts';
import { SENSOR_DEFAULTS, vehicleOfProfile, type Vehicle } from '../mission/profiles.ts';
import type { Mission } from '../mission/schema.ts';
import { validateMission } from '../mission/validate.ts';
import type { RunStore } from '../store/runs.ts';
import { LogImport } from './log-import.ts';
import { LogSurvey } from './log-survey.ts';

export interface LogImportOptions extends LogOptions {
  vehicle?: Vehicle;
}

const USUAL_RANGE = 40;
/** Millimetres by which single precision may fall short, as 9.7 m does at 9.6999998. */
const ROUNDING = 0.01;

/** Stores a log as a run, with the map and the risk that Searoom would have had along its track. */
export async function importLog(
  store: RunStore,
  file: string,
  kind: LogKind,
  options: LogImportOptions,
): Promise<{ run: number; scans: number }> {
  const during = (from: number, to: number): LogOptions => ({
    ...options,
    onProgress: (share) => options.onProgress?.(from + share * (to - from)),
  });
  const recorded = await openLog(file, kind, {
    ...during(0, 0.1),
    maxRange: Math.min(1000, options.maxRange ?? USUAL_RANGE),
  });
  const survey = new LogSurvey(recorded.range);
  const warn = (text: string): void => options.warn?.(`${file}: ${text}`);
  const surveyed = options.localise ? 0.5 : 0.25;
  const log = options.localise
    ? await localiseLog(recorded, settingsForLog(recorded, options.vehicle), during(0.1, surveyed), survey, warn)
    : await recorded.play(inOneFrame(survey, warn), during(0.1, surveyed)).then(() => recorded);
  const mission = missionOf(file, log, survey, options);
  const link = `file:${basename(file)}`;
  const recorder = new Recorder(store, mission, 0, link);
  const logImport = new LogImport(mission, recorder, !options.vehicle);
  try {
    await log.play(inOneFrame(logImport), during(surveyed, 1));
    logImport.end(`it was read from ${basename(file)}`);
    if (log.started) store.setSource(recorder.run, link, log.started.toISOString());
  } catch (error) {
    await store.delete(recorder.run, true);
    refuseIfTooLarge(error as Error, file);
  }
  if (!log.started) options.warn?.(`${file}: it has no date, so the run is dated by its import`);
  if (logImport.scans === 0)
    options.warn?.(`${file}: it has no ranges, so the run has no map, and its risk says nothing`);
  else if (!options.vehicle)
    options.warn?.(
      `${file}: the risk is that of the ${mission.vehicle.profile} profile, of radius ${mission.vehicle.radius} m; ${option('profile')} gives another`,
    );
  return { run: recorder.run, scans: logImport.scans };
}

function missionOf(
  file: string,
  log: Log,
  survey: LogSurvey,
  { vehicle: given, resolution = survey.resolution, localise }: LogImportOptions,
): Mission {
  if (!survey.last) throw new InputError(`${file}: none of its poses could be read`);
  const vehicle = given ?? vehicleOfProfile(log.profile ?? 'drone');
  const { mission, faults } = validateMission({
    name: basename(resolve(file)).slice(0, 200),
    origin: log.origin,
    bounds: rounded(survey.bounds),
    start: rounded(survey.start),
    goals: [{ position: rounded(add(survey.last.position, survey.last.offset)), radius: 1 }],
    vehicle: {
      ...vehicle,
      // The graph has taken these out of its poses.
      ...(localise && { scale_error: 0, heading_bias: 0 }),
      sensor: {
        ...(given?.sensor ?? { ...SENSOR_DEFAULTS.lidar, type: 'lidar' }),
        range: Math.floor(1000 * log.range + ROUNDING) / 1000,
      },
    },
    map: { resolution },
    // Its poses are final by the time that they are mapped.
    localise: false,
  });
  if (!mission) throw new InputError(`${file}: its track does not fit a mission: ${describeFault(faults[0])}`);
  return mission;
}
