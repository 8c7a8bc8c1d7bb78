import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { LinkAddress } from '../../core/link/address.ts';
import { Intake } from '../../core/link/intake.ts';
import { detectEcho } from '../../core/link/ping360/echo.ts';
import { Ping360 } from '../../core/link/ping360/ping360.ts';
import { encodePing, PingDecoder } from '../../core/link/ping360/protocol.ts';
import { wallSeconds } from '../../core/link/vehicle-clock.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { echoProfile } from '../../core/sim/ping360-server.ts';
import { openWater } from '../support/fixtures.ts';

const SPACING = 10 / 1200;

test('a message is laid out as the protocol has it, worked out by hand', () => {
  // "BR", no payload, id 2903 = 0x0b57, two addresses, and 0x42 + 0x52 + 0x57 + 0x0b = 0xf6.
  expect(encodePing('motorOff', {}).toString('hex')).toBe('42520000570b0000f600');
});

test('ring-down and speckle are not echoes, and an echo is found to within 5 cm', () => {
  const random = new Random(1);
  for (let i = 0; i < 300; i++) {
    const range = random.between(0.6, 9.7);
    expect(detectEcho(echoProfile(Infinity, SPACING, 1200, random), SPACING).range).toBe(Infinity);
    expect(Math.abs(detectEcho(echoProfile(range, SPACING, 1200, random), SPACING).range - range)).toBeLessThan(0.05);
  }
});

test('a weak near echo counts before a strong far one, and a wall within the ringing is not missed', () => {
  expect(detectEcho(new Uint8Array(1200).fill(90, 240, 255).fill(255, 600, 700), SPACING).range).toBeCloseTo(2, 1);
  expect(detectEcho(new Uint8Array(1200).fill(255, 0, 150), SPACING).range).toBeLessThan(0.4);
});

test('a sector across angle zero is asked for beam by beam, and each beam lies where the head pointed', async () => {
  const sonar = createSocket('udp4').bind(0, '127.0.0.1');
  await once(sonar, 'listening');
  const task = taskOf(openWater());
  const [intake, decoder, scan] = [new Intake(task), new PingDecoder(), vi.fn()];
  intake.listener = { scan, navigation() {} };
  const report = (stamp) =>
    intake.report({ stamp, position: [0, 0, 0], velocity: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 }, wallSeconds());
  const angles = [];
  sonar.on('message', (bytes, { port }) => {
    const [asked] = decoder.push(bytes);
    if (asked?.name !== 'transducer' || angles.push(asked.angle) > 2) return;
    const answer = encodePing('deviceData', { ...asked, length: 1200 }, new Uint8Array(1200).fill(200, 600, 630));
    // In pieces and after noise, as a serial bridge delivers it.
    for (const piece of [Buffer.from('BRBR'), answer.subarray(0, 500), answer.subarray(500)])
      sonar.send(piece, port, '127.0.0.1');
  });
  const link = Ping360.of(
    new LinkAddress(`udp://127.0.0.1:1?ping360=127.0.0.1:${sonar.address().port}&ping360_ahead=0`),
    task.vehicle.sensor,
    intake,
  );
  await link.open();
  onTestFinished(() => (link.close(), sonar.close()));
  report(0);
  link.start();
  await vi.waitUntil(() => angles.length > 2);
  report(3);
  expect(angles).toEqual([68, 66, 64]);
  const [x, y] = scan.mock.calls[0][0].points;
  expect([Math.hypot(x, y), (Math.atan2(y, x) * 200) / Math.PI]).toEqual([expect.closeTo(5, 1), expect.closeTo(-68)]);
});

test('the gain is as asked, and beams that cannot be told clear nothing, are shown, and are warned of once', async () => {
  const sonar = createSocket('udp4').bind(0, '127.0.0.1');
  await once(sonar, 'listening');
  const task = taskOf(openWater());
  const [intake, scan, warn, shown, asked] = [new Intake(task), vi.fn(), vi.fn(), vi.fn(), []];
  intake.listener = { scan, warn, sonar: shown, navigation() {} };
  const report = (stamp) =>
    intake.report({ stamp, position: [0, 0, 0], velocity: [0, 0, 0], yaw: 0, pitch: 0, roll: 0 }, wallSeconds());
  sonar.on('message', (bytes, { port }) => {
    const [order] = new PingDecoder().push(bytes);
    if (order?.name !== 'transducer' || asked.push(order.gain) > 110) return;
    sonar.send(encodePing('deviceData', { ...order, length: 1200 }, new Uint8Array(1200).fill(255)), port, '127.0.0.1');
  });
  const options = `ping360=127.0.0.1:${sonar.address().port}&ping360_ahead=0&ping360_gain=high`;
  const upsideDown = { ...task.vehicle.sensor, mount: { position: [1, 0, 0], yaw: 0, pitch: 0, roll: Math.PI } };
  const link = Ping360.of(new LinkAddress(`udp://127.0.0.1:1?${options}`), upsideDown, intake);
  await link.open();
  onTestFinished(() => (link.close(), sonar.close()));
  report(0);
  link.start();
  await vi.waitUntil(() => asked.length > 110, { timeout: 5000 });
  report(3);
  expect([new Set(asked), scan.mock.calls]).toEqual([new Set([2]), []]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/At high gain and a range of 10 m.*lower the gain/)]]);
  expect(shown.mock.calls[0][0].beams).toEqual([{ bearing: 298.8, levels: 'v'.repeat(80), unknown: true }]);
});
