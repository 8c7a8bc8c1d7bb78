import { expect, test } from 'vitest';
import { followEdit } from '../../core/mission/follow-edit.ts';
import { betweenFrames } from '../../core/mission/local-frame.ts';
import { addSurvey } from '../../core/mission/survey-goals.ts';
import { openWater } from '../support/fixtures.ts';

// prettier-ignore
const SQUARE = [[5, 0], [25, 0], [25, 15], [5, 15]];

function edited(mission, change) {
  const after = structuredClone(mission);
  change(after);
  followEdit(after, mission);
  return after;
}

function surveyed(isImported) {
  const mission = openWater();
  addSurvey(mission, { polygon: SQUARE, spacing: 5, heading: 0, z: -2 });
  // Another station adds a turn-round beyond the area.
  if (isImported) for (const { position } of mission.goals.slice(1)) position[1] += position[1] > 7 ? 3 : -3;
  return mission;
}

const placesOf = ({ goals }) => goals.slice(1).map(({ position }) => position.slice(0, 2));

test.each([
  ['the goal before', (mission) => (mission.goals[0].position = [0, 18, -2])],
  ['the start', (mission) => (mission.start.position[0] = 3)],
  ['the vehicle', (mission) => (mission.vehicle.drift = 0.1)],
  ['p_goal', (mission) => (mission.p_goal = 0.99)],
  ['its depth and speed', (mission) => Object.assign(mission.surveys[0], { z: -3, speed: 0.2 })],
])('imported lanes survive a change to %s', (_, change) => {
  const mission = surveyed(true);
  const after = edited(mission, change);
  expect(placesOf(after)).toEqual(placesOf(mission));
  expect([after.goals[2].position[2], after.goals[2].speed]).toEqual([after.surveys[0].z, after.surveys[0].speed]);
});

test('imported lanes are laid again at another spacing, and our own for another approach', () => {
  expect(edited(surveyed(true), ({ surveys }) => (surveys[0].spacing = 2.5)).goals).toHaveLength(17);
  const moved = edited(surveyed(false), ({ goals }) => (goals[0].position = [0, 18, -2]));
  expect(placesOf(moved)[0]).toEqual([expect.closeTo(7.5), expect.closeTo(15)]);
});

test('a zone that filled the geofence’s height still does when that grows, and one that did not stays', () => {
  const keep_out = [
    [-4, 0],
    [-3, 0],
    [-99, 99],
  ].map((z) => ({ polygon: SQUARE, z }));
  const after = edited(openWater({ keep_out }), ({ bounds }) => ([bounds.min[2], bounds.max[2]] = [-20, 1]));
  expect(after.keep_out.map(({ z }) => z).join(' ')).toBe('-20,1 -3,1 -99,99');
});

test('a place in another run’s frame is moved by the distance between their origins', () => {
  // A minute of latitude at 45° is 1,852.2 m on WGS 84.
  const [here, north] = [45, 45 + 1 / 60].map((lat) => ({ lat, lon: 3 }));
  expect(betweenFrames([10, 0, -2], north, here)).toEqual([expect.closeTo(10, 1), expect.closeTo(1852.2, 0), -2]);
});

test('a home goal follows the start, and is an ordinary goal once it is moved itself', () => {
  const mission = openWater();
  const moved = edited(mission, ({ goals }) => (goals[0].home = true));
  expect(moved.goals[0].position).toEqual(mission.start.position);
  const followed = edited(moved, ({ start }) => (start.position[0] = 3));
  expect(followed.goals[0]).toMatchObject({ home: true, position: followed.start.position });
  const freed = edited(followed, ({ goals }) => (goals[0].position[0] = 9)).goals[0];
  expect([freed.home, freed.position[0]]).toEqual([undefined, 9]);
});
