import { soundnessTrials } from '../support/soundness.ts';
import { median, quantile, table } from './harness.ts';

export default function ({ full }) {
  const samples = full ? 20_000 : 3000;
  const trials = soundnessTrials(full ? 120 : 20, 100, samples);
  const ratios = trials.filter(({ truth }) => truth > 0.01).map(({ risk, truth }) => risk / truth);
  table([
    {
      beliefs: trials.length,
      'samples each': samples,
      'below the truth': trials.filter(({ refuted }) => refuted).length,
      'with true risk over 1%': ratios.length,
      'bound / truth, median': median(ratios),
      '90th percentile': quantile(ratios, 0.9),
    },
  ]);
}
