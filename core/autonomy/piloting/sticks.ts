export const STICK_NAMES = ['forward', 'left', 'up', 'turn'] as const;

/** What a pilot asks for, as shares from -1 to 1 of the top speed and rate of turn. `turn` is to the left. */
export interface Sticks extends Record<(typeof STICK_NAMES)[number], number> {
  /** Metres to keep between the vehicle's centre and the wall that it moves along. */
  wall?: number;
}

/** The furthest from a wall that the vehicle can be asked to keep, m. */
export const MAX_WALL = 20;

export const CENTRED: Sticks = { forward: 0, left: 0, up: 0, turn: 0 };

/** The most by which any one stick differs. */
export function stickChange(from: Sticks, to: Sticks): number {
  return Math.max(...STICK_NAMES.map((axis) => Math.abs(to[axis] - from[axis])));
}

export function isCentred(sticks: Sticks): boolean {
  return stickChange(CENTRED, sticks) === 0;
}

/** Each reason for which the vehicle may not do as the sticks ask, in the pilot's words. */
export const PILOT_LIMITS = {
  obstacle: 'Slowed for an obstacle',
  zone: 'Slowed for the geofence or a keep-out zone',
  sliding: 'Sliding along what is in the way',
  opening: 'Steering for the way through',
  wall: 'Keeping its distance from the wall',
  'no-wall': 'There is no wall near enough to follow',
  budget: 'Going closer would pass the limit of risk',
  coast: 'Slowed so that it would still stop clear if the link were lost',
  unseen: 'The sensor has not seen that way',
  'unseen-level': 'The sensor cannot see above or below: move along as you climb or dive',
  looking: 'Looking before it enters space that it has not seen',
  traffic: 'Giving way to a craft',
  recovering: 'Moving to a place where it can stay',
  'no-stop': 'It cannot stay here, so it goes on to where it can',
  unable: 'This vehicle cannot move that way',
} as const;
export type PilotLimit = keyof typeof PILOT_LIMITS;

/** How one cycle answered the sticks. */
export interface PilotReport {
  asked: Sticks;
  allowed: Sticks;
  /** Absent while the vehicle does as it is asked. */
  limit?: PilotLimit;
  /** The risk that piloting has taken in the last ten minutes. */
  recentRisk: number;
}
