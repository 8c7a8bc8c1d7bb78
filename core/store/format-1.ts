// Missions as format 1 of the database and of our MCAP files holds them. There, a key that is absent had another
// default. The figures here are those of the two formats, and do not follow the profiles.

type Keys = Record<string, unknown>;

/** The profiles that had no bias, and those whose depth drifted. A vehicle that names none has its model's. */
const UNBIASED = ['auv', 'boat', 'rov', 'drone', 'fixed-wing'];
const DRIFTING_IN_DEPTH = ['auv', 'rov', 'bluerov2'];
/** Format 2's `heading_sigma` for those that crab in a current. It was 2 for all. */
const CRABBING = new Map([
  ['auv', 10],
  ['boat', 6],
  ['blueboat', 6],
]);
const PROFILE_OF_MODEL: Keys = { unicycle: 'auv', multirotor: 'drone', 'fixed-wing': 'fixed-wing' };

const isKeys = (value: unknown): value is Keys => typeof value === 'object' && value !== null;

/** `mission` with the keys that its vehicle lacks. What is no mission comes back as it is, for its reader to refuse. */
function withVehicle(mission: unknown, lacking: (profile: string, vehicle: Keys) => Keys): unknown {
  if (!isKeys(mission) || !isKeys(mission.vehicle)) return mission;
  const { vehicle } = mission;
  const profile = String(vehicle.profile ?? PROFILE_OF_MODEL[String(vehicle.model)]);
  return { ...mission, vehicle: { ...lacking(profile, vehicle), ...vehicle } };
}

/** A run's mission, with what it was flown by written out, so that no later default applies to it. */
export function asFlown(mission: unknown): unknown {
  return withVehicle(isKeys(mission) ? { p_mission: 'none', ...mission } : mission, (profile, vehicle) => ({
    ...(UNBIASED.includes(profile) && { scale_error: 0, heading_bias: 0 }),
    ...(DRIFTING_IN_DEPTH.includes(profile) && { vertical_drift: vehicle.drift }),
    ...(CRABBING.has(profile) && { heading_sigma: 2 }),
  }));
}

/** A mission that is yet to be flown takes format 2's defaults, as it would if it were read from a file. */
export function asPlanned(mission: unknown): unknown {
  return withVehicle(mission, (profile, { model }) => ({
    ...(UNBIASED.includes(profile) && { scale_error: 0.005, heading_bias: 1 }),
    ...(DRIFTING_IN_DEPTH.includes(profile) && { vertical_drift: 0 }),
    ...(CRABBING.has(profile) && model === 'unicycle' && { heading_sigma: CRABBING.get(profile) }),
  }));
}
