import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { RtpReceiver } from '../../core/video/rtp.ts';

const [FRAMES, GROUP] = [30, 10];
const SOURCE = ['-f', 'lavfi', '-i', `testsrc2=size=320x180:rate=10:duration=${FRAMES / 10}`];
const ENCODER = ['-c:v', 'libx264', '-preset', 'ultrafast', '-g', GROUP, '-crf', 18, '-threads', 1].map(String);

/** A checksum of each picture that ffmpeg decodes. */
const picturesIn = (h264) =>
  String(spawnSync('ffmpeg', ['-v', 'quiet', '-f', 'h264', '-i', '-', '-f', 'framecrc', '-'], { input: h264 }).stdout)
    .split('\n')
    .flatMap((line) => (/^0,/.test(line) ? line.split(',').at(-1) : []));

let packets, truth;

// The packets are ffmpeg's own, and their sequence numbers wrap round.
beforeAll(async () => {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 21 }).bind(0, '127.0.0.1');
  await once(socket, 'listening');
  packets = [];
  socket.on('message', (packet) => packets.push(packet));
  const url = `rtp://127.0.0.1:${socket.address().port}?pkt_size=900`;
  const output = ['-seq', '65500', '-rtpflags', 'skip_rtcp', '-f', 'rtp', url];
  await once(
    spawn('ffmpeg', ['-v', 'error', '-readrate', '5', ...SOURCE, ...ENCODER, ...output], { stdio: 'ignore' }),
    'close',
  );
  await new Promise((resolve) => socket.close(resolve));
  truth = picturesIn(execFileSync('ffmpeg', ['-v', 'error', ...SOURCE, ...ENCODER, '-f', 'h264', '-']));
});

function received(datagrams, secondsEach = 0.001) {
  const [pictures, problems] = [[], new Set()];
  const receiver = new RtpReceiver({ picture: (each) => pictures.push(each), problem: (text) => problems.add(text) });
  datagrams.forEach((datagram, i) => receiver.take(Buffer.from(datagram), i * secondsEach));
  return { pictures, problems: [...problems], decoded: picturesIn(Buffer.concat(pictures.map(({ data }) => data))) };
}

const junk = (random) => Buffer.from(Array.from({ length: random.below(200) }, () => random.below(256)));

test('packets that come twice, out of order and among junk give the pictures that were sent, at their own times', () => {
  const random = new Random(1);
  const shuffled = packets.map((packet, i) => [i && i + random.between(0, 4), packet]).sort(([a], [b]) => a - b);
  const { pictures, decoded } = received(
    shuffled.flatMap(([, packet]) => [packet, junk(random), packet, junk(random)]),
  );
  expect([truth.length, decoded]).toEqual([FRAMES, truth]);
  expect(pictures.map(({ pts }) => Math.round(10 * pts))).toEqual([...truth.keys()]);
  expect(pictures.map(({ isKey }) => isKey)).toEqual(truth.map((_, i) => i % GROUP === 0));
});

test('lost packets spoil the pictures only up to the next key frame', () => {
  const { pictures, decoded } = received(packets.filter((_, i) => i < 5 || i > packets.length / 2 || i % 7 > 0));
  expect(decoded.slice(-GROUP)).toEqual(truth.slice(-GROUP));
  expect(decoded.slice(0, GROUP)).not.toEqual(truth.slice(0, GROUP));
  expect(pictures.length).toBeGreaterThan(0.7 * FRAMES);
});

test('a key frame stands alone even if its parameter sets came only once', () => {
  const isSets = (packet) => (packet[12] & 31) === 24;
  const { pictures } = received(
    packets
      .filter((packet, i) => i === 0 || !isSets(packet))
      .map((packet, i) => {
        const renumbered = Buffer.from(packet);
        renumbered.writeUInt16BE(i, 2);
        return renumbered;
      }),
  );
  expect(picturesIn(Buffer.concat(pictures.slice(-GROUP).map(({ data }) => data)))).toEqual(truth.slice(-GROUP));
});

test('a camera that has started again is taken up, and junk alone is told of', () => {
  const random = new Random(2);
  const again = packets.map((packet) =>
    Buffer.concat([packet.subarray(0, 8), Buffer.of(1, 2, 3, 4), packet.subarray(12)]),
  );
  const silence = Array.from({ length: 600 }, () => junk(random));
  expect(received([...packets, ...silence, ...again]).decoded).toEqual([...truth, ...truth]);
  expect(received(silence, 0.1)).toMatchObject({ pictures: [], problems: [expect.stringContaining('no H.264')] });
});

test('a stream whose own packets are damaged at random throws nothing, and recovers', () => {
  const random = new Random(3);
  const damaged = packets.map((packet, i) =>
    i > 0 && i < packets.length / 2 ? Buffer.concat([packet.subarray(0, 12), junk(random)]) : packet,
  );
  const { pictures } = received(damaged);
  expect(picturesIn(Buffer.concat(pictures.slice(-GROUP).map(({ data }) => data)))).toEqual(truth.slice(-GROUP));
});
