import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../core/link/connect.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { checkLaunch } from '../../core/run/launch-checks.ts';
import { serveVehicle } from '../../core/sim/serve-vehicle.ts';
import { SHALLOWS } from '../support/courses.ts';
import { openWater, scratchFile } from '../support/fixtures.ts';

async function served(mission, protocol) {
  const vehicle = await serveVehicle(mission, { protocol, port: 0, seed: 1, speed: 20 });
  onTestFinished(() => vehicle.close());
  return vehicle.url;
}

test.for(['ros', 'mavlink'])(
  'over %s, a downward beam gives the altitude and sideways motion the current',
  async (protocol) => {
    const mission = missionSchema.parse({ ...SHALLOWS, world: { ...SHALLOWS.world, current: [0.2, 0, 0] } });
    const task = taskOf(mission);
    const vehicle = await connect(await served(mission, protocol), task);
    onTestFinished(() => vehicle.close());
    const navigation = vi.fn();
    vehicle.listen({ navigation, scan() {}, collided() {}, warn() {}, closed() {} });
    const { altitude, position, current } = await vi.waitUntil(
      () => navigation.mock.calls.map(([each]) => each).find(({ t }) => t > 4),
      { timeout: 20_000 },
    );
    expect([position[2] - altitude, current[0] > 0.1]).toEqual([expect.closeTo(-4, 1), true]);
  },
);

test('the launch check passes a stock vehicle’s navigation with no warning', async () => {
  const checks = await checkLaunch(openWater(), await served(openWater(), 'ros'), scratchFile('a.db', ''));
  expect(checks.find(({ name }) => name === 'Navigation')).toEqual({
    name: 'Navigation',
    ok: true,
    text: expect.any(String),
  });
});
