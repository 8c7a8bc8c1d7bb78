import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readMap } from '../../core/formats/maps/read-map.ts';
import { inScreenWords } from '../../core/formats/option-words.ts';
import { readPlan } from '../../core/formats/plans/read-plan.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { missionOnMap } from '../../core/review/plan-from-here.ts';
import { failuresOf, mostRiskBooked } from '../../core/review/rehearsal-findings.ts';
import { PLANNING_JOBS } from '../../core/station/planning-jobs.ts';
import { BIN, searoom } from '../support/cli.ts';
import { openWater, scratch, scratchFile, shared, SHORT_HOP } from '../support/fixtures.ts';
import { imported } from '../support/importing.ts';
import { dataflashOf, tlogOf } from '../support/made-logs.ts';
import { driveCarmen } from '../support/ros-logs.ts';

async function reportOf({ store, run }) {
  const file = join(scratch(), 'a.html');
  await exportRun(store, run, file);
  return readFileSync(file, 'utf8');
}

/** A robot goes from (0, 0) to (0, 4), round the end of a wall that runs along y = 2 from x = -8 to 1.5. */
function roundAWall() {
  return Array.from({ length: 41 }, (_, i) => {
    const [x, y] = [3 * Math.sin((Math.PI * i) / 40), 2 - 2 * Math.cos((Math.PI * i) / 40)];
    const yaw = (y < 2 ? 1 : -1) * (Math.PI / 2);
    const ranges = Array.from({ length: 181 }, (_, beam) => {
      const bearing = yaw + ((beam - 90) * Math.PI) / 180;
      const range = (2 - y) / Math.sin(bearing);
      const at = x + range * Math.cos(bearing);
      return range > 0.1 && at > -8 && at < 1.5 ? range.toFixed(3) : 81.9;
    });
    return `FLASER 181 ${ranges.join(' ')} ${x} ${y} ${yaw} 0 0 0 ${100 + i / 4} host 0\n`;
  }).join('');
}

describe('planning on an imported log', () => {
  test('of a level laser keeps to its level, and goes round its walls', async () => {
    const { store, run } = await imported(scratchFile('a.log', roundAWall()));
    const mission = missionOnMap(store.runs, run, join(scratch(), 'map.bt'));
    const fromHere = await PLANNING_JOBS.planFrom({ db: store.file, id: run, t: 1, pSafe: 0.99 });
    for (const { route } of [fromHere, PLANNING_JOBS.preview({ mission, knowWorld: false })]) {
      const places = route.waypoints.map(({ position }) => position);
      expect(Math.max(...places.map(([, , z]) => Math.abs(z)))).toBe(0);
      expect(places.find(([, y]) => y > 2)[0]).toBeGreaterThan(1.7);
    }
  });

  test('with no ranges states no risk', async () => {
    const { store, run } = await imported(scratchFile('a.tlog', tlogOf([0, 1, 2].map((t) => ({ t, local: 2 * t })))));
    await expect(PLANNING_JOBS.planFrom({ db: store.file, id: run, t: 0, pSafe: 0.99 })).rejects.toThrow('no map');
  });
});

describe('the report of a log', () => {
  test('gives depth, the 95% radius, and what its risk leaves out', async () => {
    const run = await imported(scratchFile('a.BIN', dataflashOf(4)));
    const report = await reportOf(run);
    const labelOf = (title, y) => Number(report.split(`aria-label="${title}"`)[1].match(`y="${y}">([^<]+)`)[1]);
    const topOf = (title) => labelOf(title, 12);
    expect([topOf('Depth (m)'), labelOf('Depth (m)', 96)]).toEqual([0, 2]);
    expect(topOf('Position uncertainty, 95% (m)') / run.digest.track.at(-1).sigma).toBeCloseTo(2.8, 0.7);
    expect(report).toContain('leaves out: craft that the sensor has not seen');
    expect(report).not.toContain('lidar');
  });

  test('calls a Ping360 a sonar', async (context) => {
    const run = await imported(shared(context, 'data/sonar/ping360-tank.bin'));
    expect(await reportOf(run)).toContain('<td>scanning-sonar,');
  });
});

test('a log’s date is in its MCAP, and comes back from that', async () => {
  const { store, run } = await imported(scratchFile('a.log', driveCarmen(1)));
  const file = join(scratch(), 'a.mcap');
  await exportRun(store, run, file);
  expect((await imported(file)).summary).toMatchObject({ started: '2023-11-14T22:13:20.000Z', link: 'file:a.log' });
});

