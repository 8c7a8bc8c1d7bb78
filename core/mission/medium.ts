import type { Fault } from './fault.ts';
import type { ProfileName } from './profiles.ts';
import type { Mission } from './schema.ts';

/** Where a vehicle moves. A wheeled one counts as on the surface. */
export type Medium = 'underwater' | 'surface' | 'air';

const MEDIA: Record<ProfileName, Medium> = {
  auv: 'underwater',
  boat: 'surface',
  rov: 'underwater',
  drone: 'air',
  'fixed-wing': 'air',
  bluerov2: 'underwater',
  blueboat: 'surface',
  torpedo: 'underwater',
  ugv: 'surface',
};

/** Metres either side of z = 0 that still count as at the surface. */
const AWASH = 0.3;
/** Metres up that the centre of a hull or a wheeled vehicle may stand. */
const TALLEST = 2;
/** The z of a route that has none of its own in the medium, and the least span of its geofence, m. */
const USUAL: Record<Medium, { z: number; fence: [number, number] }> = {
  underwater: { z: -2, fence: [-5, 0] },
  surface: { z: 0, fence: [-1, 1] },
  air: { z: 2, fence: [0, 10] },
};
/** Metres that a refitted geofence leaves beyond the highest or deepest point. */
const HEAD_ROOM = 2;

export function mediumOfProfile(profile: ProfileName): Medium {
  return MEDIA[profile];
}

/** A boat stays at the water's level. A wheeled vehicle may climb a ramp. */
export function floats({ vehicle }: Pick<Mission, 'vehicle'>): boolean {
  return vehicle.model === 'unicycle' && (vehicle.profile === 'boat' || vehicle.profile === 'blueboat');
}

/** A vehicle with no built-in profile is taken to be where its mission puts it. */
export function mediumOf({ vehicle, start, goals }: Pick<Mission, 'vehicle' | 'start' | 'goals'>): Medium {
  if (vehicle.profile) return MEDIA[vehicle.profile];
  const heights = [start, ...goals].map(({ position }) => position[2]);
  if (Math.min(...heights) < -AWASH && Math.max(...heights) <= AWASH) return 'underwater';
  return vehicle.model === 'unicycle' ? 'surface' : 'air';
}

/**
 * The start and goals that lie where the vehicle cannot be. They do not make the mission invalid, since z = 0 need not
 * be the water's surface: a drone may fly down a mine.
 */
export function heightWarnings(mission: Mission): Fault[] {
  if (!mission.vehicle.profile) return [];
  const medium = mediumOf(mission);
  return [mission.start, ...mission.goals].flatMap(({ position: [, , z] }, i) => {
    const path = i === 0 ? ['start', 'position'] : ['goals', i - 1, 'position'];
    const message = whyOutOf(medium, z);
    return message ? [{ path, message }] : [];
  });
}

function whyOutOf(medium: Medium, z: number): string | undefined {
  const [lowest, highest] = { underwater: [-Infinity, AWASH], surface: [-AWASH, TALLEST], air: [-AWASH, Infinity] }[
    medium
  ];
  const habit = { underwater: 'dives', surface: 'stays on the surface', air: 'flies' }[medium];
  if (z >= lowest && z <= highest) return undefined;
  return `is ${Math.abs(z)} m ${z < 0 ? 'below' : 'above'} the surface, and this vehicle ${habit}`;
}

/**
 * Moves the start, goals and geofence to heights that suit the vehicle, and returns what it did, in words.
 * `from` is the medium that they were laid out for. Depths become heights, and heights depths.
 */
export function fitHeights(mission: Mission, from: Medium = mediumOf(mission)): string | undefined {
  const { start, goals, surveys = [], bounds, keep_out, prior, world, vehicle } = mission;
  const medium = mediumOf(mission);
  const { z: usual, fence } = USUAL[medium];
  const moved = (z: number): number => {
    if (medium === 'surface') return from === medium && !whyOutOf(medium, z) ? z : usual;
    if (from === medium && !whyOutOf(medium, z)) return z;
    return Math.abs(z) <= AWASH ? usual : Math.sign(usual) * Math.abs(z);
  };
  const level = moved(start.position[2]);
  const fitted = (z: number): number => (vehicle.model === 'unicycle' ? level : moved(z));
  const places = [start, ...goals].map(({ position }) => position);
  if (places.every(([, , z]) => fitted(z) === z)) return undefined;

  const wasInMedium = from === medium && heightWarnings(mission).length === 0;
  for (const place of places) place[2] = fitted(place[2]);
  for (const survey of surveys) survey.z = fitted(survey.z);
  for (const { inspect } of goals)
    if (inspect?.z && vehicle.model === 'unicycle') delete inspect.z;
    else if (inspect?.z && from !== medium)
      inspect.z = from === 'surface' ? undefined : [0 - inspect.z[1], 0 - inspect.z[0]];
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...places.map(([, , z]) => z)));
  const done = `The start and goals are now ${describeHeights(medium, low, high)}`;
  if (wasInMedium) return `${done}, since this vehicle keeps to one level.`;

  bounds.min[2] = medium === 'underwater' ? Math.min(fence[0], low - HEAD_ROOM) : Math.min(fence[0], low);
  bounds.max[2] = medium === 'air' ? Math.max(fence[1], high + HEAD_ROOM) : Math.max(fence[1], high);
  // A zone left at the old heights would no longer keep the vehicle out.
  for (const zone of keep_out) zone.z = [Math.min(zone.z[0], bounds.min[2]), Math.max(zone.z[1], bounds.max[2])];
  const hasObstacles = [prior, world].some(({ boxes, file }) => boxes.length > 0 || file !== undefined);
  const followed = keep_out.length > 0 ? 'the geofence and zones have' : 'the geofence has';
  return `${done}, and ${followed} moved with them.${hasObstacles ? ' Obstacles stay where they were.' : ''}`;
}

function describeHeights(medium: Medium, low: number, high: number): string {
  if (medium === 'surface') return 'on the surface';
  const span = [...new Set(medium === 'air' ? [low, high] : [-high, -low])].join(' to ');
  return `${span} m ${medium === 'air' ? 'up' : 'deep'}`;
}
