// On loopback: from a stick to the setpoint that answers it, and from a camera to the page.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CENTRED } from '../../core/autonomy/piloting/sticks.ts';
import { vehicleOfProfile } from '../../core/mission/profiles.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { launchOptions } from '../../scripts/browser.js';
import { BITS, freeUdpPort, startCamera, timeOfBars } from '../support/camera.ts';
import { serving } from '../support/cli.ts';
import { windowOn } from '../support/station.ts';
import { example, median, quantile, scratch, table, Unavailable } from './harness.ts';

const LIMITS = { stick: 100, video: 300 };

const rowOf = (what, taken, limit) => {
  if (!(quantile(taken, 0.95) < limit)) process.exitCode = 1;
  return {
    what,
    samples: taken.length,
    'median (ms)': median(taken),
    '95th percentile': quantile(taken, 0.95),
    longest: Math.max(...taken),
  };
};

/** An ROV on velocities among the breakwater's blocks. Its goal is walled off, so every search runs up to its deadline. */
async function sticks(samples) {
  const mission = example('breakwater');
  mission.prior.boxes.push({ min: [-40, -5, -9], max: [40, -4, 9] });
  Object.assign(mission, {
    vehicle: { ...vehicleOfProfile('rov'), sensor: { ...vehicleOfProfile('rov').sensor, sector: 360 } },
    planner: { ...mission.planner, effort: 100 },
    failsafe: { failed_cycles: 1000 },
  });
  const vehicle = await serveVehicle(mission, { port: 0, seed: 1, speed: 1 });
  const station = await serving('serve', '--no-open', '--db', join(scratch, 'sticks.db'));
  const { ask } = await windowOn(station.url);
  const { simulator } = vehicle.rig;
  const [steer, random] = [simulator.steer.bind(simulator), new Random(1)];
  let [held, last, awaited] = [];
  simulator.steer = (target) => (steer((last = target)), awaited?.(target));
  const beat = setInterval(() => held && ask('sticks', { sticks: held }), 60);
  /** The first setpoint that differs by more than the vehicle's own corrections do. */
  async function push(given, hasAnswered, before = async () => {}) {
    const [began, was] = [performance.now(), last];
    const answered = new Promise((resolve) => (awaited = (target) => hasAnswered(target, was) && resolve()));
    void before();
    void ask('sticks', { sticks: (held = { ...CENTRED, ...given }) });
    await Promise.race([answered, sleep(3000)]);
    return performance.now() - began;
  }
  const turn = (way, before) => push({ turn: way }, ({ yawRate }, was) => way * (yawRate - was.yawRate) > 0.3, before);

  const { error } = await ask('launch', { mission, seed: 1, speed: 1, link: `${vehicle.url}?command=velocity` });
  if (error) throw new Error(error);
  await sleep(3000);
  const [takeovers, turns] = [[], []];
  while (takeovers.length < samples / 4) {
    await sleep(random.between(100, 600));
    takeovers.push(await turn(takeovers.length % 2 ? 1 : -1, () => ask('pilot')));
    await push({}, ({ yawRate }) => Math.abs(yawRate) < 0.3);
    await sleep(500);
    await ask('command', { name: 'resume' });
    held = undefined;
  }
  // The station's own planner now searches on another thread, as for a preview.
  await ask('pilot');
  let isSearching = true;
  const searches = (async () => {
    while (isSearching) await ask('preview', { mission: example('canyon'), knowWorld: true });
  })();
  while (turns.length < samples) {
    turns.push(await turn(turns.length % 2 ? 1 : -1));
    await sleep(random.between(200, 400));
  }
  isSearching = false;
  clearInterval(beat);
  await searches;
  await station.stop();
  await vehicle.close();
  return [
    rowOf('stick, taking over from a search', takeovers, LIMITS.stick),
    rowOf('stick, beside a preview’s search', turns, LIMITS.stick),
  ];
}

/** From the moment that a picture is given to the encoder until it is on the page's canvas. The scene is put away. */
async function video(seconds) {
  const station = await serving('serve', '--no-open', '--db', join(scratch, 'video.db'));
  const [{ ask }, port] = [await windowOn(station.url), await freeUdpPort()];
  const more = ['-tune', 'zerolatency', '-b:v', '6M', '-maxrate', '6M', '-bufsize', '1M'];
  const camera = startCamera(port, { size: '1280x720', rate: 30, filter: ',noise=c0s=12:c0f=t', more });
  await ask('remember', { values: { view: 'supervise', 'video alone': true } });
  await ask('connect', { mission: example('quay'), seed: 1, speed: 1 });
  await ask('showVideo', { address: `udp://127.0.0.1:${port}` });
  const browser = await chromium.launch({
    ...launchOptions(),
    args: [...launchOptions().args, '--disable-gpu-compositing'],
  });
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.goto(station.url);
  await sleep(5000);
  const shown = await page.getByTestId('picture').evaluate(
    async (canvas, [bits, milliseconds]) => {
      const [context, seen] = [canvas.getContext('2d'), []];
      const draw = context.drawImage.bind(context);
      context.drawImage = (...given) => {
        draw(...given);
        const { data } = context.getImageData(0, canvas.height / 2, canvas.width, 1);
        const bars = Array.from(
          { length: bits },
          (_, bit) => data[4 * Math.floor(((bit + 0.5) * canvas.width) / bits)],
        );
        seen.push({ bars, at: Date.now() });
      };
      await new Promise((resolve) => setTimeout(resolve, milliseconds));
      return seen;
    },
    [BITS, 1000 * seconds],
  );
  camera.stop();
  await browser.close();
  await station.stop();
  return rowOf(
    `720p video, ${(shown.length / seconds).toFixed(0)} pictures a second`,
    shown.map(({ bars, at }) => at - timeOfBars(bars)),
    LIMITS.video,
  );
}

export default async function ({ full, only = ['sticks', 'video'] }) {
  if (spawnSync('ffmpeg', ['-version']).error) throw new Unavailable('the camera needs ffmpeg');
  table([
    ...(only.includes('sticks') ? await sticks(full ? 200 : 60) : []),
    ...(only.includes('video') ? [await video(full ? 30 : 10)] : []),
  ]);
}
