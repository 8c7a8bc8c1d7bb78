import { expect, test } from 'vitest';
import { readMission, writeMission } from '../../core/formats/mission-file.ts';
import { pMissionOf, withOrders } from '../../core/mission/p-mission.ts';
import { PROFILES } from '../../core/mission/profiles.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater, scratchFile } from '../support/fixtures.ts';

const saved = (mission) => readMission(scratchFile('m.yaml', writeMission(mission)));

test('p_mission follows p_safe through saving and editing, unless it is given', () => {
  const mission = saved(openWater({ p_safe: 0.9 }));
  expect(mission).not.toHaveProperty('p_mission');
  expect([taskOf(mission).pMission, taskOf({ ...mission, p_safe: 0.999 }).pMission]).toEqual([0.9, 0.999]);
  expect(taskOf(saved(openWater({ p_safe: 0.9, p_mission: 0.8 }))).pMission).toBe(0.8);
});

test.each(['none', 'None', 'NONE'])('p_mission: %s lifts the limit, and is saved', (p_mission) => {
  const mission = saved(openWater({ p_mission }));
  expect([mission.p_mission, taskOf(mission).pMission]).toEqual(['none', undefined]);
});

test.each([
  [undefined, 0.99],
  [0.999, 0.999],
  ['none', undefined],
])('p_mission %s stays as launched when p_safe is amended', (p_mission, limit) => {
  const inForce = withOrders(withOrders(openWater({ p_mission }), { p_safe: 0.9 }), { p_safe: 0.8 });
  expect([inForce.p_safe, pMissionOf(inForce)]).toEqual([0.8, limit]);
});

test.each(Object.keys(PROFILES))('the %s has a bias, which a mission can declare away', (profile) => {
  const biasOf = (keys) => taskOf(openWater({ vehicle: { profile, ...keys } })).vehicle.bias;
  expect(Math.min(biasOf().scale, biasOf().heading)).toBeGreaterThan(0);
  expect(biasOf({ scale_error: 0, heading_bias: 0 })).toBeUndefined();
});

test.each(['auv', 'rov', 'bluerov2', 'torpedo'])(
  'the %s has a pressure sensor, so its depth does not drift',
  (profile) => {
    expect(taskOf(openWater({ vehicle: { profile } })).vehicle.verticalDrift).toBe(0);
  },
);

test.each([
  [{ profile: 'auv' }, 10],
  [{ profile: 'boat' }, 6],
  [{ profile: 'blueboat' }, 6],
  [{ profile: 'auv', model: 'multirotor' }, 2],
  [{ profile: 'ugv' }, 2],
])('a hull is given room to crab only if a current would make it (%o)', (keys, degrees) => {
  const { hull } = taskOf(saved(openWater({ vehicle: { ...keys, length: 1.2, width: 0.3 } }))).vehicle;
  expect((hull.headingSigma * 180) / Math.PI).toBeCloseTo(degrees);
});
