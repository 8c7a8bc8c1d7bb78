import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportRun } from '../../core/review/export-run.ts';
import { watch } from '../../core/run/launch.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { restoreBackup } from '../../core/store/restore.ts';
import { Store } from '../../core/store/store.ts';
import { videoSourceOf } from '../../core/video/address.ts';
import { fetchRtsp } from '../../core/video/rtsp.ts';
import { RESERVED_BYTES, VideoRecorder } from '../../core/video/video-recorder.ts';
import { freeUdpPort, startCamera, timesIn } from '../support/camera.ts';
import { BIN } from '../support/cli.ts';
import { openWater, scratch, wall } from '../support/fixtures.ts';

const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 50 });

function opened(file = join(scratch(), 'a.db')) {
  const store = new Store(file);
  onTestFinished(() => store.close());
  return store;
}

const framesOf = (store, run = 1) => [...store.video.groups(run)].flat();

const probe = (file, ...args) => JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...args, file]));

test('a watch that is killed keeps its video, which goes into a backup, and out as an MP4 on the run’s clock', async () => {
  const [store, port] = [opened(), await freeUdpPort()];
  const vehicle = await serveVehicle(openWater(), { port: 0, seed: 1, speed: 1 });
  // With frames that are shown out of their order, as ffmpeg makes by default.
  const camera = startCamera(port, { rate: 10, more: ['-bf', '2', '-threads', '1'] });
  const args = ['watch', '--link', vehicle.url, '--video', `udp://127.0.0.1:${port}`, '--db', store.file];
  const child = spawn(process.execPath, [BIN, ...args], { stdio: 'ignore' });
  onTestFinished(() => (camera.stop(), child.kill('SIGKILL'), vehicle.close()));
  await until(() => framesOf(store).length > 25);
  child.kill('SIGKILL');
  await once(child, 'exit');

  const [backup, file, other] = [join(scratch(), 'b.db'), join(scratch(), 'a.mp4'), opened()];
  await store.backUp(backup);
  await restoreBackup(other, backup, { warn() {} });
  const frames = framesOf(other);
  expect([other.runs.require(1).summary.outcome, frames]).toEqual(['interrupted', framesOf(store)]);
  await exportRun(other, 1, file);
  const codecsIn = (mp4) => probe(mp4, '-show_streams').streams.map(({ codec_name }) => codec_name);
  expect(codecsIn(file)).toEqual(['h264', 'mov_text']);
  // Each picture shows when it was taken. Those times must advance as the file's do.
  const taken = timesIn(file);
  const shown = probe(file, '-select_streams', 'v', '-show_entries', 'frame=pts_time').frames.map(
    ({ pts_time }) => +pts_time,
  );
  expect(taken).toEqual(timesIn(Buffer.concat(frames.map(({ data }) => data))));
  expect(shown[0]).toBeCloseTo(frames[0].t, 1);
  expect(Math.abs(shown.at(-1) - shown[10] - (taken.at(-1) - taken[10]) / 1000)).toBeLessThan(0.5);
  expect(String(execFileSync('ffmpeg', ['-v', 'error', '-i', file, '-f', 'srt', '-']))).toMatch(
    /0:01 · Height -[12]\.\d m · Heading 0[89]\d°/,
  );

  const data = execFileSync('ffmpeg', ['-v', 'error', '-i', file, '-frames:v', '1', '-f', 'mjpeg', '-']);
  other.video.append(
    1,
    [1, 2].map((later) => ({ t: frames.at(-1).t + later, pts: 0, codec: 'jpeg', isKey: true, data })),
  );
  await exportRun(other, 1, file);
  expect(codecsIn(file)).toEqual(['h264', 'mjpeg', 'mov_text']);

  await other.runs.delete(1);
  expect(other.video.has(1)).toBe(false);
});

test.each(['ros', 'foxglove'])('the simulator’s camera shows its wall over %s, and exports', async (protocol) => {
  const mission = openWater({ world: { boxes: [wall(3, 0, 4, 20)] } });
  const [store, vehicle] = [opened(), await serveVehicle(mission, { port: 0, seed: 1, speed: 1, protocol })];
  const connection = await watch(store.runs, mission, {
    seed: 1,
    link: vehicle.url,
    video: 'ros:/camera/image/compressed',
  });
  await until(() => framesOf(store).length > 1).finally(() => connection.interrupt('it is over'));
  await connection.ended;
  await vehicle.close();
  const file = join(scratch(), 'a.mp4');
  await exportRun(store, 1, file);
  const output = ['-frames:v', '1', '-vf', 'scale=2:1:flags=area', '-f', 'rawvideo', '-pix_fmt', 'gray', '-'];
  const [left, right] = execFileSync('ffmpeg', ['-v', 'error', '-i', file, ...output]);
  expect(left - right).toBeGreaterThan(30);
});

