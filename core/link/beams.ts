import { raysAcross } from '../autonomy/mapping/scan.ts';

/** A beam that met nothing is given this length, as a share of the sensor's range; see `Scan`. */
export const NO_ECHO = 1.01;
/** A device reaches the profile's range if it reaches this share of it, which allows for rounding. */
const FULL_REACH = 0.999;

export interface Reading {
  /** Metres; Infinity if it met nothing. */
  range: number;
  /** How far the device looked. */
  reach: number;
}

/** The length to trace. Silence from a device that looked less far does not clear the whole of the profile's range. */
export function tracedLength({ range, reach }: Reading, sensorRange: number): number | undefined {
  if (range < Infinity) return range;
  return reach < FULL_REACH * sensorRange ? undefined : NO_ECHO * sensorRange;
}

/** Why silence from a device with this `reach` cannot be used, if so. */
export function shortReach(reach: number, sensorRange: number): string | undefined {
  return reach < FULL_REACH * sensorRange && sensorRange < Infinity
    ? `The sensor reaches ${reach.toFixed(1)} m and the profile says ${sensorRange} m, so it cannot show open space to be free. Lower vehicle.sensor.range.`
    : undefined;
}

/** The ends of rays over a beam `width` by `height` radians. Its echo may lie anywhere across it. */
export function fan(length: number, bearing: number, width: number, height: number = 0): number[] {
  const spread = (angle: number): number[] => {
    const rays = raysAcross(angle);
    return Array.from({ length: rays }, (_, i) => ((i + 0.5) / rays - 0.5) * angle);
  };
  return spread(width).flatMap((off) =>
    spread(height).flatMap((tilt) => {
      const level = length * Math.cos(tilt);
      return [level * Math.cos(bearing + off), level * Math.sin(bearing + off), length * Math.sin(tilt)];
    }),
  );
}
