import type { Mission } from './schema.ts';

/** The promise over the whole mission: `p_safe` unless the mission gives its own, and undefined for `none`. */
export function pMissionOf({ p_safe, p_mission = p_safe }: Pick<Mission, 'p_safe' | 'p_mission'>): number | undefined {
  return p_mission === 'none' ? undefined : p_mission;
}

/** The promise for each ten minutes of piloting. A pilot may lean on a wall for long, so there is always one. */
export function pPilotOf(mission: Pick<Mission, 'p_safe' | 'p_mission' | 'p_pilot'>): number {
  return mission.p_pilot ?? pMissionOf(mission) ?? mission.p_safe;
}

/** A run's mission after the operator's `changes`. Its `p_mission` stays as it was launched, whatever becomes of `p_safe`. */
export function withOrders(launched: Mission, changes: Partial<Mission> | undefined): Mission {
  return changes ? { ...launched, ...changes, p_mission: pMissionOf(launched) ?? 'none' } : launched;
}
