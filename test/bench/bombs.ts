import { gzipSync, zstdCompressSync } from 'node:zlib';
import { bagOf } from '../support/ros-logs.ts';
import { table, times } from './harness.ts';
import { measured } from './measured.ts';

const aliases = (merge) =>
  Array.from(
    { length: 30 },
    (_, i) =>
      `k${i}: &k${i} ${i === 0 ? '{a: 1}' : merge ? `{<<: [${`*k${i - 1}, `.repeat(9)}]}` : `[${`*k${i - 1}, `.repeat(9)}]`}`,
  ).join('\n');
const tenTimes = (bytes) => Buffer.concat(Array(10).fill(bytes));

/** Each must be refused with status 2. Its time is set against that of refusing an empty mission. */
export default function () {
  const map = ['map', '--resolution', '0.1', '--out', 'bomb.bt', '--force'];
  const bombs = [
    ['A billion points, PCD', 'a.pcd', 'FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 1000000000\nDATA binary\n', map],
    [
      'A billion points, PLY',
      'a.ply',
      'ply\nformat ascii 1.0\nelement vertex 1000000000\nproperty float x\nend_header\n',
      map,
    ],
    ['One triangle 90 km wide', 'a.obj', 'v 0 0 0\nv 90000 0 0\nv 0 90000 9\nf 1 2 3\n', map],
    [
      'Gzip, 2.7 GB of points',
      'a.log.gz',
      Buffer.concat([gzipSync('NODE 0 0 0 0 0 0\n'), tenTimes(gzipSync(Buffer.alloc(2 ** 28, '1 1 1\n')))]),
      map,
    ],
    ['Gzip, 2.7 GB in one line', 'a.log.gz', tenTimes(gzipSync(Buffer.alloc(2 ** 28, '1'))), ['import']],
    [
      'A chunk of 2.7 GB that claims 100 MB',
      'a.bag',
      bagOf('zstd', 1e8, tenTimes(zstdCompressSync(Buffer.alloc(2 ** 28)))),
      ['import'],
    ],
    ['YAML aliases', 'a.yaml', aliases(false), ['import']],
    ['YAML merges', 'a.yaml', aliases(true), ['import']],
  ];
  const empty = measured('import', 'a.yaml', '');
  table(
    bombs.map(([bomb, name, content, [command, ...more]]) => {
      const { status, seconds, megabytes } = measured(command, name, content, ...more);
      return {
        bomb,
        status,
        seconds,
        'against an empty file': times(seconds / empty.seconds),
        'peak memory (MB)': megabytes,
      };
    }),
  );
}
