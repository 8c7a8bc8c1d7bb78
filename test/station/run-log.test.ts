import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { Store } from '../../core/store/store.ts';
import { RunLog } from '../../renderer/api/run-log.ts';
import { openWater, scratch } from '../support/fixtures.ts';

const client = vi.hoisted(() => ({ call: vi.fn() }));
vi.mock('../../renderer/api/client.ts', () => client);

test('the page lets go of a long run’s old drawings, and gets the same ones back for any moment', async () => {
  const { runs } = new Store(join(scratch(), 'a.db'));
  const goals = Array.from({ length: 14 }, (_, i) => ({ position: [i % 2 ? 0 : 30, 0, -2], radius: 2 }));
  const { run } = recordFlight(runs, openWater({ goals, planner: { effort: 0.02 }, map: { resolution: 1 } }), 1);
  client.call.mockImplementation(async (method, { id, from, count = 1000 }) =>
    method === 'getRun' ? runs.get(id) : runs.events(id, from, count),
  );
  const [log, whole] = [await RunLog.load(run), new Timeline()];
  for (const event of runs.log(run)) whole.append(event);
  const early = log.timeline.at(20);
  expect([early.scan.ends, early.cycle.lead]).toEqual([[], []]);
  expect(Object.assign({}, early, ...(await log.detailsOf(early)).values())).toEqual(whole.at(20));
  expect(log.timeline.latest).toEqual(whole.latest);
});
