import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { serveStation } from '../../core/station/server.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { leavesOf, Timeline } from '../../core/events/timeline.ts';
import { Store } from '../../core/store/store.ts';
import { MapChunks } from '../../renderer/scene/map-chunks.ts';
import { sectionsAlong } from '../../renderer/scene/section.ts';
import { windowOn } from '../support/station.ts';
import { example, mean, median, scratch, seconds, table, times } from './harness.ts';
import { survey } from './long-mission.ts';

/** Seeking, and how much of the map each update touches. */
function replayed(store, duration) {
  const [timeline, random, meshes] = [new Timeline(), new Random(1), new MapChunks()];
  recordFlight(store.runs, survey('auv', 0.5, duration), 1, (event) => timeline.append(event));
  const seekAround = () =>
    seconds(() => Array.from({ length: 2000 }, () => timeline.at(duration * random.next()).t)) / 2000;
  const updates = timeline.events.filter(({ type }) => type === 'map');
  for (const { t } of updates)
    meshes.update(leavesOf(timeline.at(t).map).values(), 1, sectionsAlong([[0, 0, 0]], 1, Infinity));
  return {
    minutes: duration / 60,
    'seek (microseconds)': 1e6 * median(Array.from({ length: 7 }, seekAround)),
    'leaves in the map': leavesOf(timeline.latest.map).size,
    'sent an update': mean(updates.map(({ leaves }) => leaves.length)),
    'meshed an update': meshes.meshed / updates.length,
  };
}

/** From the page's request to the vehicle's acknowledgement, while every cycle searches in vain up to its deadline. */
async function holdTimes(count) {
  const mission = example('breakwater');
  mission.prior.boxes.push({ min: [-40, -5, -9], max: [40, -4, 9] });
  Object.assign(mission, { planner: { ...mission.planner, effort: 100 }, failsafe: { failed_cycles: 1000 } });
  const served = await serveStation({ db: join(scratch, 'hold.db') });
  const { ask } = await windowOn(served.url);
  await ask('launch', { mission, seed: 1, speed: 1 });
  const taken = [];
  while (taken.length < count) {
    // A cycle starts on the next odometry, and then searches for 0.75 s.
    await sleep(350);
    const began = performance.now();
    await ask('command', { name: 'hold' });
    taken.push(performance.now() - began);
    await sleep(4200);
    await ask('command', { name: 'resume' });
  }
  await served.close();
  return taken;
}

export default async function ({ full }) {
  const store = new Store(join(scratch, 'seek.db'));
  const rows = [360, 3600].map((duration) => replayed(store, duration));
  store.close();
  table(
    rows.map((row) => ({
      ...row,
      'seek against 6 minutes': times(row['seek (microseconds)'] / rows[0]['seek (microseconds)']),
    })),
  );
  const taken = await holdTimes(full ? 10 : 3);
  table([{ holds: taken.length, 'acknowledged in (ms), median': median(taken), longest: Math.max(...taken) }]);
}
