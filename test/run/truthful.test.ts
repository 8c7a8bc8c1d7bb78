// What the operator is told during a run is so, and what they order is what happens.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Recorder } from '../../core/events/recorder.ts';
import { Timeline } from '../../core/events/timeline.ts';
import { validateMission } from '../../core/mission/validate.ts';
import { leftOut } from '../../core/review/left-out.ts';
import { missionOnMap } from '../../core/review/plan-from-here.ts';
import { amend, amended } from '../../core/run/amend.ts';
import { command } from '../../core/run/operator-commands.ts';
import { Store } from '../../core/store/store.ts';
import { openWater, scratch, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { BLINDED, flown } from '../support/flying.ts';

const goalAt = (x, y, id) => ({ position: [x, y, -2], radius: 1.5, ...(id !== undefined && { id }) });
const waterWith = (keys) => openWater({ vehicle: SEES_ALL_ROUND, planner: { effort: 0.05 }, ...keys });
const TWO_GOALS = waterWith({ goals: [goalAt(4, 0), goalAt(14, 0)] });
const FAR = waterWith({ goals: [goalAt(16, 0)] });
// prettier-ignore
const keep_out = [{ polygon: [[10, 2], [18, 2], [18, 10], [10, 10]], z: [-9, 9] }];

/** Flies `mission` with an operator who acts at the times that `script` names. */
function operated(mission, script, link, watcher) {
  const timeline = new Timeline();
  const event = (each) => timeline.append(each);
  const operator = (run) => script[run.t]?.(run, timeline.latest);
  const flight = flown(mission, 1, { event, operator, ...watcher }, link);
  const nearest = (x, y) => Math.min(...flight.ticks.map(({ truth }) => Math.hypot(truth[0] - x, truth[1] - y)));
  return { ...flight, timeline, nearest, warned: (t) => timeline.at(t).conditions ?? {} };
}

function send(run, mission, goals, keys) {
  const orders = { goals, p_safe: mission.p_safe, ...keys };
  amend(run, ...amended(mission, orders, run.restartState, (draft) => validateMission(draft).mission));
}

test.each([
  ['is removed', [goalAt(14, 0, 1)], []],
  ['is left in', [goalAt(4, 0, 0), goalAt(14, 0, 1)], []],
  ['is put last', [goalAt(14, 0, 1), goalAt(4, 0, 0)], []],
  ['has been moved', [goalAt(6, 6, 0), goalAt(14, 0, 1)], [[6, 6]]],
])('orders that were written before goal 1 was reached, in which it %s, skip nothing', (_, goals, more) => {
  const { outcome, end, nearest, timeline } = operated(TWO_GOALS, {
    24: (run, { goal }) => (expect(goal).toBe(1), send(run, TWO_GOALS, goals)),
  });
  expect([outcome, Math.abs(end[0] - 14) < 1.5]).toEqual(['reached', true]);
  expect(more.map((place) => nearest(...place) < 1.5)).toEqual(more.map(() => true));
  expect(timeline.latest.amendment.goals).toHaveLength(2 + more.length);
});

test('a goal that the planner reaches while orders are on their way to it does not cost the next', () => {
  const { end } = operated(TWO_GOALS, {
    24(run) {
      run.restartState.progress = { phase: 'flying', goal: 0 };
      send(run, TWO_GOALS, [goalAt(14, 0, 1), goalAt(14, 5)]);
    },
    26: (_, { goal }) => expect(goal).toBe(0),
  });
  expect(end[1]).toBeCloseTo(5, -0.5);
});

test.each([
  ['new goals', (run) => send(run, FAR, [goalAt(6, 6)]), [6, 6]],
  ['the operator', (run) => command(run, 'rejoin'), [16, 0]],
])('a Return is called off by %s', (_, callOff, place) => {
  const { outcome, nearest, timeline } = operated(FAR, {
    20: (run) => command(run, 'return'),
    23: (run) => command(run, 'hold'),
    28: callOff,
    32: (run) => command(run, 'resume'),
  });
  expect([27, 31].map((t) => [timeline.at(t).phase, timeline.at(t).isHomeward])).toEqual([
    ['holding', true],
    ['holding', false],
  ]);
  expect([outcome, nearest(...place) < 1.5]).toEqual(['reached', true]);
});

test('a low battery in a hold says that the vehicle is not returning, and new goals do not undo the recall', () => {
  const script = {
    20: (run) => command(run, 'hold'),
    45: (run) => expect(() => send(run, FAR, [goalAt(6, 6)])).toThrow(/low battery/),
    46: (run) => command(run, 'resume'),
  };
  const { outcome, warned } = operated(FAR, script, { endurance: 50 });
  expect(warned(44).battery).toMatch(/held, and will NOT return until you press Resume/);
  expect([outcome, warned(48).battery]).toEqual(['returned', expect.stringMatching(/Returning to the start/)]);
});

test('a hold does not count toward a time limit that nobody set, but does toward one that was', () => {
  const small = { bounds: { min: [-3, -3, -4], max: [7, 3, 0] }, goals: [goalAt(4, 0)] };
  const script = { 3: (run) => command(run, 'hold'), 520: (run) => command(run, 'resume') };
  expect(operated(waterWith(small), script).outcome).toBe('reached');
  expect(operated(waterWith({ ...small, time_limit: 30 }), script).outcome).toBe('timeout');
});

test('a time limit that nobody set brings the vehicle home, and does not leave it out', () => {
  const hurry = {
    cycle: (run, { context, itinerary }) => ((context.task.timeLimit = itinerary.returning ? 200 : 25), run()),
  };
  const { outcome, reason, end } = flown(FAR, 1, hurry);
  expect([outcome, end[0] < 4]).toEqual(['returned', true]);
  const [, metres, error] = /^no way was found in 25 s; it ended (.+) m from the launch, give or take (.+) m$/.exec(
    reason,
  );
  expect(Math.abs(Math.hypot(end[0], end[1]) - metres)).toBeLessThan(Number(error) + 0.3);
});

/** Nothing that is sent reaches the vehicle between the two times, though it is still heard. */
const uplinkCut = (from, until) => ({
  [from]({ options: { vehicle } }) {
    const { radio } = vehicle;
    for (const name of ['follow', 'order']) {
      const sent = vehicle[name].bind(vehicle);
      vehicle[name] = (...given) => {
        radio.isCut = vehicle.simulator.time < until;
        sent(...given);
        radio.isCut = false;
      };
    }
  },
});

test('with only the uplink cut, the link is blamed, a Hold hides no Abort, and the Abort arrives in the end', () => {
  const { timeline, warned, reason } = operated(FAR, {
    ...uplinkCut(10, 70),
    40: (run) => command(run, 'abort'),
    50: (run) => command(run, 'hold'),
  });
  const answers = timeline.feed.filter(({ type, status }) => type === 'command' && status !== 'sent');
  expect(answers.map(({ name, status, repeating }) => [name, status, repeating])).toEqual([
    ['abort', 'failed', true],
    ['hold', 'failed', undefined],
    ['abort', 'acknowledged', undefined],
  ]);
  expect(JSON.stringify(timeline.feed)).not.toContain('powered');
  expect(warned(39).waiting).toMatch(/commands are not reaching it/);
  expect(warned(60).unconfirmed).toMatch(/Abort is NOT confirmed.*down one way/);
  expect([answers.at(-1).t >= 70, reason]).toEqual([true, 'the operator aborted the mission']);
});

test('a warning is cleared with its cause', () => {
  const { warned, outcome } = operated(FAR, {}, { cut: [15, 21] });
  expect([warned(19).navigation, warned(30), outcome]).toEqual([expect.stringMatching(/Holding/), {}, 'reached']);
});

test('a goal that is sent into a zone is warned of, until it is moved', () => {
  const { warned } = operated(FAR, {
    5: (run) => send(run, FAR, [goalAt(8, 0), goalAt(14, 6)], { keep_out }),
    9: (run) => send(run, FAR, [goalAt(8, 0)]),
  });
  expect([warned(7).orders, warned(11)]).toEqual([expect.stringMatching(/Goal 2 cannot be reached.*Zone 1/), {}]);
});

test('a run whose wait was cut short says so at its end', () => {
  const { reason } = flown(waterWith({ goals: [{ ...goalAt(4, 0), wait: 60 }], time_limit: 40 }), 1);
  expect(reason).toBe('every goal was reached, but a wait was cut short');
});

test('the worst moment of a run that was hit is the contact', () => {
  const timeline = new Timeline();
  const sink = { record: (event) => timeline.append(event), navigation() {}, scan() {} };
  const mission = { ...FAR, world: { ...FAR.world, boxes: [wall(5, -9, 6, 9)], sensor_faults: { grazing: 0 } } };
  const { outcome, duration } = flown(mission, 1, { sink, ...BLINDED });
  expect([outcome, timeline.worstMoment()]).toEqual(['collided', duration]);
});

test('a vehicle that an interrupted run has left out is found, with a mission that brings it home', () => {
  const store = new Store(join(scratch(), 'a.db'));
  onTestFinished(() => store.close());
  const record = (mission, link, script) => {
    const sink = new Recorder(store.runs, mission, 1, link);
    const flight = operated(mission, script, {}, { sink });
    return (sink.flush(), flight);
  };
  const cutOff = { 30: (run) => run.interrupt('the station was shut down') };
  record(FAR, null, cutOff);
  expect(leftOut(store.runs)).toBeNull();
  const { end } = record(FAR, 'ws://127.0.0.1:9', cutOff);
  const { away, wayHome, link } = leftOut(store.runs);
  expect([away, link, validateMission(wayHome).faults]).toEqual([expect.closeTo(end[0], 0), 'ws://127.0.0.1:9', []]);
  expect(Math.hypot(...record(wayHome, link, {}).end.slice(0, 2))).toBeLessThan(2);
  expect(leftOut(store.runs)).toBeNull();
});

test('a new mission on a run’s map has the zones and p_safe that were sent during it', () => {
  const [folder, mission] = [scratch(), { ...FAR, world: { ...FAR.world, boxes: [wall(3, 4, 9, 5)] } }];
  const store = new Store(join(folder, 'a.db'));
  onTestFinished(() => store.close());
  const sink = new Recorder(store.runs, mission, 1, null);
  operated(mission, { 5: (run) => send(run, mission, [goalAt(4, 0)], { keep_out, p_safe: 0.995 }) }, {}, { sink });
  sink.flush();
  expect(missionOnMap(store.runs, sink.run, join(folder, 'map.bt'))).toMatchObject({ keep_out, p_safe: 0.995 });
});
