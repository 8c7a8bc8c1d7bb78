import { McapIndexedReader, TempBuffer } from '@mcap/core';
import { parse } from 'csv-parse/sync';
import { DOMParser } from '@xmldom/xmldom';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { PLANNING_JOBS } from '../../core/station/planning-jobs.ts';
import { exportRun } from '../../core/review/export-run.ts';
import { missionOnMap } from '../../core/review/plan-from-here.ts';
import { importFile } from '../../core/review/import-file.ts';
import { RunDigest } from '../../core/review/run-digest.ts';
import { recordFlight } from '../../core/run/simulated-run.ts';
import { Store } from '../../core/store/store.ts';
import { searoom } from '../support/cli.ts';
import { example, openWater, scratch, scratchFile, shared, SHORT_HOP, wall } from '../support/fixtures.ts';
import { bagOf, driveBag, driveCarmen, driveMcap } from '../support/ros-logs.ts';

function newStore() {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  return store;
}

function digestOf(store, run) {
  const digest = new RunDigest(store.runs.require(run));
  for (const event of store.runs.log(run)) digest.add(event);
  return digest;
}

const LOGS = {
  'zstd.mcap': () => driveMcap(10),
  'lz4.mcap': () => driveMcap(10, 'lz4'),
  'one-chunk.mcap': () => driveMcap(10, 'none', 1e9),
  'plain.bag': () => driveBag(10),
  'carmen.log': () => Buffer.from(driveCarmen(10)),
  'carmen.log.gz': () => gzipSync(driveCarmen(10), { level: 0 }),
};

test.for([...Object.keys(LOGS), 'lz4.bag'])('%s gives the track, the wall, and the gap to it', async (name) => {
  const store = newStore();
  const imported = await importFile(store, scratchFile(name, name in LOGS ? await LOGS[name]() : driveBag(10, 'lz4')));
  expect(imported).toMatchObject({
    duration_s: expect.closeTo(10),
    scans: 101,
    notes: [expect.stringContaining('drone profile')],
  });
  const { track, boxes } = digestOf(store, imported.run);
  expect(track.at(-1)).toMatchObject({ position: [10, 0, 0], clearance: expect.closeTo(2.05 - 0.3, 0.7) });
  expect(new Set(boxes.map(({ min, max }) => `${min[1].toFixed(1)} ${max[1].toFixed(1)}`))).toEqual(
    new Set(['2.0 2.1']),
  );
});

test.for(Object.keys(LOGS))('%s, cut short, gives what precedes the cut with a warning', async (name) => {
  const whole = await LOGS[name]();
  const { duration_s, notes } = await importFile(
    newStore(),
    scratchFile(name, whole.subarray(0, Math.floor(0.6 * whole.length))),
  );
  expect(duration_s).toSatisfy((seconds) => seconds > 4.5 && seconds < 8);
  expect(notes.join()).toContain('cut short');
});

test('a body that would not fit past the wall is at risk along the track', async () => {
  const [store, profile] = [newStore(), scratchFile('wide.yaml', { vehicle: { profile: 'drone', radius: 2.2 } })];
  const risk = async (options) =>
    store.runs.require((await importFile(store, scratchFile('a.bag', driveBag(3)), options)).run).summary.worstRisk;
  expect(await risk({})).toBeLessThan(1e-6);
  expect(await risk({ profile })).toBeGreaterThan(0.9);
});

test('the sample logs open with their known values, or list their topics', async (context) => {
  const store = newStore();
  const open = (path) => importFile(store, shared(context, `data/${path}`));
  expect(await open('logs/ardusub-dive.tlog')).toMatchObject({ duration_s: expect.closeTo(263.4, 1) });
  expect(digestOf(store, 1).track).toHaveLength(792);
  const cut = await importFile(
    store,
    scratchFile('cut.tlog', readFileSync(shared(context, 'data/logs/ardusub-dive.tlog')).subarray(0, 755_131)),
  );
  expect([cut.duration_s, cut.notes[0]]).toEqual([expect.closeTo(131, -1), expect.stringContaining('cut short')]);
  expect((await open('logs/example-bz2.bag')).notes.join()).toMatch(/world to turtle2.*turtle1\/pose \(1344\)/);
  await expect(open('logs/example_logs.mcap')).rejects.toThrow('/rosout (foxglove.Log, 1000 messages)');
  for (const [name, scans] of [
    ['intel', 910],
    ['csail', 406],
    ['freiburg-campus', 2008],
  ])
    expect(
      searoom(
        'map',
        shared(context, `data/scans/${name}-corrected.log.gz`),
        '--resolution',
        0.5,
        '--out',
        join(scratch(), 'a.bt'),
        '--json',
      ).lines[0].scans,
    ).toBe(scans);
});

