import { planned, seeds } from '../support/flying.ts';
import { axis, category, example, median, plot, table } from './harness.ts';

/** Each trial gets the work of one planning cycle, so the results are the same on any machine. */
export default async function ({ full, plots }) {
  const [mission, trials] = [example('blocks'), full ? 2000 : 50];
  const trial = (planner) => {
    const lengths = seeds(trials).flatMap(
      (seed) =>
        planned({ ...mission, planner: { ...mission.planner, guided: false, ...planner } }, seed).route?.length ?? [],
    );
    return { 'solved (%)': (100 * lengths.length) / trials, 'median length (m)': median(lengths) };
  };
  const strategies = [
    { strategy: 'single', ...trial({ strategy: 'single' }) },
    { strategy: 'rigid, 12 m', ...trial({ strategy: 'rigid' }) },
    { strategy: 'biased, 12 m, p 0.5', ...trial({ strategy: 'biased', tube_bias: 0.5 }) },
    { strategy: 'biased, 12 m, p 0.9', ...trial({ strategy: 'biased', tube_bias: 0.9 }) },
    { strategy: 'adaptive', ...trial({ strategy: 'adaptive' }) },
    { strategy: 'adaptive, guided', ...trial({ guided: true }) },
  ];
  const sweep = [0, 1, 3, 6, 12, 20, 40].map((radius) => ({
    'tube radius (m)': radius,
    ...trial({ strategy: 'rigid', tube_radius: radius }),
  }));
  table(strategies);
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
