import type { Vec3 } from '../../autonomy/geometry/vector.ts';
import { InputError } from '../../mission/input-error.ts';
import { toGeographic, type Geographic } from '../../mission/local-frame.ts';
import type { Mission } from '../../mission/schema.ts';
import { option } from '../option-words.ts';
import { planItems } from './qgc-items.ts';
import { ARDUPILOT, VEHICLE_TYPES, type OwnKeys } from './qgc-schema.ts';
import { waypointsAlong, type Waypoint } from './waypoints.ts';

export function originOf({ origin }: Mission, file: string): Geographic {
  if (!origin)
    throw new InputError(
      `${file}: this format needs latitude and longitude, and the mission has no origin; give it one with ${option('origin')}`,
    );
  return origin;
}

/** `path` as waypoints, with the mission's bounds and zones as the fence. Home is at the start, and altitudes count from z = 0. */
export function writeQgcPlan(mission: Mission, path: Vec3[], file: string): string {
  return writeQgcWaypoints(mission, waypointsAlong(path, mission.goals), file);
}

/** `own` is kept in the file for Searoom alone. */
export function writeQgcWaypoints(mission: Mission, waypoints: Waypoint[], file: string, own?: OwnKeys): string {
  const { bounds, vehicle, start, keep_out } = mission;
  const onEarth = ([x, y]: number[]): number[] => Object.values(toGeographic([x, y], originOf(mission, file)));
  const items = planItems(mission, waypoints, onEarth);
  const [[west, south], [east, north]] = [bounds.min, bounds.max];
  const outlines = [
    [
      [west, south],
      [west, north],
      [east, north],
      [east, south],
    ],
    ...keep_out.map((zone) => zone.polygon),
  ];
  const kind =
    vehicle.profile ??
    (vehicle.model === 'fixed-wing'
      ? 'fixed-wing'
      : start.position[2] < 0
        ? 'auv'
        : vehicle.model === 'unicycle'
          ? 'boat'
          : 'drone');
  const speeds = { cruiseSpeed: vehicle.max_speed, hoverSpeed: vehicle.max_speed };
  const plan = {
    fileType: 'Plan',
    version: 1,
    groundStation: 'Searoom',
    mission: {
      version: 2,
      firmwareType: ARDUPILOT,
      vehicleType: VEHICLE_TYPES[kind][0],
      ...speeds,
      plannedHomePosition: [...onEarth(start.position), 0],
      items,
    },
    geoFence: {
      version: 2,
      circles: [],
      polygons: outlines.map((corners, i) => ({ version: 1, inclusion: i === 0, polygon: corners.map(onEarth) })),
    },
    rallyPoints: { version: 2, points: [] },
    searoom: own,
  };
  return `${JSON.stringify(plan, null, 2)}\n`;
}
