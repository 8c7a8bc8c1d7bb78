import { common, minimal } from 'node-mavlink';
import { RADIANS_PER_DEGREE } from '../autonomy/geometry/vector.ts';
import { counted } from '../formats/account.ts';
import { PLACE_PARAMETER } from '../link/mavlink/rangefinder-places.ts';
import { openAutopilotLog, type FrameSource } from './autopilot-log.ts';
import { TOGETHER } from './autopilot-survey.ts';
import { readDataflash } from './dataflash.ts';
import type { Log, LogOptions } from './log.ts';
import { MavlinkTranslator, signalQualityOf } from './mavlink-translator.ts';
import { Tally } from './tally.ts';

type Numbers = Record<string, number>;

/** MAV_TYPE, by the name with which the firmware introduces itself. */
const FIRMWARES: [RegExp, number][] = [
  [/^ArduSub/, 12],
  [/^(Ardu|APM:)Rover/, 10],
  [/^(Ardu|APM:)Copter/, 2],
  [/^(Ardu|APM:)Plane/, 1],
];
/** The estimators' positions, the newest kind first. An older one may run beside it, unused. */
const ESTIMATORS = ['XKF1', 'NKF1', 'EKF1'];
/** Values of ORGN's Type, GPS's Status, RFND's Stat and EV's Id. */
const [EKF_ORIGIN, FIX_3D, GOOD_RANGE, ARMED, DISARMED] = [0, 3, 4, 10, 11];
/** Centimetres. The log does not say how far a rangefinder reaches, so only its echoes are used. */
const ANY_REACH = 65535;
/** GPS time counts weeks from this second of Unix time, and has been 18 s ahead of UTC since 2017. */
const [GPS_EPOCH, WEEK, LEAP_SECONDS] = [315_964_800, 604_800, 18];

/** An ArduPilot `.BIN` log. The track is that of the estimator's primary core. */
export async function openArdupilotLog(file: string, options: LogOptions): Promise<Log> {
  const tally = new Tally();
  const kinds = new Set<string>();
  await readDataflash(file, options, (kind) => (tally.add(kind), kinds.add(kind)));
  const estimator = ESTIMATORS.find((name) => kinds.has(name)) ?? '';
  const source: FrameSource = async (reading, use) => {
    const [translator, readers] = [
      new MavlinkTranslator(minimal.MavAutopilot.ARDUPILOTMEGA, use),
      readersOf(estimator),
    ];
    await readDataflash(file, reading, (kind, decode) => {
      const record = Object.hasOwn(readers, kind) && decode();
      if (!record) return;
      // In the oldest logs, GPS's TimeMS is the time of the week, and T is the autopilot's.
      const time = Number(record.TimeUS) / 1e6 || Number(record.T ?? record.TimeMS) / 1e3;
      if (time >= 0 && time < Infinity) translator.time = time;
      readers[kind](translator, record as Numbers);
    });
    if (translator.damaged > 0)
      reading.warn?.(`${file}: left out ${counted(translator.damaged, 'record')} with impossible numbers`);
  };
  const needs = (): string =>
    `${ESTIMATORS.join(', ')}, POS or GPS is needed. It has ${tally.describe(undefined, 40) || 'no records'}`;
  const log = await openAutopilotLog(file, source, options, needs);
  tally.tell(file, Object.keys(readersOf(estimator)), options);
  if (kinds.has('PRX'))
    options.warn?.(`${file}: left out its proximity sectors, PRX, in which open space looks like an echo`);
  return log;
}

function readersOf(estimator: string): Record<string, (translator: MavlinkTranslator, record: Numbers) => void> {
  const attitude = (translator: MavlinkTranslator, { Roll, Pitch, Yaw }: Numbers): void => {
    const [roll, pitch, yaw] = [Roll, Pitch, Yaw].map((degrees) => degrees * RADIANS_PER_DEGREE);
    translator.send(common.Attitude, { roll, pitch, yaw });
  };
  /** Raw GPS stands in while the autopilot has no position of its own. The first receiver with a fix is kept to. */
  let [positionAt, receiver]: [number, number?] = [-Infinity];
  let primary = 0;
  return {
    // XKF4 or NKF4 names the core that the vehicle flies by. Old logs give each core records of its own, with no C.
    [estimator.replace('1', '4')]: (_, { PI = 0 }) => PI >= 0 && (primary = PI),
    [estimator](translator, record) {
      if ((record.C ?? primary) !== primary) return;
      attitude(translator, record);
      const { PN: x, PE: y, PD: z, VN: vx, VE: vy, VD: vz } = record;
      // Until it has an origin, the estimator logs zeros.
      if (x !== 0 || y !== 0 || !translator.hasFix) translator.send(common.LocalPositionNed, { x, y, z, vx, vy, vz });
    },
    POS(translator, { Lat: lat, Lng: lon, Alt, RelHomeAlt, RelAlt }) {
      if (lat || lon) positionAt = translator.time;
      translator.fix({ lat, lon }, Alt, RelHomeAlt ?? RelAlt);
    },
    GPS(translator, { Lat: lat, Lng: lon, Alt, Status, I = 0, GWk, GMS }) {
      if (Status >= FIX_3D && GWk > 0) translator.date(GPS_EPOCH + WEEK * GWk + GMS / 1000 - LEAP_SECONDS);
      if (Status >= FIX_3D && I === (receiver ??= I) && Math.abs(translator.time - positionAt) > TOGETHER)
        translator.fix({ lat, lon }, Alt);
    },
    ATT: attitude,
    ORGN: (translator, { Type, Lat: lat, Lng: lon, Alt }) =>
      Type === EKF_ORIGIN && translator.origin({ lat, lon }, Alt),
    MODE: (translator, { ModeNum, Mode }) => translator.heartbeat({ customMode: ModeNum ?? Mode }),
    ARM: (translator, { ArmState }) => translator.heartbeat({ armed: !!ArmState }),
    EV: (translator, { Id }) => (Id === ARMED || Id === DISARMED) && translator.heartbeat({ armed: Id === ARMED }),
    BAT: (translator, { RemPct, Instance, Inst }) => !(Instance ?? Inst) && translator.battery(RemPct),
    PARM(translator, { Name, Value: paramValue }) {
      const paramId = String(Name);
      if (PLACE_PARAMETER.test(paramId)) translator.send(common.ParamValue, { paramId, paramValue });
    },
    RFND(translator, { Instance = 0, Dist, Stat, Orient, Quality }) {
      if (Orient === undefined) return;
      translator.send(common.DistanceSensor, {
        id: Instance,
        currentDistance: Stat === GOOD_RANGE ? Math.round(100 * Dist) : 0,
        signalQuality: signalQualityOf(Quality),
        maxDistance: ANY_REACH,
        orientation: Orient,
      });
    },
    MSG(translator, { Message }) {
      const type = FIRMWARES.find(([name]) => name.test(String(Message)))?.[1];
      if (type) translator.heartbeat({ type });
      translator.text(String(Message));
    },
  };
}
