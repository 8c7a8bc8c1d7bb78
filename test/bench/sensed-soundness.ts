import { seeds } from '../support/flying.ts';
import { afterBlindLeg, pooled, whileDrifting } from '../support/sensed-soundness.ts';
import { median, table, times } from './harness.ts';

const BANDS = [0, 1e-5, 1e-3, 1e-2, 0.1, 0.5];

export default function ({ full, seed = 1, runs = full ? 200 : 20 }) {
  const beliefs = seeds(runs, seed).flatMap((each) => afterBlindLeg(each, 300, 2000));
  console.log('Drift after the survey, with a truth for each belief:\n');
  table(
    [true, false].map((isSeen) => {
      const group = beliefs.filter(({ seen }) => seen === isSeen);
      const ratios = group.filter(({ truth }) => truth >= 0.001 && truth <= 0.1).map(({ risk, truth }) => risk / truth);
      return {
        places: isSeen ? 'that count as seen' : 'that the vehicle is not sent to',
        beliefs: group.length,
        'with true risk over 1%': group.filter(({ truth }) => truth > 0.01).length,
        'below the truth, for what a beam has met': group.filter(({ belowEchoed }) => belowEchoed).length,
        'below it, counting what none has': group.filter(({ belowTruth }) => belowTruth).length,
        'stated over true, median where that is 0.1 to 10%': times(median(ratios)),
      };
    }),
  );
  const surveys = seeds(runs, seed).map((each) => whileDrifting(each, 300, 200));
  console.log('Drift during the survey, pooled over the places that count as seen, against the whole world:\n');
  table(BANDS.slice(1).map((high, i) => ({ 'stated risk below': high, ...pooled(surveys, BANDS[i], high) })));
}
