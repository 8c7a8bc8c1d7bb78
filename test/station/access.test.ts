import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { stringify } from 'yaml';
import { serveStation } from '../../core/station/server.ts';
import { openWater, scratch, scratchFile } from '../support/fixtures.ts';
import { boxMesh, MESH_FILES } from '../support/meshes.ts';
import { driveCarmen } from '../support/ros-logs.ts';
import { windowOn } from '../support/station.ts';

const BATCH = 'a'.repeat(32);

async function served() {
  const db = join(scratch(), 'a.db');
  const { url, station, close } = await serveStation({ db });
  onTestFinished(close);
  const at = (path) => url.replace('/?', `${path}?`);
  const window = () => windowOn(url);
  return {
    db,
    at,
    station,
    window,
    put: (name, body) => fetch(at(`/upload/${BATCH}/${name}`), { method: 'PUT', body }),
  };
}

test('every route needs the token, this host and this origin', async () => {
  const { at, window } = await served();
  const download = (await (await window()).ask('backUp')).result;
  for (const [path, method] of [
    ['/icon.svg', 'GET'],
    ['/still/1', 'GET'],
    ['/video/1/0', 'GET'],
    [download, 'GET'],
    [`/upload/${BATCH}/a.bt`, 'PUT'],
  ]) {
    expect((await fetch(at(path).split('?')[0], { method })).status).toBe(403);
    expect((await fetch(at(path), { method, headers: { origin: 'http://127.0.0.1:1' } })).status).toBe(403);
  }
  expect((await once(get(at('/'), { headers: { host: 'rebound.invalid' } }), 'response'))[0].resume().statusCode).toBe(
    403,
  );
  const response = await fetch(at(download));
  expect([(await response.text()).slice(0, 6), response.headers.get('content-security-policy')]).toEqual([
    'SQLite',
    expect.stringContaining("default-src 'self'"),
  ]);
  expect((await fetch(at(download))).status).toBe(404);
});

test('what a page sends can name no file but those sent with it', async () => {
  const { db, put, window } = await served();
  const { ask } = await window();
  const mesh = MESH_FILES.obj(boxMesh([9, 9, -3], [10, 10, -1]));
  const mission = stringify({ ...openWater(), prior: { file: scratchFile('private.obj', mesh) } });
  await put('mission.yaml', mission);
  expect((await ask('importFiles', { batch: BATCH })).error).toBe('private.obj: no such file or folder');
  await Promise.all([
    put('mission.yaml', mission),
    put('private.obj', mesh),
    put(encodeURIComponent('../../out.txt'), ''),
  ]);
  const { id } = (await ask('importFiles', { batch: BATCH })).result;
  const { file } = (await ask('getMission', { id })).result.prior;
  expect(readdirSync(`${db}.files`).map((kept) => join(`${db}.files`, kept, 'private.obj'))).toEqual([file]);
  expect((await ask('importFiles', { batch: '../..' })).error).toMatch(/batch/);
  expect((await ask('importFiles', { batch: BATCH, profile: 'private.yaml' })).error).toMatch(/profile/);
});

test('cancelling an export leaves an import running, and a page of another database is refused', async () => {
  const { at, put, window } = await served();
  const { ask } = await window();
  await put('drive.log', driveCarmen(10));
  const importing = ask('importFiles', { batch: BATCH, ticket: 'in' });
  const exporting = ask('backUp', { ticket: 'out' });
  await ask('cancelTransfer', { ticket: 'out' });
  expect(await importing).toMatchObject({ result: { run: 1 } });
  await exporting;
  const stranger = new WebSocket(`${at('/api').replace('http', 'ws')}&database=another`);
  await expect(once(stranger, 'open')).rejects.toThrow('401');
});

test('one window commands, until another takes control or it closes', async () => {
  const { window } = await served();
  const [first, second] = [await window(), await window()];
  const hold = async ({ ask }) => (await ask('command', { name: 'hold' })).error;
  await first.ask('launch', { mission: openWater(), seed: 1, speed: 1 });
  expect((await second.ask('launch', { mission: openWater(), seed: 1, speed: 1 })).error).toMatch(/already under way/);
  expect([await hold(second), await hold(first)]).toEqual([
    expect.stringContaining('another window holds control'),
    undefined,
  ]);
  expect((await second.ask('control', { take: false })).result).toBe('elsewhere');
  await second.ask('control', { take: true });
  expect([await hold(second), await hold(first)]).toEqual([undefined, expect.stringContaining('another window')]);
  second.socket.close();
  await vi.waitFor(async () => expect(await hold(first)).toBeUndefined());
});

test('a window that asks too much is refused, and one that floods or sends too much is dropped', async () => {
  const { window } = await served();
  const [eager, flooding, huge, calm] = [await window(), await window(), await window(), await window()];
  const closed = Promise.all(
    [flooding, huge].map(({ socket }) => new Promise((resolve) => socket.on('close', resolve))),
  );
  const answers = await Promise.all(Array.from({ length: 1800 }, () => eager.ask('liveRun')));
  expect([answers[0].error, answers.some(({ error }) => /too many requests/.test(error))]).toEqual([undefined, true]);
  for (let i = 0; i < 5000; i++) flooding.socket.send('{');
  huge.socket.send(Buffer.alloc(5 * 2 ** 20));
  await closed;
  expect((await calm.ask('listRuns')).result).toEqual([]);
});

test('a viewer that stops reading is dropped, and the others carry on', async () => {
  const { station, window } = await served();
  const [stalled, other] = [await window(), await window()];
  const closed = new Promise((resolve) => stalled.socket.on('close', resolve));
  stalled.socket.pause();
  for (let i = 0; i < 100; i++) {
    station.onPush({ push: 'events', events: ['x'.repeat(2 ** 20)] });
    expect((await other.ask('liveRun')).result).toBeNull();
  }
  stalled.socket.resume();
  expect(await closed).toBe(1006);
});
