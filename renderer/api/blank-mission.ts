import { changeVehicle } from '../../core/mission/cell-size.ts';
import { fitHeights, mediumOf } from '../../core/mission/medium.ts';
import { vehicleOfProfile, type ProfileName } from '../../core/mission/profiles.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { call } from './client.ts';

/** Metres from the start to each side of the geofence. */
const REACH = 50;

/** A mission that starts at (0, 0) and has one goal, at heights that suit the profile. */
export async function blankMission(name: string, profile: ProfileName): Promise<Mission> {
  const blank = await call('blankMission', {});
  const { min, max } = blank.bounds;
  const mission: Mission = {
    ...blank,
    name,
    bounds: { min: [-REACH, -REACH, min[2]], max: [REACH, REACH, max[2]] },
    start: { ...blank.start, position: [0, 0, blank.start.position[2]] },
  };
  changeVehicle(mission, vehicleOfProfile(profile));
  fitHeights(mission, mediumOf(blank));
  return mission;
}
