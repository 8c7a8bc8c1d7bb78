import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readBt } from '../../core/formats/octomap-bt.ts';
import { BIN, searoom } from '../support/cli.ts';
import { openWater, scratch, scratchFile, shared, wall, SHORT_HOP } from '../support/fixtures.ts';
import { upperTail } from '../support/truth.ts';

const round = (variance) => [variance, 0, 0, 0, variance, 0, 0, 0, variance];

test('risk bounds each belief against the prior, and names a bad one', () => {
  const mission = scratchFile('m.yaml', openWater({ prior: { boxes: [wall(10.3, -20, 20, 20)] } }));
  const risk = (beliefs) => searoom('risk', mission, scratchFile('b.json', JSON.stringify(beliefs)), '--json');
  const { lines } = risk([9, 0, 15].map((x) => ({ mean: [x, 0, 0], covariance: round(0.0625) })));
  expect(lines[0].risk).toEqual([
    expect.toSatisfy((value) => value >= upperTail(2) && value <= upperTail(2) + 1e-4),
    expect.closeTo(0, 9),
    1,
  ]);
  for (const covariance of [[1, 2], round(-1), [1, 2, 0, 2, 1, 0, 0, 0, 1], [1, 0.5, 0, 0, 1, 0, 0, 0, 1]])
    expect(risk([{ mean: [0, 0, 0], covariance }])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/b\.json: belief 1: "covariance"/),
    });
});

test('shards spread by GNU parallel merge into exactly the result of one job, and a run opens again by its seed', (context) => {
  context.skip(spawnSync('parallel', ['--version']).status !== 0, 'GNU parallel is not installed');
  const mission = scratchFile('hop.yaml', SHORT_HOP);
  const campaign = ['rehearse', mission, '--runs', 7, '--seed', 11, '--json'];
  const [whole] = searoom(...campaign).lines;
  expect(whole).toMatchObject({
    runs: 7,
    reached: 7,
    collided: 0,
    collision_free_lower_bound: expect.closeTo(0.05 ** (1 / 7), 9),
  });
  const shards = spawnSync(
    'parallel',
    ['-q', process.execPath, BIN, ...campaign, '--jobs', 1, '--shard', '{}/3', ':::', 3, 1, 2].map(String),
  );
  expect({ ...searoom('merge', scratchFile('shards.jsonl', shards.stdout), '--json').lines[0], wall_s: 0 }).toEqual({
    ...whole,
    wall_s: 0,
  });
  const [again] = searoom('run', mission, '--seed', 13, '--json', '--db', join(scratch(), 'a.db')).lines;
  expect(whole.results[2]).toMatchObject({ seed: 13, duration_s: again.duration_s });
});

test('map gives OctoMap’s cell counts for its own scan', (context) => {
  const log = shared(context, 'data/scans/octomap-scan.log.gz');
  const [{ scans, occupied, free }] = searoom(
    'map',
    log,
    '--resolution',
    0.1,
    '--out',
    join(scratch(), 'a.bt'),
    '--json',
  ).lines;
  expect(scans).toBe(1);
  expect(occupied).toBe(23_537);
  expect(free / 794_069).toBeCloseTo(1, 5);
});

test('map agrees cell for cell with OctoMap’s tools on turned and tilted scans', (context) => {
  const points = Array.from(
    { length: 60 },
    (_, i) => `${3 + Math.sin(i)} ${2 * Math.cos(3 * i)} ${Math.sin(7 * i)}`,
  ).join('\n');
  const log = scratchFile(
    'a.log',
    `NODE 1.03 2.01 0.52 0.3 0.4 1.1\n${points}\nNODE 1.51 2.23 0.47 -0.2 0.1 0.9\n${points}\n`,
  );
  context.skip(spawnSync('log2graph', [log, `${log}.graph`]).error !== undefined, 'octomap-tools is not installed');
  spawnSync('graph2tree', ['-i', `${log}.graph`, '-o', `${log}.bt`, '-res', '0.2']);
  searoom('map', log, '--resolution', 0.2, '--out', `${log}.ours.bt`);
  const [theirs, ours] = [`${log}.bt`, `${log}.ours.bt`].map((file) => readBt(readFileSync(file), file));
  expect(theirs.countCells().occupied).toBeGreaterThan(50);
  expect(ours.leaves.map(({ key, logOdds }) => [key, logOdds])).toEqual(
    theirs.leaves.map(({ key, logOdds }) => [key, logOdds]),
  );
});

test('map keeps what precedes a cut, names a bad line, and replaces only its own output unasked', () => {
  const out = scratchFile('a.bt', 'a map from elsewhere');
  const map = (content, ...flags) =>
    searoom('map', scratchFile('a.log', content), '--resolution', 1, '--out', out, '--json', ...flags);
  expect(map('NODE 0 0 0 0 0 0\n')).toMatchObject({ status: 2, stderr: expect.stringContaining('already exists') });
  expect(map('NODE 0 0 0 0 0 0\n3.5 0.5 0.5\n4.5 0', '--force')).toMatchObject({
    status: 0,
    lines: [{ occupied: 1, free: 3 }],
    stderr: expect.stringContaining('cut short'),
  });
  expect(map('NODE 0 0 0 0 0 0\n1 x 1\n1 1 1\n', '--force').stderr).toMatch(/a\.log: line 2: expected three numbers/);
  expect(map('NODE 0 0 0 0 0 0\n1e8 1 1\n', '--force').stderr).toMatch(/line 1: the map exceeds/);
  const long = gzipSync(
    `NODE 0 0 0 0 0 0\n${Array.from({ length: 20_000 }, (_, i) => `${5 + Math.sin(i)} 0.5 0.5`).join('\n')}`,
  );
  expect(map(long.subarray(0, long.length / 2))).toMatchObject({ status: 0, lines: [{ occupied: 2 }] });
});
