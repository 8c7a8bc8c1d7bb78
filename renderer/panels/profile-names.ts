import type { ProfileName } from '../../core/mission/profiles.ts';

export const PROFILE_NAMES: Record<ProfileName, string> = {
  auv: 'AUV',
  torpedo: 'Torpedo',
  rov: 'ROV',
  bluerov2: 'BlueROV2',
  boat: 'Boat',
  blueboat: 'BlueBoat',
  ugv: 'Ground robot',
  drone: 'Drone',
  'fixed-wing': 'Fixed-wing',
};
