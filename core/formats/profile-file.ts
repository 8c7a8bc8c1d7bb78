import { stringify } from 'yaml';
import type { Vehicle } from '../mission/profiles.ts';
import { validateVehicle } from '../mission/validate.ts';
import { readBytes } from './files.ts';
import { decodeText } from './text.ts';
import { parseYaml } from './yaml-text.ts';

/** A profile is a mission's `vehicle` key in a file of its own. */
export function writeProfile(vehicle: Vehicle): string {
  return `# A Searoom vehicle profile. A mission uses it with "vehicle: { profile: THIS_FILE }".\n${stringify({ vehicle })}`;
}

export function readProfile(file: string): Vehicle {
  const { data, refuse } = parseYaml(decodeText(readBytes(file, 2 ** 20)), file, 'a profile is one key, "vehicle"');
  const { vehicle, faults } = validateVehicle(data);
  return vehicle ?? refuse(faults);
}

export function isProfileFile(profile: unknown): profile is string {
  return typeof profile === 'string' && /\.(ya?ml|json)$/i.test(profile.trim());
}

/** The mission's own keys override the profile's. */
export function withProfile(own: Partial<Vehicle>, profile: Vehicle): object {
  const keepsSensor = (own.sensor?.type ?? profile.sensor.type) === profile.sensor.type;
  const isBall = own.radius !== undefined && !own.length && !own.width;
  return {
    ...profile,
    ...(isBall && { length: undefined, width: undefined, height: undefined }),
    ...own,
    profile: profile.profile,
    sensor: { ...(keepsSensor && profile.sensor), ...own.sensor },
  };
}
