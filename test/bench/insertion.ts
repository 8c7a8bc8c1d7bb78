import { readFileSync, writeFileSync } from 'node:fs';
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

/** The scan, from `count` poses that move and turn. */
function fromPoses(scan, count) {
  const points = scan.slice(scan.indexOf('\n'));
  return Array.from({ length: count }, (_, i) => `NODE ${0.37 * i} ${0.11 * i} 0 0 0 ${0.2 * i}${points}`).join('');
}

/** Every timing is of a new process, so Searoom's includes its compiler's warm-up. */
export default function ({ full }) {
  const scan = gunzipSync(readFileSync(shared('data/scans/octomap-scan.log.gz'))).toString();
  const octomap = peer('insertion', 'liboctomap-dev', ['-loctomap', '-loctomath']);
  const [log, theirs, ours] = ['scans.log', 'theirs.bt', 'ours.bt'].map((name) => join(scratch, name));
  const timed = (run) => median(Array.from({ length: full ? 5 : 1 }, () => run()[0].insert_s));
  const rows = [10, 1].flatMap((poses) => {
    writeFileSync(log, fromPoses(scan, poses));
    const reference = timed(() => octomap([0.1, theirs], readFileSync(log)));
    return [[], ['--shadows']].map((flags) => {
      const taken = timed(
        () => searoom('map', log, '--resolution', 0.1, '--out', ours, '--force', '--json', ...flags).lines,
      );
      return {
        poses,
        mapper: `Searoom ${flags}`,
        seconds: taken,
        'OctoMap (s)': reference,
        'against OctoMap': times(reference / taken),
        'cells alike': `${(100 * agreement([theirs, ours])).toFixed(4)}%`,
      };
    });
  });
  table(rows);
}
