import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { validateMission } from '../../core/mission/validate.ts';
import { wall } from '../support/fixtures.ts';
import { seeds } from '../support/flying.ts';
import { drawDrivenTrial, drawMission, drawTightMission } from './draw.ts';
import { drawEncounter } from './encounters.ts';
import { judge, leastGap } from './judge.ts';
import { drawMixedTrial } from './mix.ts';

const SOUND = { collided: false, isOverLimit: false };

test.each([...[2, 3, 4].map((seed) => [seed, false]), ...[3, 4, 9, 11, 15].map((seed) => [seed, true])])(
  'drawn mission %i (at sea: %s) arrives, truly in its goal, with no contact and within its limit',
  (seed, atSea) => {
    const keys = drawMission(seed, atSea);
    const { outcome, collided, inGoal, isOverLimit } = judge(keys, seed);
    const repeat = `Repeat it with --seed ${seed}:\n${stringify(keys)}`;
    expect({ outcome, collided, inGoal, isOverLimit }, repeat).toEqual({ ...SOUND, outcome: 'reached', inGoal: true });
  },
);

test.each([5, 6, 28])('drawn mission %i, with a hull or among traffic, arrives with no contact', (seed) => {
  const { outcome, collided, isOverLimit } = judge(drawMixedTrial(seed).keys, seed);
  expect({ outcome, collided, isOverLimit }).toEqual({ ...SOUND, outcome: 'reached' });
});

test.each([1, 2])('tight gap %i is passed or refused, with no contact and within the limit', (seed) => {
  const { outcome, collided, isOverLimit } = judge({ ...drawTightMission(seed, 0.8), planner: { effort: 0.2 } }, seed);
  expect({ outcome, collided, isOverLimit }).toEqual({ ...SOUND, outcome: expect.stringMatching(/reached|returned/) });
});

test.each([1, 7038, 9062])('meeting %i with a craft ends with no contact and within the limit', (seed) => {
  const { outcome, collided, isOverLimit } = judge(drawEncounter(seed).keys, seed);
  expect({ outcome, collided, isOverLimit }).toEqual({ ...SOUND, outcome: 'reached' });
});

test('drawn missions are valid files, with every profile and sensor, and launches close to something', () => {
  const drawn = seeds(150).map((seed) => validateMission(parse(stringify(drawMission(seed)))));
  expect(drawn.flatMap(({ faults }) => faults)).toEqual([]);
  const missions = drawn.map(({ mission }) => mission);
  expect(new Set(missions.map(({ vehicle }) => `${vehicle.profile} ${vehicle.sensor.type}`)).size).toBe(21);
  const gaps = missions.map(({ start, world, vehicle }) => leastGap([start.position], world.boxes, vehicle.radius));
  expect([Math.min(...gaps) > 0.2, gaps.filter((gap) => gap < 0.7).length > 20]).toEqual([true, true]);
});

test('the judge finds a contact between two samples of the track', () => {
  const track = [-1, 1].map((x) => [x, 0, 0]);
  expect(leastGap(track, [wall(-0.01, 0.25, 0.01, 5)], 0.3)).toBeCloseTo(-0.05);
});

test.each([
  ['a boat that the guard has stopped for a craft goes on once that has passed', 910229, false],
  ['a hull whose turn is barred astern runs ahead, and does not wait there for good', 830116, true],
  ['a small hull that is launched facing something turns away from it', 880115, true],
  ['a hull notices a current that runs along it', 830136, true],
  ['a thin wall that is seen edge on books no risk as a craft', 940101, false],
  ['nor does a sill that sinks out of a tall beam', 960174, false],
  ['nor does a wall whose end hides among beams that glance off it', 860081, true],
  ['a turn beside a wall is priced before it is made', 860113, true],
  ['a run does not end where the vehicle cannot stay', 960070, false],
])('%s', (_, seed, atSea) => {
  const { outcome, collided, isOverLimit } = judge(drawMixedTrial(seed, atSea).keys, seed);
  expect({ outcome, collided, isOverLimit }).toEqual({ ...SOUND, outcome: 'reached' });
});

test.each([3100449, 4000329])('craft %i, which shows only its bow at the edge of the sector, is not hit', (seed) => {
  const { collided, decisions } = judge({ ...drawMixedTrial(seed).keys, time_limit: 66 }, seed);
  expect([collided, decisions.some(({ kind }) => kind === 'giving-way')]).toEqual([false, true]);
});

test('a drone that is launched beside a wall, which its beams meet at a slant, books little', () => {
  const { keys, link } = drawDrivenTrial(3300080);
  expect(judge({ ...keys, time_limit: 3 }, 3300080, link).spentRisk).toBeLessThan(1e-4);
});

test('a hull that lies cramped by a wall backs out before a faint current sets it on', () => {
  const { collided, decisions } = judge({ ...drawMixedTrial(810185, true).keys, time_limit: 70 }, 810185);
  expect([collided, decisions.some(({ text }) => text.startsWith('Backing out'))]).toEqual([false, true]);
});
