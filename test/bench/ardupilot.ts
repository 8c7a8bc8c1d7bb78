import { Unavailable } from './harness.ts';
import { requireIsolation, runIsolated } from './isolated.ts';
import { FIRMWARES } from './sitl/firmwares.ts';

/** Flies those of `names` that are found in the folder which the environment's `variable` gives. */
export function inSitl(variable, names, options) {
  const folder = process.env[variable];
  if (!folder) throw new Unavailable(`${variable} does not name a folder with SITL's binaries; see docs/benchmarks.md`);
  const found = names.filter((name) => FIRMWARES[name].isIn(folder));
  if (found.length === 0)
    throw new Unavailable(`${folder} has no SITL binary with its default parameters; see docs/benchmarks.md`);
  for (const name of names) if (!found.includes(name)) console.log(`${name} is not in ${folder}.`);
  requireIsolation();
  if (!runIsolated('sitl/campaign.ts', { ...options, folder, names: found })) process.exitCode = 1;
}

export default (options) => inSitl('ARDUPILOT', ['sub', 'rover', 'copter'], options);
