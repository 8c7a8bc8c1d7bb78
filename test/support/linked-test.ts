import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Store } from '../../core/store/store.ts';
import { scratch } from './fixtures.ts';
import { linkedRun } from './linked.ts';

/** As `linkedRun`, with a database of its own. Both are closed after the test. */
export async function linked(mission, options) {
  const store = new Store(join(scratch(), 'a.db'));
  const started = await linkedRun(store, mission, options);
  onTestFinished(async () => (await started.close(), store.close()));
  return started;
}
