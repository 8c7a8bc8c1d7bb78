import type { Mission } from './schema.ts';

/** The promise over the whole mission: `p_safe` unless the mission gives its own, and undefined for `none`. */
export function pMissionOf({ p_safe, p_mission = p_safe }: Pick<Mission, 'p_safe' | 'p_mission'>): number | undefined {
  return p_mission === 'none' ? undefined : p_mission;
}

/** A run's mission after the operator's `changes`. Its `p_mission` stays as it was launched, whatever becomes of `p_safe`. */
export function withOrders(launched: Mission, changes: Partial<Mission> | undefined): Mission {
  return changes ? { ...launched, ...changes, p_mission: pMissionOf(launched) ?? 'none' } : launched;
}