test.for([
  ['a.log.gz', () => gzipSync(Buffer.alloc(2 ** 26, 'ODOM 0\n')), 'times its size'],
  ['a.bag', () => bagOf('zstd', 2 ** 31, zstdCompressSync(Buffer.alloc(99))), 'limit of 128 MiB'],
  ['a.bag', () => bagOf('zstd', 100, zstdCompressSync(Buffer.alloc(2 ** 26))), 'damaged'],
])('a bomb in %s is refused, and stores nothing (%#)', async ([name, make, cause]) => {
  const store = newStore();
  await expect(importFile(store, scratchFile(name, make()))).rejects.toThrow(cause);
  expect(store.runs.list()).toEqual([]);
});

test('a cancelled import or export leaves nothing behind', async () => {
  const [store, folder] = [newStore(), scratch()];
  const onProgress = (share) => share > 0.5 && AbortSignal.abort().throwIfAborted();
  await expect(importFile(store, scratchFile('a.log', driveCarmen(30)), { onProgress })).rejects.toThrow('aborted');
  expect(store.runs.list()).toEqual([]);
  const { run } = recordFlight(store.runs, openWater(), 1);
  await expect(exportRun(store, run, join(folder, 'a.mcap'), { onProgress })).rejects.toThrow('aborted');
  expect(readdirSync(folder)).toEqual([]);
});

const HOSTILE = '=cmd|"/c calc"!A1, <script>alert(1)</script> ]]> &amp; \u0007';

function flownWithANote(store) {
  const mission = openWater({ name: HOSTILE, origin: { lat: 60, lon: 5 }, world: { boxes: [wall(14, -3, 15, 2)] } });
  const recorder = recordFlight(store.runs, mission, 1);
  recorder.record({ type: 'note', t: 0, text: HOSTILE });
  recorder.flush();
  return recorder.run;
}

async function exported(store, run, ending) {
  const file = join(scratch(), `run${ending}`);
  await exportRun(store, run, file);
  return file;
}

test('a run comes back whole from MCAP, which has an index and Foxglove’s schemas', async () => {
  const store = newStore();
  const run = flownWithANote(store);
  const file = await exported(store, run, '.mcap');
  const { run: again, notes } = await importFile(store, file);
  const [before, after] = [run, again].map((id) => store.runs.require(id));
  expect([{ ...after, summary: { ...after.summary, id: run } }, notes]).toEqual([before, []]);
  expect([...store.runs.log(again)]).toEqual([...store.runs.log(run)]);
  const reader = await McapIndexedReader.Initialize({
    readable: new TempBuffer(readFileSync(file)),
    decompressHandlers: { zstd: (bytes) => zstdDecompressSync(bytes) },
  });
  const topics = new Set();
  for await (const { channelId, data } of reader.readMessages()) {
    const { topic, schemaId } = reader.channelsById.get(channelId);
    const { required = [] } = JSON.parse(Buffer.from(reader.schemasById.get(schemaId).data));
    if (!topics.has(topic))
      expect(Object.keys(JSON.parse(Buffer.from(data)))).toEqual(expect.arrayContaining(required));
    topics.add(topic);
  }
  expect([...topics].sort()).toEqual(['/fix', '/log', '/map', '/plan', '/pose', '/scan', '/searoom/events', '/tf']);
});

