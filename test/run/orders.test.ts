import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeEvent } from '../../core/events/describe-event.ts';
import { Odometer } from '../../core/events/odometer.ts';
import { Recorder } from '../../core/events/recorder.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { writeReport } from '../../core/review/report.ts';
import { RunDigest } from '../../core/review/run-digest.ts';
import { amend } from '../../core/run/amend.ts';
import { command } from '../../core/run/operator-commands.ts';
import { PLANNING_JOBS } from '../../core/station/planning-jobs.ts';
import { Store } from '../../core/store/store.ts';
import { example, openWater, scratch, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { flown } from '../support/flying.ts';

const goalAt = (x, y) => ({ position: [x, y, -2], radius: 1.5 });
const MISSION = openWater({ vehicle: SEES_ALL_ROUND, goals: [goalAt(16, 0)] });
const zone = (x0, y0, x1, y1) => ({
  polygon: [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ],
  z: [-9, 9],
});

/** Flies and records `mission`, with an operator who acts at the times that `script` names. */
function supervised(mission, script, link) {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  const [sink, timeline] = [new Recorder(store.runs, mission, 1, null), new Timeline()];
  sink.onEvent = (event) => timeline.append(event);
  const operator = script && ((supervisor) => script[supervisor.t]?.(supervisor, timeline.latest));
  const flight = flown(mission, 1, { sink, operator }, link);
  sink.flush();
  const digest = new RunDigest(store.runs.require(sink.run));
  for (const event of store.runs.log(sink.run)) digest.add(event);
  const feed = timeline.feed.map((event) => describeEvent(event)?.text);
  return { ...flight, timeline, digest, feed, at: (t) => flight.ticks[10 * t].truth };
}

test('a zone and a geofence that are sent under way bind the vehicle at once, and one over it is refused', () => {
  const bounds = { ...MISSION.bounds, min: [-10, -1.5, -4] };
  const { outcome, ticks, feed } = supervised(MISSION, {
    15: (run) => expect(() => amend(run, { ...MISSION, keep_out: [zone(1, -2, 5, 2)] })).toThrow(/would be in a zone/),
    17: (run) => amend(run, { ...MISSION, bounds, keep_out: [zone(4.6, -1, 9, 3)] }),
  });
  expect(outcome).toBe('reached');
  expect(ticks.filter(({ truth: [x, y] }) => y < -1.5 || (x > 4.6 && x < 9 && y < 3))).toEqual([]);
  expect(feed).toContainEqual(expect.stringMatching(/zones have changed.*; the geofence is now \(-10, -1.5, -4\)/));
});

test('a change that is sent during a hold shows its new route before anything moves, and says where the goal went', () => {
  const { end, at, feed } = supervised(MISSION, {
    6: (run) => command(run, 'hold'),
    14: (run) => amend(run, { ...MISSION, goals: [goalAt(2, 8)] }),
    16: (_, { plan, phase }) => {
      expect(phase).toBe('holding');
      expect(plan.route.waypoints.at(-1).position).toEqual([
        expect.closeTo(2, 0),
        expect.closeTo(8, 0),
        expect.anything(),
      ]);
    },
    30: (run) => command(run, 'resume'),
  });
  expect([Math.abs(at(30)[1]) < 0.5, Math.hypot(end[0] - 2, end[1] - 8) < 1.5]).toEqual([true, true]);
  expect(feed).toContain('Operator: goal 1 has moved from (16, 0, -2) to (2, 8, -2)');
});

test('Go here shows its route and risk, holds on arrival, and Resume goes on with the mission', async () => {
  const mission = { ...MISSION, prior: { boxes: [wall(-2, 3, 4, 4)] } };
  const asked = [];
  const { outcome, at, timeline } = supervised(mission, {
    5: ({ diversions }) => asked.push(...[goalAt(2, 8), goalAt(2, 99)].map((place) => diversions.foresee(place))),
    6: ({ diversions }) => diversions.begin(goalAt(2, 8)),
    90: (run) => command(run, 'resume'),
  });
  const [there, outside] = await Promise.all(asked);
  expect(there.route).toMatchObject({
    length: expect.toSatisfy((m) => m > 10),
    totalRisk: expect.toSatisfy((p) => p < 0.01),
  });
  expect(outside.reason).toMatch(/outside the geofence/);
  expect(timeline.at(20).diversion).toEqual(goalAt(2, 8));
  expect(timeline.at(89)).toMatchObject({ phase: 'holding', diversion: undefined, goal: 0 });
  expect([Math.hypot(at(89)[0] - 2, at(89)[1] - 8) < 1, outcome]).toEqual([true, 'reached']);
});

test('a vehicle that cannot get where it was sent holds, and does not give up its mission', () => {
  const mission = { ...MISSION, prior: { boxes: [wall(-4, 4, 8, 12)] } };
  const { outcome, feed } = supervised(mission, {
    6: ({ diversions }) => diversions.begin(goalAt(2, 8)),
    40: (run, { phase }) => (expect(phase).toBe('holding'), command(run, 'resume')),
  });
  expect([outcome, feed.some((text) => /cannot get where it was sent/.test(text))]).toEqual(['reached', true]);
});

test('the report of a run whose link died says so, and stamps each event with its own time', () => {
  const { digest } = supervised(MISSION, undefined, { cut: [20] });
  expect(writeReport(digest, [], undefined)).toMatch(/Link<\/th><td>⚠ Lost at 0:(19|20), and never regained/);
  const times = digest.feed.map(({ t }) => t).filter((t) => t > 19);
  expect(times.at(-1) - times[0]).toBeGreaterThan(7);
  expect(digest.summary.duration).toBe(times.at(-1));
});

test('the distance of a run does not count the vehicle’s shaking', () => {
  const { digest, length } = supervised(MISSION, {
    6: (run) => command(run, 'hold'),
    70: (run) => command(run, 'resume'),
  });
  expect([length > 20, Math.abs(digest.summary.length - 16) < 1]).toEqual([true, true]);
  const odometer = new Odometer(MISSION.vehicle);
  const round = Array.from({ length: 629 }, (_, i) =>
    odometer.moveTo([3 * Math.cos(i / 100), 3 * Math.sin(i / 100), 0]),
  );
  expect(round.at(-1)).toBeCloseTo(6 * Math.PI, 0);
});

test.each([0.99, 0.95])('the preview and its chart give one length at p_safe %f', (p_safe) => {
  const request = { mission: { ...MISSION, p_safe, prior: { boxes: [wall(7, -3, 8, 1)] } }, knowWorld: false };
  expect(PLANNING_JOBS.safetyCosts(request)).toContainEqual({
    pSafe: p_safe,
    length: PLANNING_JOBS.preview(request).route.length,
  });
});

test.each(['breakwater', 'canyon'])('the preview of the %s finds the route that the vehicle flies', (name) => {
  const mission = example(name);
  expect(PLANNING_JOBS.preview({ mission, knowWorld: true }).route.totalRisk).toBeLessThan(0.01);
  // Were its walls known only from a chart, the compass's bias would close the way.
  const charted = { ...mission, prior: { boxes: mission.world.boxes } };
  expect(PLANNING_JOBS.preview({ mission: charted, knowWorld: false }).route).toBeUndefined();
});
