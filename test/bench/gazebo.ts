import { Unavailable } from './harness.ts';
import { requireIsolation, runIsolated, worksIsolated } from './isolated.ts';

/** Runs one of the scripts in `gazebo/`. */
export function isolated(name, options) {
  requireIsolation();
  if (!worksIsolated('gz', 'sim', '--versions') || !worksIsolated('python3', '-c', 'import gz.transport'))
    throw new Unavailable('gz sim and its Python bindings are not on the PATH; see docs/benchmarks.md');
  if (!runIsolated(`gazebo/${name}`, options)) throw new Error('the trials in Gazebo did not finish');
}

export default (options) => isolated('campaign.ts', options);
