import { expect, test } from 'vitest';
import { Response } from '../../core/autonomy/estimation/response.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { MotionState } from '../../core/autonomy/motion/model.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { coastFrom } from '../../core/autonomy/safety/coast.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { judge } from '../campaign/judge.ts';
import { openWater, ROUND_A_WALL, SEES_ALL_ROUND } from '../support/fixtures.ts';

test.for([0, 0.3, 1, 2, 4])('a lag of %s s is learnt through noise and a current', (lag) => {
  const [response, random] = [new Response(0.05), new Random(1)];
  for (let [step, speed, told] = [0, 0, 0]; step < 900; step++) {
    if (step % 60 === 0) told = random.next();
    response.told(step / 10, told);
    let moved = 0.1 * (0.3 + 0.05 * random.normal());
    for (let i = 0; i < 100; i++) moved += 0.001 * (speed += (told - speed) * Math.min(1, 0.001 / lag));
    response.follow((step + 1) / 10, moved);
  }
  expect(Math.abs(response.lag - lag)).toBeLessThanOrEqual(0.1 + 0.2 * lag);
});

test('a sluggish hull that loses its link as it stops is checked for the way that it then makes astern', () => {
  const context = new PlanningContext(taskOf(openWater()), knownObstacles([]));
  context.allowForCoast({ seconds: 3, turning: true, lags: { speed: 2, turn: 0 } });
  const [before, state] = [0.01, 0].map((vx) => Object.assign(new MotionState(), { vx, speed: vx }));
  // It was told -0.2 m/s. In 3 s it gains 78% of that, and it then loses its way by the same lag: 0.2 × 3 m in all.
  expect(coastFrom(context, before, state).points.at(-1).x).toBeCloseTo(-0.6, 1);
});

test('a hull whose speed lags by 2 s keeps to its path in a current, at a known risk', () => {
  const mission = openWater({
    ...ROUND_A_WALL,
    vehicle: SEES_ALL_ROUND,
    world: { ...ROUND_A_WALL.world, current: [-0.05, 0.09, 0] },
  });
  const { arrived, riskUnknown } = judge(mission, 1, { command: 'velocity', response: 2 });
  expect([arrived, riskUnknown]).toEqual([true, undefined]);
});

test('noise in one rate’s lag does not make another rate out to be sluggish', () => {
  const [quick, slow] = [new Response(0.05), new Response(0.05)];
  quick.expectAtLeast(0.11);
  slow.expectAtLeast(1);
  expect([quick.lag, slow.lag > 0.8]).toEqual([0, true]);
});
