import { expect, test } from 'vitest';
import { distance, pathLength } from '../../core/autonomy/geometry/vector.ts';
import { longLeg } from '../support/courses.ts';
import { flown } from '../support/flying.ts';

test('a long leg is searched now and then, and every cycle still shows one whole route to the goal', () => {
  const reports = [];
  const { outcome, decisions } = flown(longLeg(160, { p_mission: 0.999 }), 1, { report: (each) => reports.push(each) });
  expect(outcome).toBe('reached');
  expect(decisions.filter(({ kind }) => kind === 'replanned').length).toBeGreaterThanOrEqual(3);
  const far = reports.filter(({ route }) => route?.length > 80);
  expect(far.filter(({ tree }) => tree.length > 0).length).toBeLessThan(0.5 * far.length);
  for (const { route } of far) {
    const { waypoints, length } = route;
    expect(waypoints.every(({ t }, i) => i === 0 || t > waypoints[i - 1].t)).toBe(true);
    // A correction of the heading swings the far end, until the plan is next checked whole. Its sigma is 1°.
    expect(distance(waypoints.at(-1).position, [160, 0, -2])).toBeLessThan(160 * Math.tan((1.5 * Math.PI) / 180));
    expect(Math.abs(pathLength(waypoints.map(({ position }) => position)) - length)).toBeLessThan(1.5);
    expect(route.totalRisk).toBeGreaterThanOrEqual(Math.max(...waypoints.map(({ risk }) => risk)) * 0.999);
  }
});
