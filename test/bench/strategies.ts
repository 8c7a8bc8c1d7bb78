import { onAllCores } from '../support/cores.ts';
import { WINDOWS } from '../support/courses.ts';
import { planned, seeds } from '../support/flying.ts';
import { axis, category, example, median, plot, table } from './harness.ts';

const STRATEGIES = {
  single: { strategy: 'single' },
  'rigid, 12 m': { strategy: 'rigid' },
  'biased, 12 m, p 0.5': { strategy: 'biased', tube_bias: 0.5 },
  'biased, 12 m, p 0.9': { strategy: 'biased', tube_bias: 0.9 },
  adaptive: { strategy: 'adaptive' },
  'adaptive, guided': { guided: true },
};
/** The harder layout and the sweep of the tube's radius get this share of the trials. */
const SIDE_SHARE = 0.1;

export const routeLength = (mission, seed) => planned(mission, seed).route?.length;

async function study(mission, planner, trials) {
  const keys = { ...mission, planner: { ...mission.planner, guided: false, ...planner } };
  const calls = seeds(trials).map((seed) => [keys, seed]);
  const lengths = (await onAllCores(import.meta.url, 'routeLength', calls)).filter((length) => length !== undefined);
  return { trials, 'solved (%)': (100 * lengths.length) / trials, 'median length (m)': median(lengths) };
}

/** Each trial gets the work of one planning cycle, so the results are the same on any machine. */
export default async function ({ full, plots, runs = full ? 2000 : 50 }) {
  const blocks = example('blocks');
  const { boxes, ...ends } = WINDOWS;
  const windows = { ...blocks, ...ends, prior: { ...blocks.prior, boxes } };
  const fewer = Math.max(20, SIDE_SHARE * runs);
  const [strategies, harder, sweep] = [[], [], []];
  for (const [strategy, planner] of Object.entries(STRATEGIES))
    harder.push({ 'on windows': strategy, ...(await study(windows, planner, fewer)) });
  table(harder);
  for (const [strategy, planner] of Object.entries(STRATEGIES))
    strategies.push({ strategy, ...(await study(blocks, planner, runs)) });
  table(strategies);
  for (const radius of [0, 1, 3, 6, 12, 20, 40])
    sweep.push({
      'tube radius (m)': radius,
      ...(await study(blocks, { strategy: 'rigid', tube_radius: radius }, fewer)),
    });
  table(sweep);
  if (!plots) return;
  const measures = [axis('solved (%)'), axis('median length (m)', { scale: { zero: false } })];
  await plot(
    'strategies',
    strategies,
    measures.map((x) => ({
      mark: { type: 'point', filled: true, size: 70 },
      encoding: { x, y: category('strategy') },
    })),
  );
  await plot(
    'tube-radius',
    sweep,
    measures.map((y) => ({ mark: { type: 'line', point: true }, encoding: { x: axis('tube radius (m)'), y } })),
  );
}
