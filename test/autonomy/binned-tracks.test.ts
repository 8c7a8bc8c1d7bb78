import { expect, test } from 'vitest';
import { Inspector } from '../../core/autonomy/manager/inspector.ts';
import { loadWorld } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { Simulator } from '../../core/sim/simulator.ts';
import { World } from '../../core/sim/world.ts';
import { binned } from '../support/binned.ts';
import { example, openWater } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

test.each([0.5, 2])('a craft is tracked through bins of 5°, from a lidar whose beams are %s° apart', (spacing) => {
  const traffic = [{ size: [1.5, 3, 4], position: [7, -5, -2], velocity: [0, 1, 0] }];
  const mission = openWater({ vehicle: { profile: 'boat', sensor: { spacing } }, world: { traffic } });
  const inspector = new Inspector(taskOf(mission), Infinity, undefined, () => {});
  const simulator = new Simulator(mission, new World(loadWorld(mission)), 1);
  for (; simulator.time <= 7; simulator.step()) {
    const { navigation, scan } = simulator.observe();
    inspector.navigate(navigation);
    if (scan) inspector.sense(binned(scan, mission.vehicle));
  }
  const velocities = inspector.map.tracks.map(({ velocity }) => [velocity.x, velocity.y]);
  expect(velocities).toEqual([[expect.closeTo(0, 0), expect.closeTo(1, 0)]]);
});

test('still walls seldom pass for craft, though bins of 5° move their echoes about as the boat goes by', () => {
  const mission = example('breakwater', { vehicle: { profile: 'boat' } });
  const ids = new Set();
  const { outcome } = flown(mission, 2, {
    tick(tick) {
      tick.scan &&= binned(tick.scan, mission.vehicle);
    },
    cycle(run, { map }) {
      run();
      for (const { id } of map.tracks) ids.add(id);
    },
  });
  expect(outcome).toBe('reached');
  expect(ids.size).toBeLessThanOrEqual(2);
});
