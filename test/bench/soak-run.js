// One soak, in a process that holds the built station, planner and simulator, and nothing else. It prints a line a period.
import { statSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { launch } from '../../dist/core/run/launch.js';
import { Store } from '../../dist/core/store/store.js';

const { mission, db, speed, period } = await json(process.stdin);
const store = new Store(db);
const run = await launch(store.runs, mission, { seed: 1, speed, attended: true });
const fresh = () => ({ goals: 0, alerts: 0, cycles: 0, seconds: 0, memory: 0 });
let [sums, end] = [fresh(), period];
run.recorder.onEvent = ({ type, kind, t, seconds, paused }) => {
  sums.goals += kind === 'goal';
  sums.alerts += type === 'alert';
  if (type === 'cycle') sums.memory = Math.max(sums.memory, process.memoryUsage.rss());
  if (type === 'cycle' && !paused) [sums.cycles, sums.seconds] = [sums.cycles + 1, sums.seconds + seconds];
  if (t < end) return;
  console.log(JSON.stringify({ ...sums, t: end, cycle: sums.seconds / sums.cycles, log: statSync(db).size }));
  [sums, end] = [fresh(), end + period];
};
console.log(JSON.stringify(await run.ended));
store.close();
