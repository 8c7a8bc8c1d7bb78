import { expect, test } from 'vitest';
import { faceCovered } from '../campaign/covered.ts';
import { straightFace } from '../campaign/paid-jobs.ts';
import { linked } from '../support/linked-test.ts';
import { LINKS } from '../support/linked.ts';
import { laid, SHORT_QUAY } from '../support/tasks.ts';

test('a quay is inspected over MAVLink, by a Ping360 whose sector is turned along it', async () => {
  const { boxes } = SHORT_QUAY.world;
  const { run, ticks } = await linked(laid(SHORT_QUAY), { ...LINKS['ArduSub with a Ping360'], speed: 10 });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
  const [track, yaws] = [ticks.map(({ truth }) => truth), ticks.map(({ yaw }) => yaw)];
  expect(ticks.some(({ collided }) => collided)).toBe(false);
  expect(faceCovered(SHORT_QUAY.goals[0].inspect, straightFace(boxes, 12), boxes, track, yaws)).toBeGreaterThan(0.9);
});
