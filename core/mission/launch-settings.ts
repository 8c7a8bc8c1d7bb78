import { isSame } from './merge-edits.ts';
import { pMissionOf } from './p-mission.ts';
import type { Mission } from './schema.ts';

/** What a run can be sent, and what does not bear on how it is flown. Surveys are flown as their goals. */
type Free = 'goals' | 'keep_out' | 'bounds' | 'p_safe' | 'surveys' | 'name' | 'format';
export type LaunchSetting = Exclude<keyof Mission, Free>;

/** The keys that are fixed at launch, in the screen's words. */
export const LAUNCH_SETTINGS: Record<LaunchSetting, string> = {
  prior: 'the known obstacles',
  p_mission: 'p_mission',
  p_goal: 'p_goal',
  p_pilot: 'p_pilot',
  camera: 'the camera',
  repeat: 'the laps',
  localise: 'whether it localises',
  start: 'the start',
  origin: 'the place on Earth',
  vehicle: 'the vehicle',
  fixes: 'the position fixes',
  map: 'the map’s settings',
  planner: 'the planner’s settings',
  failsafe: 'the failsafes',
  time_limit: 'the time limit',
  world: 'the simulator’s world',
};

/** Where `plan` differs from the mission that was `launched`, in ways that cannot be sent to its run. */
export function changedSettings(plan: Mission, launched: Mission): LaunchSetting[] {
  // Over MAVLink, a vehicle that must fly level is launched as a unicycle.
  const model = launched.vehicle.model === 'unicycle' ? 'unicycle' : plan.vehicle.model;
  const flown: Mission = { ...plan, p_mission: pMissionOf(plan), vehicle: { ...plan.vehicle, model } };
  const held: Mission = { ...launched, p_mission: pMissionOf(launched) };
  return (Object.keys(LAUNCH_SETTINGS) as LaunchSetting[]).filter((key) => !isSame(flown[key], held[key]));
}
