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

test('the launch check warns a real vehicle that declares no bias, and no other', async () => {
  const cautionOf = async (vehicle, isLinked) => {
    const mission = openWater({ vehicle });
    const checks = await checkLaunch(
      mission,
      isLinked ? await served(mission, 'ros') : undefined,
      scratchFile('a.db', ''),
    );
    return checks.find(({ name }) => name === 'Navigation').caution;
  };
  expect([await cautionOf({}, true), await cautionOf({ heading_bias: 1 }, true), await cautionOf({}, false)]).toEqual([
    expect.stringContaining('declares no scale_error or heading_bias'),
    undefined,
    undefined,
  ]);
});
