import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { common } from 'node-mavlink';
import { expect, onTestFinished, test, vi } from 'vitest';
import { RunDigest } from '../../core/review/run-digest.ts';
import { MavlinkAutopilot } from '../../core/sim/mavlink-autopilot.ts';
import { RosNode } from '../../core/sim/ros-node.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { Store } from '../../core/store/store.ts';
import { BIN, jsonLines } from '../support/cli.ts';
import { openWater, scratch, scratchFile, wall } from '../support/fixtures.ts';

const MISSION = openWater({ world: { boxes: [wall(14, -10, 15, 10)] } });
const LISTENING = [common.MavCmd.SET_MESSAGE_INTERVAL, common.MavCmd.REQUEST_MESSAGE];

test.for([
  ['ros', true],
  ['mavlink', false],
])('watch over %s maps a vehicle that a pilot drives, and tells it nothing', async ([protocol, hasMission]) => {
  const spies = [
    vi.spyOn(RosNode.prototype, 'hear'),
    vi.spyOn(RosNode.prototype, 'call'),
    vi.spyOn(MavlinkAutopilot.prototype, 'hear'),
  ];
  const vehicle = await serveVehicle(MISSION, { port: 0, seed: 1, speed: 10, protocol });
  const { simulator, watchers } = vehicle.rig;
  watchers.push(({ truth }) => truth[0] < 8 && simulator.steer({ velocity: [0.35, 0, 0], timeout: 0.3 }));
  const db = join(scratch(), 'a.db');
  const mission = hasMission ? [scratchFile('mission.yaml', MISSION)] : [];
  const child = spawn(process.execPath, [BIN, 'watch', ...mission, '--link', vehicle.url, '--db', db, '--json']);
  onTestFinished(async () => (child.kill('SIGKILL'), vi.restoreAllMocks(), await vehicle.close()));
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  await vi.waitUntil(() => simulator.time > 40, { timeout: 60_000 });
  child.kill('SIGINT');
  expect([(await once(child, 'close'))[0], jsonLines(printed)]).toMatchObject([0, [{ run: 1, outcome: 'watched' }]]);

  const [published, called, heard] = spies.map(({ mock }) => mock.calls.map(([first]) => first));
  const isHarmless = (frame) =>
    !frame.as(common.SetPositionTargetLocalNed) &&
    LISTENING.includes(frame.as(common.CommandLong)?.command ?? LISTENING[0]);
  expect(called.length + heard.length).toBeGreaterThan(3);
  expect([
    published,
    called.filter((name) => !name.startsWith('/rosapi/')),
    heard.filter((frame) => !isHarmless(frame)),
  ]).toEqual([[], [], []]);

  const store = new Store(db);
  const digest = new RunDigest(store.runs.require(1));
  for (const event of store.runs.log(1)) digest.add(event);
  store.close();
  expect(digest.boxes.length).toBeGreaterThan(0);
  expect(digest.boxes.filter(({ min, max }) => min[0] < 13 || max[0] > 15.5)).toEqual([]);
  expect(digest.mission.start.position[2]).toBeCloseTo(-2, 0);
});