/** The least that an RTSP camera says. It sends what comes to a UDP port on to whoever plays it. */
async function serveRtsp(port) {
  const [udp, players] = [createSocket('udp4').bind(port, '127.0.0.1'), new Set()];
  const sdp = 'v=0\r\ns=\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:0\r\n';
  udp.on('message', (packet) => {
    for (const socket of packet[1] === 200 ? [] : players)
      socket.write(Buffer.concat([Buffer.of(36, 0, packet.length >> 8, packet.length & 255), packet]));
  });
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .on('data', (request) => {
        const [, method, count] = /^([A-Z]+) [^]*CSeq: (\d+)/.exec(request) ?? [];
        const body = method === 'DESCRIBE' ? sdp : '';
        const headers = `CSeq: ${count}\r\nSession: 1\r\nTransport: RTP/AVP/TCP;interleaved=0-1\r\nContent-Length: ${body.length}`;
        if (method) socket.write(`RTSP/1.0 200 OK\r\n${headers}\r\n\r\n${body}`);
        if (method === 'PLAY') players.add(socket);
      }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const hangUp = () => (players.forEach((socket) => socket.destroy()), players.clear());
  onTestFinished(() => (hangUp(), udp.close(), server.close()));
  return { url: `rtsp://pilot:secret@127.0.0.1:${server.address().port}/video`, hangUp };
}

test('an RTSP camera that hangs up is dialled again', async () => {
  const [port, heard] = [await freeUdpPort(), []];
  const [{ url, hangUp }, camera] = [await serveRtsp(port), startCamera(port, { rate: 10 })];
  const stop = fetchRtsp(url, { picture: (each) => heard.push(each), problem: (text) => heard.push(text) });
  onTestFinished(() => (stop(), camera.stop()));
  await until(() => heard.length > 2);
  hangUp();
  const problem = () => heard.findIndex((each) => typeof each === 'string');
  await until(() => problem() >= 0 && heard.length > problem() + 3);
  const after = heard.slice(problem() + 1);
  const taken = timesIn(Buffer.concat(after.map(({ data }) => data)));
  expect([taken.length, Date.now() - taken.at(-1) < 5000]).toEqual([after.length, true]);
  expect(heard[problem()]).not.toContain('secret');
});

test('video stops before the disk is full, and begins again with a key frame, as does the next run’s', () => {
  const store = opened();
  const [first, second] = [1, 2].map(() => store.runs.begin(openWater(), 1, null));
  let free = Infinity;
  const recorder = new VideoRecorder(store.video, () => free);
  const add = (...times) =>
    times.forEach((t) => recorder.add({ t, pts: t, codec: 'h264', isKey: t % 3 === 0, data: Uint8Array.of(t) }));
  const written = (run) => framesOf(store, run).map(({ data }) => data[0]);
  recorder.turnTo(first);
  add(2, 3, 4);
  expect(recorder.flush()).toBeUndefined();
  free = 0.9 * RESERVED_BYTES;
  add(5, 6);
  expect(recorder.flush()).toMatch(/kept for the log/);
  free = Infinity;
  add(7, 8, 9, 10);
  recorder.turnTo(second);
  add(11);
  recorder.flush();
  expect([written(first), written(second)]).toEqual([
    [3, 4, 9, 10],
    [9, 10, 11],
  ]);
  expect([2, 8.9, 9].map((t) => store.video.groupAt(first, t).at(0)?.t)).toEqual([undefined, 3, 9]);
});

test.each([
  ['UDP://@:5600', 'udpin://0.0.0.0:14550', { kind: 'rtp', host: '0.0.0.0', port: 5600 }],
  [
    'ros:front/compressed',
    'ws://robot:9090?command=velocity',
    { kind: 'ros', url: 'ws://robot:9090/', topic: '/front/compressed' },
  ],
  ['ros:/front', 'udpin://0.0.0.0:14550', /needs a link to ROS/],
  ['udp://0.0.0.0', '', /host and port/],
  ['http://pilot:secret@camera/a', '', /^the video "http:\/\/camera\/a": it is not an address/],
  ['-i /etc/passwd', '', /not an address/],
])('the address %s', (address, link, expected) => {
  if (expected instanceof RegExp) expect(() => videoSourceOf(address, link)).toThrow(expected);
  else expect(videoSourceOf(address, link)).toEqual(expected);
});
