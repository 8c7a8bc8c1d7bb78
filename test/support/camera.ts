// ffmpeg as a vehicle's camera. Each picture shows the time at which it was taken, as bars.
import { spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';

export const BITS = 24;

export async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return port;
}

/** Sends H.264 to a UDP port on loopback, or publishes it at an RTSP address. `more` are further options of the encoder. */
export function startCamera(to, { size = '384x216', rate = 20, filter = '', more = ['-tune', 'zerolatency'] } = {}) {
  const output =
    typeof to === 'number' ? ['rtp', `rtp://127.0.0.1:${to}?rtcpport=${to}`] : ['rtsp', '-rtsp_transport', 'tcp', to];
  // prettier-ignore
  const child = spawn('ffmpeg', [
    '-v', 'error', '-probesize', '32', '-f', 'rawvideo', '-pix_fmt', 'gray', '-s', `${BITS}x2`, '-r', rate, '-i', '-',
    '-vf', `scale=${size}:flags=neighbor,format=yuv420p${filter}`, '-c:v', 'libx264', '-preset', 'ultrafast', '-g', rate, ...more,
    '-f', ...output,
  ].map(String), { stdio: ['pipe', 'ignore', 'inherit'] });
  child.stdin.on('error', () => {});
  const timer = setInterval(() => {
    const now = Date.now() % 2 ** BITS;
    child.stdin.write(Buffer.from(Array.from({ length: 2 * BITS }, (_, i) => ((now >> (i % BITS)) & 1 ? 220 : 30))));
  }, 1000 / rate);
  return { stop: () => (clearInterval(timer), child.kill('SIGKILL')) };
}

/** The time that a picture shows, in milliseconds since 1970, from the brightness of each of its bars. */
export function timeOfBars(bars) {
  const low = bars.reduce((sum, level, bit) => sum + (level > 128 ? 2 ** bit : 0), 0);
  return Date.now() - ((Date.now() - low) % 2 ** BITS);
}

/** Runs in a page: the brightness of each bar of a canvas or an image. */
export function barsOf(picture, bits) {
  const context = Object.assign(document.createElement('canvas'), { width: 3 * bits, height: 1 }).getContext('2d');
  context.drawImage(picture, 0, 0, 3 * bits, 1);
  const { data } = context.getImageData(0, 0, 3 * bits, 1);
  return Array.from({ length: bits }, (_, bit) => data[4 * (3 * bit + 1)]);
}

/** The time that each picture of a video shows, as ffmpeg decodes it. `video` is a file, or raw H.264. */
export function timesIn(video) {
  const input = typeof video === 'string' ? ['-i', video] : ['-f', 'h264', '-i', '-'];
  const output = [
    '-vsync',
    'passthrough',
    '-vf',
    `scale=${BITS}:1:flags=area`,
    '-f',
    'rawvideo',
    '-pix_fmt',
    'gray',
    '-',
  ];
  const { stdout } = spawnSync('ffmpeg', ['-v', 'error', ...input, ...output], { input: video.buffer && video });
  return Array.from({ length: stdout.length / BITS }, (_, i) =>
    timeOfBars([...stdout.subarray(i * BITS, (i + 1) * BITS)]),
  );
}
