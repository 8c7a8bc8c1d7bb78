import { expect, test } from 'vitest';
import { mergeMissions } from '../../core/mission/merge-missions.ts';
import { openWater } from '../support/fixtures.ts';

const base = openWater({ time_limit: 60, prior: { file: 'a.bt' } });
const edited = (...changes) => changes.reduce((mission, change) => (change(mission), mission), structuredClone(base));
const faster = (mission) => (mission.vehicle.max_speed = 2);

test.for([
  ['two keys of the vehicle', faster, (mission) => (mission.vehicle.sensor.range = 7)],
  ['a key that is removed, and a goal', (mission) => delete mission.time_limit, (mission) => mission.goals.pop()],
  ['the same change', faster, faster],
])('edits are merged: %s', ([, ours, theirs]) => {
  expect(mergeMissions(base, edited(ours), edited(theirs))).toEqual(edited(ours, theirs));
});

test.for([
  ['one value', faster, (mission) => (mission.vehicle.max_speed = 3)],
  ['one list', (mission) => mission.goals.pop(), (mission) => (mission.goals[0].radius = 9)],
  [
    'a map, and its offset',
    (mission) => (mission.prior.file = 'b.bt'),
    (mission) => (mission.prior.offset = [1, 0, 0]),
  ],
])('edits clash: %s', ([, ours, theirs]) => {
  expect(mergeMissions(base, edited(ours), edited(theirs))).toBeUndefined();
});
