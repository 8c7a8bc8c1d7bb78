import type { Vec2 } from '../autonomy/geometry/polygon.ts';
import { placePoints } from '../autonomy/geometry/pose.ts';
import { RADIANS_PER_DEGREE, subtract, type Vec3 } from '../autonomy/geometry/vector.ts';

/** Degrees on WGS 84. */
export interface Geographic {
  lat: number;
  lon: number;
}

const EQUATORIAL_RADIUS = 6378137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;

/** Metres east and north of `origin`, on the plane that touches the ellipsoid there. */
export function toLocal(place: Geographic, origin: Geographic): Vec2 {
  const offset = subtract(earthCentred(place), earthCentred(origin));
  const axes = placePoints([0, 1, 0, 0, 0, 1], upright(origin, [0, 0, 0]));
  const along = (at: number): number => offset[0] * axes[at] + offset[1] * axes[at + 1] + offset[2] * axes[at + 2];
  return [along(0), along(3)];
}

/** The inverse of `toLocal`. */
export function toGeographic([east, north]: Vec2, origin: Geographic): Geographic {
  // The ground falls away below the plane by about this much.
  const drop = (east * east + north * north) / (2 * EQUATORIAL_RADIUS);
  const [x, y, z] = placePoints([-drop, east, north], upright(origin, earthCentred(origin)));
  return {
    lat: Math.atan2(z, (1 - ECCENTRICITY_SQUARED) * Math.hypot(x, y)) / RADIANS_PER_DEGREE,
    lon: Math.atan2(y, x) / RADIANS_PER_DEGREE,
  };
}

/** Where a point of the frame at origin `from` lies in that at `to`. A frame with no origin is taken to be the other. */
export function betweenFrames([x, y, z]: Vec3, from: Geographic | undefined, to: Geographic | undefined): Vec3 {
  return from && to ? [...toLocal(toGeographic([x, y], from), to), z] : [x, y, z];
}

/** A pose whose forward, left and up are the local up, east and north. */
function upright({ lat, lon }: Geographic, position: Vec3): Parameters<typeof placePoints>[1] {
  return { position, yaw: lon * RADIANS_PER_DEGREE, pitch: lat * RADIANS_PER_DEGREE, roll: 0 };
}

function earthCentred({ lat, lon }: Geographic): Vec3 {
  const [phi, lambda] = [lat * RADIANS_PER_DEGREE, lon * RADIANS_PER_DEGREE];
  const radius = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(phi) ** 2);
  const level = radius * Math.cos(phi);
  return [level * Math.cos(lambda), level * Math.sin(lambda), radius * (1 - ECCENTRICITY_SQUARED) * Math.sin(phi)];
}

/** Longitudes are also written from 0 to 360. One beyond that is left as it is, to be refused. */
export function wrapLongitude(lon: number): number {
  return lon > 180 && lon <= 360 ? lon - 360 : lon;
}