test('names and notes stay text in the report, KML, GeoJSON and CSV', async () => {
  const store = newStore();
  const run = flownWithANote(store);
  const [html, kml, json, csv] = await Promise.all(
    ['.html', '.kml', '.geojson', '.csv'].map(async (ending) =>
      readFileSync(await exported(store, run, ending), 'utf8'),
    ),
  );
  const printable = HOSTILE.replace('\u0007', ' ');
  const page = new DOMParser().parseFromString(html, 'text/html');
  expect([page.getElementsByTagName('h1').item(0).textContent, page.getElementsByTagName('script').item(0)]).toEqual([
    printable,
    null,
  ]);
  expect(
    [...new DOMParser().parseFromString(kml, 'text/xml').getElementsByTagName('name')].map((each) => each.textContent),
  ).toEqual([printable, 'Track', printable]);
  const rows = parse(csv, { columns: true });
  expect(rows.at(-1).note).toBe(`'${HOSTILE}`);
  const [track, note] = JSON.parse(json).features;
  expect([track.geometry.coordinates.length, note.properties.text]).toEqual([rows.length, HOSTILE]);
  // A metre east at 60 north is 1.792e-5 degrees.
  expect(track.geometry.coordinates.at(-1)[0]).toBeCloseTo(5 + 1.792e-5 * rows.at(-1).x, 6);
});

test('the command line never replaces a file unasked, and leaves none when it fails', () => {
  const store = newStore();
  const [{ run }, folder] = [recordFlight(store.runs, SHORT_HOP, 1), scratch()];
  const write = (name, ...more) => searoom('export', run, '--out', join(folder, name), '--db', store.file, ...more);
  writeFileSync(join(folder, 'a.csv'), 'mine');
  expect([write('a.csv').status, readFileSync(join(folder, 'a.csv'), 'utf8')]).toEqual([2, 'mine']);
  expect(write('a.kml')).toMatchObject({ status: 2, stderr: expect.stringContaining('--origin') });
  expect(readdirSync(folder)).toEqual(['a.csv']);
  expect(
    [write('a.csv', '--force'), write('a.kml', '--origin', '60,5'), write('a.html', '--rehearse', 2)].map(
      ({ status }) => status,
    ),
  ).toEqual([0, 0, 0]);
  expect(readFileSync(join(folder, 'a.html'), 'utf8')).toContain('2 reached');
});

test('a run’s map is the next prior, and its uncertainty widens the risk as a Gaussian would', async () => {
  const store = newStore();
  const run = flownWithANote(store);
  const next = missionOnMap(store.runs, run, join(scratch(), 'map.bt'));
  // Over 28 m, drift of 0.03 m for each root metre is 0.16 m and a bias of 1° is 0.49 m. Together they are 0.51 m.
  expect(next.prior.sigma).toSatisfy((sigma) => sigma > 0.5 && sigma < 0.65);
  expect(loadPrior(next).within({ min: [13.9, -1, -2.1], max: [14.3, 0, -1.9] })).not.toEqual([]);
  const named = readMission(
    scratchFile('next.yaml', { ...openWater(), prior: { file: await exported(store, run, '.bt') } }),
  );
  expect(named.prior.sigma).toBe(next.prior.sigma);
  const blurred = openWater({ prior: { boxes: [wall(1.3, -50, 30, 50)], sigma: Math.sqrt(0.24) } });
  const context = new PlanningContext(taskOf(blurred), loadPrior(blurred));
  // A gap of 0.5 m, and a sigma of 0.5 m with the tracking error: one sigma's tail is 0.1587.
  expect(context.propagator({}, {}).begin(waitingState(context.task.start, context.dynamics.model)).risk).toSatisfy(
    (risk) => risk >= 0.1586 && risk < 0.2,
  );
});

test('planning from a moment of a replay knows only what was known then, and keeps to the p_safe asked for', async () => {
  const store = newStore();
  const { run } = recordFlight(store.runs, example('breakwater'), 1);
  const from = async (t, pSafe) => (await PLANNING_JOBS.planFrom({ db: store.file, id: run, t, pSafe })).route;
  expect((await from(0, 0.99)).length).toBeLessThan(38);
  const [bold, wary] = [await from(30, 0.8), await from(30, 0.9999)];
  expect(Math.max(...wary.waypoints.map(({ risk }) => risk))).toBeLessThanOrEqual(1e-4);
  expect(bold.length).toBeLessThan(wary.length);
});