test('an import whose process dies is listed as partly imported', async () => {
  const { store } = await imported(scratchFile('a.log', driveCarmen(1)));
  const core = (path) => JSON.stringify(new URL(`../../core/${path}`, import.meta.url));
  const program = `
    const [{ Store }, { importFile }] = [await import(${core('store/store.ts')}), await import(${core('review/import-file.ts')})];
    await importFile(new Store(process.argv[1]), process.argv[2], { onProgress: (share) => share > 0.3 && process.exit() });`;
  spawnSync(process.execPath, ['--input-type=module', '-e', program, store.file, scratchFile('b.log', driveCarmen(1))]);
  expect(store.runs.list().map(({ outcome }) => outcome)).toEqual(['part-imported', 'imported']);
});

test.skipIf(process.platform === 'win32')('a write that the disk refuses exits 3, and leaves no file', async () => {
  const { store } = await imported(scratchFile('a.log', driveCarmen(20)));
  const folder = scratch();
  // The limit on a file's size stands in for a full disk. It leaves room for the database's shared memory.
  const limited = ['-c', 'ulimit -f 64 && exec "$@"', 'sh', process.execPath, BIN, '--db', store.file];
  for (const command of [
    ['export', '1', '--out', join(folder, 'a.mcap')],
    ['backup', join(folder, 'a.db')],
  ]) {
    const { status, stderr } = spawnSync('sh', [...limited, ...command], { encoding: 'utf8' });
    expect([status, stderr, readdirSync(folder)]).toEqual([3, expect.stringMatching(/^searoom: .*disk/), []]);
  }
});

test('each command that states a risk says what it leaves out', () => {
  const [db, mission] = [join(scratch(), 'a.db'), scratchFile('a.yaml', SHORT_HOP)];
  const beliefs = scratchFile(
    'a.json',
    JSON.stringify([{ mean: [0, 0, -2], covariance: [1, 0, 0, 0, 1, 0, 0, 0, 1] }]),
  );
  for (const command of [['run', mission], ['runs'], ['plan', mission], ['risk', mission, beliefs]])
    expect(searoom(...command, '--db', db, '--json').lines[0].risk_leaves_out.join(), command[0]).toContain('craft');
  expect(searoom('runs', '--db', db).stdout).toMatch(/worst risk[^]*leaves out:\n- craft/);
});

test('a rehearsal gives the risk that was booked, and why runs failed', () => {
  const mission = scratchFile('a.yaml', openWater({ time_limit: 3 }));
  const { stdout, lines } = searoom('rehearse', mission, '--runs', 2, '--jobs', 1, '--json');
  expect(lines[0]).toMatchObject({ mission_risk: expect.any(Number), risk_leaves_out: expect.any(Array) });
  expect(searoom('merge', scratchFile('a.jsonl', stdout)).stdout).toMatch(
    /risk booked .*%[^]*seeds 1, 2 +timeout: .*time[^]*leaves out/,
  );
  const results = [
    { seed: 1, outcome: 'reached', mission_risk: 0.002 },
    { seed: 2, outcome: 'returned', reason: 'no way at (1.5, 2)', mission_risk: 0.004 },
    { seed: 3, outcome: 'returned', reason: 'no way at (-3, 2)', mission_risk: 1, risk_unknown: 'no ranges' },
  ];
  expect([mostRiskBooked({ results }), failuresOf({ results })]).toMatchObject([0.004, [{ seeds: [2, 3] }]]);
});

test('imported places are rounded to a millimetre', async () => {
  const fence = scratchFile('a.poly', '60 5\n60.0011 5\n60.0011 5.0023\n60.0002 5.0021\n');
  const list = scratchFile('a.csv', 'lat,lon,depth (ft)\n60,5,7.77\n60.0007,5.0003,7.77\n');
  const { mission } = await imported(scratchFile('a.BIN', dataflashOf(1.3)));
  for (const each of [mission, ...[fence, list].map((file) => readPlan(file, { warn() {} }))])
    expect(JSON.stringify({ ...each, origin: undefined })).not.toMatch(/\.\d{4}/);
});

test('advice is in the words of the command line, or of the app', async () => {
  const cloud = scratchFile('a.pcd', 'FIELDS x y z\nPOINTS 1\nDATA ascii\n0 0 0\n');
  expect(searoom('map', cloud, '--out', join(scratch(), 'a.bt')).stderr).toContain('their size with --resolution');
  const { said } = await imported(scratchFile('a.log', driveCarmen(1)));
  expect(inScreenWords(said)).toContain('the choice “Vehicle” gives another');
});

test.for([
  ['10 5 0 1 0 0 0', 1],
  ['0 0 0 1 0 0 0', 0],
])('a cloud with the VIEWPOINT %s has %i note of it', ([viewpoint, count]) => {
  const [notes, text] = [[], `FIELDS x y z\nVIEWPOINT ${viewpoint}\nPOINTS 1\nDATA ascii\n0 0 0\n`];
  readMap(scratchFile('a.pcd', text), { resolution: 1, warn: (note) => notes.push(note) });
  expect(notes.filter((note) => note.includes('left out its VIEWPOINT'))).toHaveLength(count);
});
