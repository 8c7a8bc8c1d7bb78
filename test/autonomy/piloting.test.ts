import { expect, test } from 'vitest';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { Ledger } from '../../core/autonomy/manager/ledger.ts';
import { CENTRED } from '../../core/autonomy/piloting/sticks.ts';
import { command, takeSticks } from '../../core/run/operator-commands.ts';
import { drawMission } from '../campaign/draw.ts';
import { judge } from '../campaign/judge.ts';
import { judgeDoor, judgePiloted, judgeReckless, speedShare } from '../campaign/piloting.ts';
import { openWater, SEES_ALL_ROUND, wall } from '../support/fixtures.ts';
import { gapToBox } from '../support/truth.ts';

const ROV = { profile: 'bluerov2' };
const piloted = (keys, seconds, pilot, link = {}) => judgePiloted(openWater(keys), 1, link, seconds, () => pilot);

test.each([
  [3, {}],
  [8, { command: 'velocity', delay: 0.05 }],
])('aimed beside door %i, the ground robot goes through', (seed, link) => {
  expect(judgeDoor(seed, link)).toMatchObject({ isThrough: true, collided: false, guarded: undefined });
});

test('a reckless pilot moves about, touches nothing, and keeps to the limit', () => {
  const { length, collided, isOverLimit, limited } = judgeReckless(drawMission(3, false, ROV), 3, {}, 80);
  expect([length > 10, limited > 0.3, collided, isOverLimit]).toEqual([true, true, false, false]);
});

test('in open water it makes the speed asked, sideways too, and keeps its heading', () => {
  expect(speedShare('bluerov2', { left: -0.5 })).toBeGreaterThan(0.95);
});

test('let go in the middle of a look, it turns back to its heading', () => {
  const { yaws } = piloted({ vehicle: ROV }, 12, (t) => (t < 3 ? { left: 1 } : {}));
  expect([Math.max(...yaws.map(Math.abs)) > 0.5, yaws.at(-1)]).toEqual([true, expect.closeTo(0, 1)]);
});

test('a climb into water that no beam can show is refused, and the log says so once', () => {
  const { track, decisions } = piloted({ vehicle: ROV }, 15, () => ({ up: 1 }));
  expect(track.at(-1)[2] - track[0][2]).toBeLessThan(0.4);
  expect(decisions.filter(({ kind }) => kind === 'held-back')).toMatchObject([
    { text: expect.stringMatching(/above or below/) },
  ]);
});

test('pushed at a wall, it stops short and says why; at a slant, it slides along', () => {
  const { track, reports, gap, guarded } = piloted(
    { vehicle: ROV, world: { boxes: [wall(3, -40, 4, 40)] } },
    70,
    (t) => (t < 40 ? { forward: 1 } : { forward: 0.7, left: 0.7 }),
  );
  const limitAt = (time) => reports.findLast(({ t }) => t < time).limit;
  expect([track[400][0] > 1.6, Math.abs(track[400][1]) < 1, gap > 0.2, guarded]).toEqual([true, true, true, undefined]);
  expect([limitAt(40), limitAt(69), track[700][1] > 4]).toEqual([
    expect.stringMatching(/obstacle|budget|unseen$/),
    'sliding',
    true,
  ]);
});

test('it does not back into water that it has not seen', () => {
  const behind = { vehicle: { profile: 'auv' }, world: { boxes: [wall(-3, -20, -2, 20)] } };
  const { reports, track, gap } = piloted(behind, 60, () => ({ forward: -1 }));
  expect([reports.some(({ limit }) => limit === 'looking'), track.at(-1)[0] < -0.2, gap > 0.2]).toEqual([
    true,
    true,
    true,
  ]);
});

test('the assist keeps its distance from a wall that steps away, and centred sticks keep the place', () => {
  const boxes = [wall(2.5, -20, 5, 4), wall(3.5, 4, 5, 20)];
  const { track } = piloted({ vehicle: ROV, world: { boxes } }, 75, (t) => (t < 50 ? { left: 1, wall: 1.5 } : {}));
  const offAt = (y) =>
    Math.min(
      ...boxes.map((box) =>
        gapToBox(
          track.find((place) => place[1] > y),
          box,
        ),
      ),
    );
  for (const y of [2.5, 8, 11]) expect(Math.abs(offAt(y) - 1.5)).toBeLessThan(0.35);
  expect(distance(track[550], track[750])).toBeLessThan(0.5);
});

test('a mission waits while it is piloted, even through its goal, and Resume takes it up', () => {
  const mission = openWater({
    vehicle: SEES_ALL_ROUND,
    goals: [{ position: [6, 0, -2], radius: 1.5 }],
    time_limit: 45,
  });
  const { outcome, track } = judge(mission, 1, {}, () => ({
    operator(supervisor) {
      const step = Math.round(10 * supervisor.t);
      if (step === 60) takeSticks(supervisor, false, () => {});
      if (step === 400) command(supervisor, 'resume');
      supervisor.piloting.move({ ...CENTRED, forward: 1 });
    },
  }));
  expect([outcome, track[400][0] > 9, track.at(-1)[0] < 7.7]).toEqual(['reached', true, true]);
});

test('piloting pays by the ten minutes, and takes nothing from the mission', () => {
  const ledger = new Ledger(0.999, 0.99);
  const spend = (from, to, perSecond) => {
    ledger.enter(
      {
        start: from,
        prices: [
          { risk: 0, cost: 0 },
          { risk: 0, cost: perSecond / 10 },
        ],
      },
      from,
    );
    for (let t = from; t <= to; t++) ledger.commitTo(t);
  };
  spend(0, 100, 1e-6);
  ledger.open('pilot', 100);
  spend(100, 3100, 1e-5);
  expect([ledger.recentlyPiloted(3100), ledger.spent, ledger.breach]).toEqual([
    expect.closeTo(0.006, 4),
    expect.closeTo(0.0301, 6),
    undefined,
  ]);
  ledger.open('mission', 3100);
  spend(3100, 3200, 1e-6);
  expect([ledger.spentBy(3200), ledger.breach]).toEqual([expect.closeTo(2e-4, 7), undefined]);
  ledger.open('pilot', 3200);
  spend(3200, 3300, 8e-5);
  expect(ledger.breach).toMatch(/p_pilot 0.99 is broken/);
});

test.each([
  ['fall silent', () => {}, 0.3],
  ['are lost', (piloting) => piloting.move(undefined), 0],
])('when the sticks %s, the vehicle is told to stop in time, and goes on once they are back', (_, stop, within) => {
  let toldAt;
  const { track } = judge(openWater({ vehicle: SEES_ALL_ROUND }), 1, {}, () => ({
    operator(supervisor) {
      const [{ piloting, control }, step] = [supervisor, Math.round(10 * supervisor.t)];
      if (step === 0) takeSticks(supervisor, false, () => {});
      if (step <= 150 || step > 250) piloting.move({ ...CENTRED, forward: 1 });
      if (step === 150) stop(piloting);
      if (step >= 150 && !control.flying) toldAt ??= step;
      if (step === 350) supervisor.interrupt('it is over');
    },
  }));
  expect((toldAt - 150) / 10).toBeLessThanOrEqual(within);
  expect([distance(track[200], track[250]) < 0.4, distance(track[250], track[350]) > 2]).toEqual([true, true]);
});
