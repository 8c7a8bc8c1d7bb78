import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readBt } from '../../core/formats/octomap-bt.ts';
import { searoom } from '../support/cli.ts';
import { median, peer, scratch, shared, table, times } from './harness.ts';

/** Of the cells that either map knows, the share that both class alike. */
function agreement(files) {
  const [a, b] = files.map((file) => readBt(readFileSync(file), file));
  let same = 0;
  let both = 0;
  for (const { key, logOdds } of a.leaves)
    b.findLeaf(...key)?.logOdds.forEach((value, cell) => {
      both += +(value !== 0 && logOdds[cell] !== 0);
      same += +(value !== 0 && value === logOdds[cell]);
    });
  const known = (tree) => tree.countCells().occupied + tree.countCells().free;
  return same / (known(a) + known(b) - both);
}

/** Every timing is of a new process, so Searoom's includes its compiler's warm-up. */
export default function ({ full }) {
  const log = shared('data/scans/octomap-scan.log.gz');
  const octomap = peer('insertion', 'liboctomap-dev', ['-loctomap', '-loctomath']);
  const [theirs, ours] = ['theirs.bt', 'ours.bt'].map((name) => join(scratch, name));
  const timed = (run) => median(Array.from({ length: full ? 9 : 3 }, () => run()[0].insert_s));
  const reference = timed(() => octomap([0.1, theirs], gunzipSync(readFileSync(log))));
  const rows = [[], ['--shadows']].map((flags) => {
    const taken = timed(
      () => searoom('map', log, '--resolution', 0.1, '--out', ours, '--force', '--json', ...flags).lines,
    );
    const alike = `${(100 * agreement([theirs, ours])).toFixed(4)}%`;
    return {
      mapper: `Searoom ${flags}`,
      seconds: taken,
      'against OctoMap': times(reference / taken),
      'cells alike': alike,
    };
  });
  table([...rows, { mapper: 'OctoMap', seconds: reference }]);
}
