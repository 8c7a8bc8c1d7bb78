import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { searoom, serving } from '../support/cli.ts';
import { asInPaper, example, examplePath, scratch } from '../support/fixtures.ts';
import { linked } from '../support/linked-test.ts';

test('the breakwater over MAVLink, with a Ping360, from the command line', async () => {
  const mission = examplePath('breakwater');
  const vehicle = await serving('vehicle', mission, '--protocol', 'mavlink', '--port', 0, '--speed', 8, '--ping360');
  onTestFinished(() => vehicle.stop());
  const { status, lines } = searoom('run', mission, '--link', vehicle.url, '--db', join(scratch(), 'a.db'), '--json');
  expect([status, lines[0].outcome], lines[0].reason).toEqual([0, 'reached']);
  expect(distance(lines[0].track.at(-1).truth, [-2, -26, -2])).toBeLessThan(2.5);
});

test('a boat crosses the breakwater on a far-seeing lidar flattened into 72 bins', async () => {
  const mission = asInPaper(example('breakwater', { vehicle: { profile: 'boat' } }));
  const { run } = await linked(mission, { protocol: 'mavlink', speed: 4 });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
});

test('the breakwater over foxglove_bridge’s protocol, on a bad link', async () => {
  const link = { loss: 0.2, delay: 0.3, jitter: 0.1, query: 'command=velocity' };
  const { run, ticks } = await linked(example('breakwater'), { protocol: 'foxglove', speed: 12, ...link });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
  expect(distance(ticks.at(-1).truth, [-2, -26, -2])).toBeLessThan(2.5);
});
