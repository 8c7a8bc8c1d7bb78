import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { leavesOf, Timeline } from '../../core/events/timeline.ts';
import { Store } from '../../core/store/store.ts';
import { example, scratch } from '../support/fixtures.ts';

test('seeking gives exactly what the live view showed at that moment', () => {
  const store = new Store(join(scratch(), 'a.db'));
  const [live, shown] = [new Timeline(), new Map()];
  const { run } = recordFlight(store.runs, example('breakwater'), 1, (event) => {
    live.append(JSON.parse(JSON.stringify(event)));
    shown.set(event.t, live.latest);
  });
  const replay = new Timeline();
  for (const event of store.runs.events(run, 0, 1e6)) replay.append(event);
  store.close();
  const flat = (state) => ({ ...state, map: leavesOf(state.map) });
  const times = [...shown.keys()].filter((_, i) => i % 17 === 0).reverse();
  for (const t of times) expect(flat(replay.at(t))).toEqual(flat(shown.get(t)));
  expect(leavesOf(replay.at(times[0]).map).size).toBeGreaterThan(leavesOf(replay.at(5).map).size);
});
