import { expect, onTestFinished, test, vi } from 'vitest';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { BY_A_QUAY, openWater, ROUND_A_WALL } from '../support/fixtures.ts';
import { linked } from '../support/linked-test.ts';
import { LINKS } from '../support/linked.ts';

// ArduSub's firmware, left without setpoints at 0.5 m/s, runs on for over 3 m: twice what its 3 s time-out suggests.
test('no setpoint leaves an ArduSub within six seconds of a wall, even with setpoint_timeout: 3', async () => {
  const mission = openWater({ ...BY_A_QUAY, failsafe: { setpoint_timeout: 3 } });
  const { run, vehicle } = await linked(mission, { ...LINKS.ArduSub, speed: 8 });
  const steer = vi.spyOn(vehicle.rig.simulator, 'steer');
  expect((await run.ended).outcome).toBe('reached');
  const ends = steer.mock.calls.map(([{ position, velocity }]) => position[0] + 6 * velocity[0]);
  expect(Math.max(...ends)).toSatisfy((x) => x > 8 && x < 10 - mission.vehicle.radius);
});

test('over a ROS link, a scanning sonar tracks a craft that crosses, and the vehicle gives way', async () => {
  const traffic = [{ size: [1.5, 3, 4], position: [9, -14, -2], velocity: [0, 0.3, 0] }];
  const mission = openWater({ goals: [{ position: [14, 0, -2], radius: 2 }], world: { traffic } });
  const { run, timeline, ticks } = await linked(mission, { speed: 12 });
  expect([(await run.ended).outcome, ticks.at(-1).collided]).toEqual(['reached', false]);
  const [, north] = timeline.cycles.filter(({ encounters }) => encounters).at(5).encounters[0].velocity;
  expect([north, timeline.feed.some(({ kind }) => kind === 'giving-way')]).toEqual([expect.closeTo(0.3, 1), true]);
});

test('position fixes that move the autopilot’s own estimate, a mounted sensor and signing', async () => {
  vi.stubEnv('SEAROOM_MAVLINK_KEY', 'harbour');
  onTestFinished(() => vi.unstubAllEnvs());
  const vehicle = { profile: 'auv', drift: 0.08, sensor: { mount: { position: [0.5, 0, 0], yaw: 15 } } };
  const mission = openWater({ ...ROUND_A_WALL, vehicle, fixes: { type: 'usbl', sigma: 0.1 } });
  const { run, timeline } = await linked(mission, { protocol: 'mavlink', sign: true, speed: 12 });
  expect((await run.ended).outcome).toBe('reached');
  const { position, truth, offset, modelled } = timeline.latest.navigation;
  expect(distance(position, truth)).toBeLessThan(0.4);
  expect([distance(offset, [0, 0, 0]) > 0.02, modelled]).toEqual([true, undefined]);
});

test('a vehicle whose run to its time-out would curve out of sight turns to look, and sets off', async () => {
  const body = { radius: 0.4, max_speed: 0.7, max_acceleration: 0.4, max_turn_rate: 40, tracking_sigma: 0.1 };
  const vehicle = { ...body, sensor: { sweep_time: 0.2, sector: 100, mount: { position: [0.3, 0, 0] } } };
  const { run } = await linked(openWater({ ...ROUND_A_WALL, vehicle }), { query: 'command=velocity', speed: 8 });
  expect(await run.ended).toMatchObject({ outcome: 'reached' });
  expect(run.recorder.figures.duration).toBeLessThan(70);
});
