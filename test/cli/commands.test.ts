import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { searoom, serving } from '../support/cli.ts';
import { examplePath, openWater, scratch, scratchFile, wall } from '../support/fixtures.ts';

const BREAKWATER = examplePath('breakwater');

test('run records a flight with a 5 Hz track, and runs lists it', () => {
  const db = join(scratch(), 'a.db');
  const { status, lines } = searoom('run', BREAKWATER, '--seed', 2, '--json', '--db', db);
  expect([status, lines.length]).toEqual([0, 1]);
  const [{ run, outcome, track, duration_s, length_m, cycles }] = lines;
  expect(outcome).toBe('reached');
  expect(track.map(({ t }) => t)).toEqual(track.map((_, i) => expect.closeTo(i / 5, 6)));
  expect(track[0]).toEqual({ t: 0, position: [-3, 12, -2], truth: [-3, 12, -2] });
  expect(length_m).toBeGreaterThan(36);
  expect(Math.abs(cycles - duration_s / 1.5)).toBeLessThan(4);
  expect(searoom('runs', '--json', '--db', db).lines).toMatchObject([
    { run, mission: 'Breakwater', outcome, duration_s },
  ]);
  expect(searoom('runs', '--db', db).stdout).toMatch(/1 +Breakwater +reached/);
});

test('vehicle in one process and run --link in another cross the breakwater; with the vehicle gone, run exits 3', async () => {
  const vehicle = await serving('vehicle', BREAKWATER, '--port', 0, '--speed', 20);
  onTestFinished(() => vehicle.stop());
  const run = () => searoom('run', BREAKWATER, '--link', vehicle.url, '--json', '--db', join(scratch(), 'a.db'));
  const { status, lines } = run();
  expect([status, lines[0].outcome]).toEqual([0, 'reached']);
  expect(lines[0].track.at(-1).truth[1]).toBeLessThan(-23);
  await vehicle.stop();
  expect(run()).toMatchObject({
    status: 3,
    stdout: '',
    stderr: expect.stringContaining(`cannot connect to ${vehicle.url}`),
  });
});

test('plan prints a line a seed, with a 10 Hz trajectory that starts at the tracking error', () => {
  const file = scratchFile('m.yaml', openWater({ prior: { boxes: [wall(12, -5, 16, 5)] } }));
  const { status, lines } = searoom('plan', file, '--runs', 2, '--seed', 5, '--json');
  expect([status, lines.map(({ seed, solved }) => [seed, solved])]).toEqual([
    0,
    [
      [5, true],
      [6, true],
    ],
  ]);
  const [{ trajectory, lead, first_solution_s, total_s }] = lines;
  expect(trajectory[0]).toMatchObject({ t: 0, position: [0, 0, -2], heading: 90, speed: 0 });
  expect(trajectory[0].covariance[0]).toBeCloseTo(0.01, 9);
  expect([trajectory[10].t, lead[0]]).toEqual([1, [0, 0, -2]]);
  expect(first_solution_s).toBeLessThanOrEqual(total_s);
});

test('exit statuses tell no plan, bad input and storage failure apart', () => {
  const walled = scratchFile('m.yaml', openWater({ prior: { boxes: [wall(12, -30, 16, 30)] } }));
  expect(searoom('plan', walled, '--json', '--budget', 0.2)).toMatchObject({
    status: 1,
    lines: [{ solved: false, reason: 'no way to the goal is open on the map' }],
  });
  const bad = scratchFile('m.yaml', { ...openWater(), p_safe: 1.2 });
  expect(searoom('plan', bad, '--json')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/m\.yaml: line \d+: p_safe/),
  });
  for (const args of [['fly'], ['run'], ['plan', BREAKWATER, '--runs', 'many'], ['run', 'absent.yaml']])
    expect(searoom(...args).status).toBe(2);
  expect(searoom('runs', '--db', scratchFile('a.db', 'not a database, but long enough to tell')).status).toBe(3);
});
