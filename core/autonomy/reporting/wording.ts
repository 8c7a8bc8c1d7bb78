import type { Navigation } from '../estimation/navigation.ts';
import { formatChance } from '../geometry/chance.ts';
import { describeVelocity } from '../geometry/pose.ts';
import { transform } from '../geometry/transform.ts';
import { distance, formatPlace, toVec3, type Point } from '../geometry/vector.ts';
import type { Belief } from '../planning/belief.ts';
import type { Obstruction } from '../safety/certificate.ts';
import type { Goal } from '../tasks/task.ts';

const cutsFor = (payer: string): Record<Obstruction['cause'], string> => ({
  limits: 'the vehicle cannot make the move',
  obstacle: 'the way does not meet p_safe',
  budget: `${payer} cannot pay for the way`,
  traffic: `${payer} cannot pay for passing a track`,
  unseen: 'the sensor must look again',
  'unseen-level': 'the sensor has not seen above or below the way',
  'no-backup': `${payer} cannot pay for both the way in and a way out`,
});
const LAUNCH_ADVICE = '. A hull cannot see beside its stern, so launch it with room to ease ahead';

/** Such as "6 m ahead, at (4, -7, -2)". */
export function whereIs(point: Point, navigation: Navigation): string {
  const { position } = navigation;
  const metres = Math.round(distance(toVec3(point), position));
  return `${metres > 0 ? `${metres} m` : 'just'} ahead, at ${formatPlace(transform(toVec3(point), navigation))}`;
}

/** Why a belief on the old plan is no longer valid. */
export function whatWentWrong(fault: Belief, navigation: Navigation): string {
  const where = whereIs(fault.state, navigation);
  if (fault.risk <= fault.allowedRisk) return `the route became too tight ${where}`;
  return `an obstacle ${where}, raised the risk to ${formatChance(fault.risk)}`;
}

/** Why the verifier stopped a motion short. */
export function whyCut({ cause, at }: Obstruction, navigation: Navigation, payer: string = 'p_mission'): string {
  return `${cutsFor(payer)[cause]} ${whereIs(at, navigation)}`;
}

/** Why the vehicle has not been able to set off along its route. */
export function whyStalled(
  rejection: Obstruction | undefined,
  navigation: Navigation,
  isHullAtLaunch: boolean,
): string {
  const { current } = navigation;
  if (rejection && !rejection.cause.startsWith('unseen')) return whyCut(rejection, navigation);
  const water = current ? `, without being carried off by the current of ${describeVelocity(current)}` : '';
  const advice = isHullAtLaunch ? LAUNCH_ADVICE : '';
  return `the way on leads through space that the sensor cannot be brought to see${water || advice}`;
}

export function whyBackedOut(isHullAtLaunch: boolean): string {
  return `every way that was tried proved too tight${isHullAtLaunch ? LAUNCH_ADVICE : ''}`;
}

/** `reason`, with the goal that it concerns if that is one of several. */
export function namingGoal(reason: string, goals: Goal[], index: number): string {
  const { name } = goals[index];
  return goals.length > 1 ? `for goal ${index + 1} of ${goals.length}${name ? ` (${name})` : ''}, ${reason}` : reason;
}
