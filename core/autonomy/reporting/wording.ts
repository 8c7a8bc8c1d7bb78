import { formatChance } from '../geometry/chance.ts';
import { describeVelocity } from '../geometry/pose.ts';
import { add, distance, formatPlace, toVec3, type Point } from '../geometry/vector.ts';
import type { Belief } from '../planning/belief.ts';
import type { Navigation } from '../estimation/navigation.ts';

/** Such as "6 m ahead, at (4, -7, -2)". */
export function whereIs(point: Point, { position, offset }: Navigation): string {
  const metres = Math.round(distance(toVec3(point), position));
  return `${metres > 0 ? `${metres} m` : 'just'} ahead, at ${formatPlace(add(toVec3(point), offset))}`;
}

/** Why a belief on the old plan is no longer valid. */
export function whatWentWrong(fault: Belief, navigation: Navigation): string {
  const where = whereIs(fault.state, navigation);
  if (fault.risk <= fault.allowedRisk) return `the route became too tight ${where}`;
  return `an obstacle ${where}, raised the risk to ${formatChance(fault.risk)}`;
}

export function whyStalled({ current }: Navigation): string {
  const water = current ? `, without being carried off by the current of ${describeVelocity(current)}` : '';
  return `the way on leads through space that the sensor cannot be brought to see${water}`;
}
