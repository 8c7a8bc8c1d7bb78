import type { common } from 'node-mavlink';
import type { Vec3 } from '../../autonomy/geometry/vector.ts';

/** ArduPilot counts its rangefinders from 1 to 9 and then A. Old versions gave the first no number. */
export const PLACE_PARAMETER = /^RNGFND([1-9A]?)_POS_([XYZ])$/;
/** Metres. ArduPilot allows no more. */
const FURTHEST = 5;
/** DISTANCE_SENSOR's ids from this on are proximity sectors. */
const RANGEFINDERS = 10;

export const isRangefinder = ({ id }: common.DistanceSensor): boolean => id < RANGEFINDERS;
export const placeParameters = (id: number): string[] =>
  [...'XYZ'].map((axis) => `RNGFND${(id + 1).toString(16).toUpperCase()}_POS_${axis}`);

/** Where ArduPilot's rangefinders sit on the body. DISTANCE_SENSOR does not say, but the parameters do. */
export class RangefinderPlaces {
  private readonly places = new Map<number, Vec3>();

  /** The parameters count forward, right and down. */
  read({ paramId, paramValue }: common.ParamValue): void {
    const [, number, axis] = PLACE_PARAMETER.exec(paramId) ?? [];
    if (!axis || !(Math.abs(paramValue) <= FURTHEST)) return;
    const id = parseInt(number || '1', 16) - 1;
    this.places.set(id, this.of(id).with('XYZ'.indexOf(axis), axis === 'X' ? paramValue : -paramValue) as Vec3);
  }

  /** Forward, left and up of the centre, for the `id` in the autopilot's DISTANCE_SENSOR. */
  of(id: number): Vec3 {
    return this.places.get(id) ?? [0, 0, 0];
  }
}
