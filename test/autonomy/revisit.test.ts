import { expect, test } from 'vitest';
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { fly } from '../../core/run/flight.ts';
import { World } from '../../core/sim/world.ts';
import { patrol } from '../support/courses.ts';

test('in open water, a post that was last seen laps ago is given more room, and never bars the way', () => {
  const [mission, decisions] = [patrol(2200), []];
  const { outcome } = fly(mission, new World(loadWorld(mission)), loadPrior(mission), 2, {
    decide: (kind) => decisions.push(kind),
  });
  expect(outcome).toBe('timeout');
  expect(decisions).not.toContain('no-plan');
});
