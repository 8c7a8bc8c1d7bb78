import { expect, test, vi } from 'vitest';
import { openWater, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { linked } from '../support/linked-test.ts';
import { LINKS } from '../support/linked.ts';

const WALL = 10.5;

test.for(['ROS trajectories', 'ROS velocities', 'ArduSub', 'PX4'])(
  '%s: a cut link leaves the vehicle at rest, short of the wall that it was heading for',
  async (name) => {
    const goals = [{ position: [8, 0, -2], radius: 1.5 }];
    const mission = openWater({ vehicle: SEES_ALL_ROUND, goals, world: { boxes: [wall(WALL, -20, WALL + 1, 20)] } });
    const { ticks } = await linked(mission, { ...LINKS[name], cut: [15] });
    const cut = await vi.waitUntil(() => ticks.find(({ t }) => t >= 15), { timeout: 60_000 });
    const before = ticks.find(({ t }) => t >= 13);
    const speed = (cut.truth[0] - before.truth[0]) / (cut.t - before.t);
    expect([cut.resting, speed]).toEqual([false, expect.toSatisfy((each) => each > 0.15)]);
    // By then, a vehicle that had kept going would be through the wall.
    const watchedUntil = cut.t + (WALL + 1 - cut.truth[0]) / speed;
    await vi.waitUntil(() => ticks.at(-1).t > watchedUntil, { timeout: 60_000 });
    expect(ticks.at(-1)).toMatchObject({ resting: true, collided: false });
  },
);
