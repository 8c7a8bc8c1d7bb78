import { describe, expect, test } from 'vitest';
import { floorSeen } from '../campaign/covered.ts';
import { floorOfBoxes } from '../campaign/explorations.ts';
import { judge } from '../campaign/judge.ts';
import { judgeJob, straightFace } from '../campaign/paid-jobs.ts';
import { planned } from '../support/flying.ts';
import { BLOCKED_SURVEY, laid, ROOMS, SHORT_QUAY } from '../support/tasks.ts';

const face = straightFace(SHORT_QUAY.world.boxes, 12);

describe('an inspection', () => {
  test('finds the real face, follows it round a pile, claims no more than it saw, and comes home', () => {
    const verdict = judgeJob({ keys: SHORT_QUAY, face }, 1);
    expect(verdict).toMatchObject({ outcome: 'reached', collided: false, isOverLimit: false, missed: [] });
    expect(verdict.truth).toBeGreaterThan(0.95);
    expect(verdict.coverage).toBeGreaterThan(0.85);
    expect(verdict.coverage).toBeLessThanOrEqual(verdict.truth);
    expect(verdict.fromLaunch).toBeLessThan(1);
  });

  test('by a vehicle that keeps its level misses no strip of the lane, whatever its height reads', () => {
    const { inspect } = SHORT_QUAY.goals[0];
    const keys = {
      ...SHORT_QUAY,
      bounds: { min: [-10, -12, -1], max: [22, 5, 1] },
      start: { position: [-4, -3, 0], heading: 90 },
      vehicle: { profile: 'blueboat' },
      fixes: { type: 'gps', period: 1, sigma: 0.1 },
      goals: [{ inspect: { line: inspect.line, distance: 2.5 } }],
    };
    expect(judge(keys, 1).coverage).toBeGreaterThan(0.9);
  });

  test('that has too little time is home within it, and says what it left', () => {
    const verdict = judgeJob({ keys: { ...SHORT_QUAY, time_limit: 110 }, face }, 1);
    expect(verdict).toMatchObject({
      outcome: 'partial',
      missed: [{ goal: 1, reason: expect.stringMatching(/time that is left/) }],
    });
    expect(verdict.fromLaunch).toBeLessThan(1);
  });
});

describe('a survey with a blocked lane', () => {
  test('covers the rest, and claims no more than that', () => {
    const verdict = judgeJob({ keys: BLOCKED_SURVEY }, 1);
    expect(verdict).toMatchObject({ outcome: 'partial', collided: false, missed: [{ goal: 1 }] });
    expect(verdict.truth).toBeGreaterThan(0.88);
    expect(verdict.coverage).toBeGreaterThan(0.75);
    expect(verdict.coverage).toBeLessThanOrEqual(verdict.truth);
  });

  test('is previewed without the end that cannot be reached', () => {
    const { route, skipped } = planned(laid({ ...BLOCKED_SURVEY, prior: BLOCKED_SURVEY.world }), 1, 50_000);
    expect(skipped.map(({ goal }) => goal)).toEqual([3]);
    expect(route.length).toBeGreaterThan(20);
  });
});

test('an exploration sees each room that it can reach, and comes home', () => {
  const verdict = judge(ROOMS, 1);
  expect(verdict).toMatchObject({ outcome: 'reached', collided: false, inGoal: true });
  const { share, area } = floorSeen(floorOfBoxes(ROOMS.world.boxes, ROOMS.bounds), verdict, 0.4, {
    range: 5,
    sector: 360,
  });
  expect(area).toBeCloseTo(44, -1);
  expect(share).toBeGreaterThan(0.95);
});

test.each([
  ['skip', 'partial', [1]],
  ['return', 'returned', [1, 2]],
])('a place in an obstacle, with if_blocked: %s, ends %s', (if_blocked, outcome, missed) => {
  const goals = [
    { position: [3, 6.8, 0.3], radius: 0.4, if_blocked },
    { position: [6, 2, 0.3], radius: 1 },
  ];
  const verdict = judge({ ...BLOCKED_SURVEY, surveys: undefined, goals, prior: BLOCKED_SURVEY.world }, 1);
  expect([verdict.outcome, verdict.missed.map(({ goal }) => goal), verdict.inGoal]).toEqual([
    outcome,
    missed,
    outcome === 'partial',
  ]);
});
