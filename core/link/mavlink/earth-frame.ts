import { common } from 'node-mavlink';
import { add, distance, scaled, subtract, type Vec3 } from '../../autonomy/geometry/vector.ts';
import { toLocal, type Geographic } from '../../mission/local-frame.ts';
import { swapNed } from '../ned.ts';
import type { Frame } from './frames.ts';

/** Metres of error for each unit of HDOP, from a receiver that states no accuracy, and the HDOP of one that states neither. */
const [RANGE_ERROR, USUAL_HDOP] = [2.5, 2];
/** A local and a global position are of one instant if they are this many seconds apart. */
const TOGETHER = 0.5;
/** The frame has moved if it is out by this many metres, and this share of the way since: an autopilot's Earth is a sphere. */
const [MOVED, MOVED_SHARE] = [2, 0.02];
/** Positions in a row that must show that. */
const AGREEING = 3;

/** Where the autopilot's frame lies in the mission's, and one sigma of that, m. */
export interface Placement {
  offset: Vec3;
  sigma: number;
}

/** Places the autopilot's frame in that of a mission with an origin, by its GPS. An origin that was set by hand places nothing. */
export class EarthFrame {
  /** Undefined until the receiver has reported. */
  hasFix: boolean | undefined;
  private readonly origin: Geographic | undefined;
  private sigma = Infinity;
  private local: { stamp: number; position: Vec3; velocity: Vec3 } | undefined;
  private placed: { offset: Vec3; at: Vec3 } | undefined;
  private disagreeing = 0;

  constructor(origin: Geographic | undefined) {
    this.origin = origin;
  }

  /** Nothing more is to be learnt by waiting. */
  get isKnown(): boolean {
    return !this.origin || this.hasFix === false || !!this.placed;
  }

  /** Takes the autopilot's frames, and returns a placement that is new. With `isAbsolute`, its estimator is using the fix. */
  read(frame: Frame, isAbsolute: boolean): Placement | undefined {
    const fix = frame.as(common.GpsRawInt);
    if (fix) {
      this.hasFix = fix.fixType >= common.GpsFixType.GPS_FIX_TYPE_3D_FIX;
      const hdop = fix.eph > 0 && fix.eph < 0xffff ? fix.eph / 100 : USUAL_HDOP;
      this.sigma = fix.hAcc > 0 ? fix.hAcc / 1000 : RANGE_ERROR * hdop;
    }
    const { origin, placed } = this;
    const local = (this.local = localOf(frame) ?? this.local);
    const global = frame.as(common.GlobalPositionInt);
    if (!origin || !global || !local || !this.hasFix || !isAbsolute || (!global.lat && !global.lon)) return undefined;
    const seconds = global.timeBootMs / 1000 - local.stamp;
    const own = add(local.position, scaled(local.velocity, seconds));
    if (!(Math.abs(seconds) <= TOGETHER && Math.hypot(...own) < 1e7)) return undefined;
    const at: Vec3 = [...toLocal({ lat: global.lat / 1e7, lon: global.lon / 1e7 }, origin), 0];
    const offset = subtract(at, own);
    const agrees = placed && distance(offset, placed.offset) < MOVED + MOVED_SHARE * distance(at, placed.at);
    this.disagreeing = agrees ? 0 : this.disagreeing + 1;
    if (placed && this.disagreeing < AGREEING) return undefined;
    [this.placed, this.disagreeing] = [{ offset, at }, 0];
    return { offset, sigma: this.sigma };
  }
}

/** The level part of a local position. ODOMETRY's velocity may be in the body's frame, so it is left out. */
function localOf(frame: Frame): { stamp: number; position: Vec3; velocity: Vec3 } | undefined {
  const [place, odometry] = [frame.as(common.LocalPositionNed), frame.as(common.Odometry)];
  if (place)
    return {
      stamp: place.timeBootMs / 1000,
      position: swapNed([place.x, place.y, 0]),
      velocity: swapNed([place.vx, place.vy, 0]),
    };
  if (odometry?.frameId !== common.MavFrame.LOCAL_NED) return undefined;
  return {
    stamp: Number(odometry.timeUsec) / 1e6,
    position: swapNed([odometry.x, odometry.y, 0]),
    velocity: [0, 0, 0],
  };
}
