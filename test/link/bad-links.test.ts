import { expect, test } from 'vitest';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { openWater, ROUND_A_WALL, SEES_ALL_ROUND } from '../support/fixtures.ts';
import { linked } from '../support/linked-test.ts';
import { LINKS } from '../support/linked.ts';

// foxglove_bridge crosses the whole breakwater on such a link, in breakwater-links.test.ts.
const NAMES = Object.keys(LINKS).filter((name) => name !== 'foxglove_bridge');

test.for(NAMES)('%s: round a wall with a fifth lost, delay and reordering', async (name) => {
  // The look round at launch is slow, so it is flown once in each protocol.
  const looks = name === 'ROS velocities' || name === 'Rover';
  const mission = looks ? ROUND_A_WALL : openWater({ ...ROUND_A_WALL, vehicle: SEES_ALL_ROUND });
  const { run, ticks } = await linked(mission, {
    speed: 10,
    ...LINKS[name],
    loss: 0.2,
    delay: 0.3,
    jitter: 0.1,
    attended: false,
  });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
  expect(distance(ticks.at(-1).truth, [16, 0, -2])).toBeLessThan(2.5);
});
