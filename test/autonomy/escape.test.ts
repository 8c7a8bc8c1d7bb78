import { expect, test } from 'vitest';
import { Escape } from '../../core/autonomy/safety/escape.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { waitingState } from '../../core/autonomy/motion/vehicle.ts';
import { verify } from '../../core/autonomy/safety/verify.ts';
import { loadPrior } from '../../core/formats/scenery.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { openWater, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';
import { upperTail } from '../support/truth.ts';
import { LEVEL_LIDAR, lookedRound, steered } from '../support/verifying.ts';

/** The body touches the wall at y = 1, with a sigma of 0.1 m. */
const mission = openWater({
  vehicle: { profile: 'auv', drift: 0, heading_drift: 0, scale_error: 0, heading_bias: 0 },
  p_mission: 'none',
  prior: { boxes: [wall(-10, 1.8, 40, 4)] },
});
const context = new PlanningContext(taskOf(mission), loadPrior(mission));
const at = (x, y) => waitingState({ position: [x, y, -2], yaw: 0 }, context.dynamics.model);

/** Takes one step a cycle, for as long as that is allowed, and returns where that ends. */
function creep(from, dx, dy) {
  const escape = new Escape();
  let state = from;
  for (let cycle = 0; cycle < 300; cycle++) {
    const propagator = context.propagator({}, {});
    escape.bind(propagator, state);
    const next = at(state.x + dx, state.y + dy);
    if (!propagator.moveTo(propagator.begin(state), next)) break;
    state = next;
  }
  return state;
}

test('however many cycles an escape takes, its odds rise by a tenth at most', () => {
  const riskAt = (y) => upperTail((1 - y) / 0.1);
  const ratio = riskAt(creep(at(0, 0.85), 0, 0.001).y) / riskAt(0.85);
  expect(ratio).toSatisfy((value) => value > 1.05 && value < 1.1);
});

test('an escape’s length counts from its beginning', () => {
  expect(creep(at(0, 0.85), 0.1, 0).x).toSatisfy((x) => x > 5.5 && x < 6.05);
  expect(creep(at(0, 0.85), 0, -0.01).y).toBeCloseTo(-2.15);
});

test.each([1.05, 1.15, 1.5])('a body that overlaps the wall (y = %s) goes no further in', (y) => {
  expect(creep(at(0, y), 0, 0.001).y).toBe(y);
  const propagator = context.propagator({}, { retreating: true });
  const moves = (dy) => propagator.moveTo(propagator.begin(at(0, y)), at(0, y + dy));
  expect([moves(0.06), moves(-0.06)]).toEqual([false, true]);
});

test('a vehicle that has come to overlap a wall does not hop through it', () => {
  const thin = openWater({
    vehicle: { profile: 'drone' },
    p_mission: 'none',
    prior: { boxes: [wall(-10, 0.29, 40, 0.3)] },
  });
  const propagator = new PlanningContext(taskOf(thin), loadPrior(thin)).propagator({}, { retreating: true });
  expect(propagator.moveTo(propagator.begin(at(0, 0)), at(0, 0.6))).toBe(false);
});

test('what is sent counts on no fix', () => {
  const vehicle = {
    profile: 'auv',
    drift: 0.1,
    scale_error: 0,
    heading_bias: 0,
    sensor: { ...LEVEL_LIDAR, range: 40, spacing: 0.2 },
  };
  const { snapshot, start } = lookedRound(
    openWater({ vehicle, p_mission: 'none', fixes: { type: 'usbl' }, prior: { boxes: [wall(-10, 1.6, 40, 4)] } }),
  );
  const { states } = verify(snapshot, start, { states: steered(snapshot, start.state, [[99, 0, 1]], 850) }, Infinity);
  // 0.8 m is 2.33 sigmas once 0.1² + 0.1² x reaches 0.118.
  expect(states.at(-1)).toMatchObject({ x: expect.closeTo(10.5, -0.2), speed: 0 });
});

test('without p_mission, a vehicle launched over the limit still gets clear and arrives', () => {
  const { outcome, ticks } = flown(
    openWater({ p_mission: 'none', world: { boxes: [wall(-4, 1.1, 6, 4)] }, time_limit: 200 }),
    2,
  );
  expect(outcome).toBe('reached');
  expect(ticks.find(({ truth }) => truth[0] > 4).truth[1]).toBeLessThan(-0.3);
});
