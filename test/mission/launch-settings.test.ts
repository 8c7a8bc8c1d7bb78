import { expect, test } from 'vitest';
import { levelled } from '../../core/link/mavlink/level-flight.ts';
import { changedSettings } from '../../core/mission/launch-settings.ts';
import { openWater, wall } from '../support/fixtures.ts';

test('edits that a run cannot be sent are told from those that it can', () => {
  const changed = (changes) => changedSettings(openWater(changes), openWater());
  expect(
    changed({ name: 'Other', p_safe: 0.9, p_mission: 0.99, goals: [{ position: [9, 0, -2], radius: 1 }] }),
  ).toEqual([]);
  expect(changed({ prior: { boxes: [wall(7, -3, 8, 1)] }, p_mission: 0.999 })).toEqual(['prior', 'p_mission']);
  expect(changed({ p_safe: 0.9 })).toEqual(['p_mission']);
  expect(changed({ p_mission: 'none' })).toEqual(['p_mission']);
  expect(changed({ vehicle: { profile: 'auv', max_speed: 0.2 } })).toEqual(['vehicle']);
  const rov = openWater({ vehicle: { profile: 'rov' } });
  expect(changedSettings(rov, levelled(rov))).toEqual([]);
});
