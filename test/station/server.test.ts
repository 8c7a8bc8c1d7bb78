import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { serveStation } from '../../core/station/server.ts';
import { openWater, scratch } from '../support/fixtures.ts';

async function served(options = {}) {
  const { url, close } = await serveStation({ db: join(scratch(), 'a.db'), ...options });
  onTestFinished(close);
  return { url, api: url.replace('http', 'ws').replace('/?', '/api?') };
}

test('the page and the socket need the token, and the socket its own origin', async () => {
  const { url, api } = await served();
  expect((await fetch(url)).status).toBe(200);
  for (const wrong of [url.split('?')[0], `${url}x`]) expect((await fetch(wrong)).status).toBe(403);
  for (const socket of [
    () => new WebSocket(api.split('?')[0]),
    () => new WebSocket(api, { origin: 'http://127.0.0.1:1' }),
  ])
    await expect(once(socket(), 'open')).rejects.toThrow('401');
});

test('bad requests get an error and change nothing', async () => {
  const socket = new WebSocket((await served()).api);
  await once(socket, 'open');
  const ask = async (method, params) => {
    socket.send(JSON.stringify({ id: 1, method, params }));
    return JSON.parse((await once(socket, 'message'))[0]);
  };
  expect((await ask('constructor', {})).error).toBeDefined();
  expect((await ask('command', { name: 'hold' })).error).toBe('no run is under way');
  expect((await ask('launch', { mission: { ...openWater(), p_safe: 1.2 }, seed: 1, speed: 1 })).error).toMatch(
    /p_safe/,
  );
  expect((await ask('mapFile', { file: join(scratch(), 'private.bt') })).error).toMatch(
    /not part of any stored mission/,
  );
  expect((await ask('listRuns', {})).result).toEqual([]);
  expect((await ask('listMissions', {})).result).toMatchObject([{ name: 'Breakwater' }]);
});

test.skipIf(process.platform !== 'linux')(
  'another address is listened on only when asked for, and needs the token too',
  async () => {
    await expect(fetch((await served()).url.replace('127.0.0.1', '127.0.0.2'))).rejects.toThrow();
    const { url } = await served({ host: '127.0.0.2' });
    expect(url).toContain('//127.0.0.2:');
    expect((await fetch(url)).status).toBe(200);
    expect((await fetch(url.split('?')[0])).status).toBe(403);
  },
);
