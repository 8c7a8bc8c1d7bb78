import { describe, expect, test } from 'vitest';
import { EPOCH, rosRobot, until } from '../support/ros-robot.ts';

const TWIST = { '/cmd_vel': 'geometry_msgs/msg/Twist' };
const STAMPED = { '/cmd_vel': 'geometry_msgs/msg/TwistStamped' };
const TRAJECTORY = { '/command/trajectory': 'trajectory_msgs/MultiDOFJointTrajectory' };
const services = ['/hold', '/emergency'];
const query = 'command=velocity';

describe.concurrent('commanding real drivers', () => {
  test.for([
    ['rosapi', { query }],
    ['the link', { query: `${query}&twist=stamped`, rosapi: false }],
  ])('TwistStamped is sent where %s says so', async ([, habits], { onTestFinished }) => {
    const robot = await rosRobot(onTestFinished, { takes: STAMPED, ...habits });
    await robot.reach(0);
    await robot.vehicle.engage();
    await until(() => expect(robot.commands).not.toEqual([]));
    expect(robot.commands[0]).toMatchObject({
      header: { stamp: { sec: EPOCH }, frame_id: 'base_link' },
      twist: { linear: { x: 0 } },
    });
  });

  test('without rosapi, the option for TwistStamped is named', async ({ onTestFinished }) => {
    const { vehicle } = await rosRobot(onTestFinished, { takes: STAMPED, query, rosapi: false });
    await vehicle.examined();
    expect(vehicle.whyStill).toMatch(/\/cmd_vel as geometry_msgs\/Twist,.*twist=stamped/);
  });

  test.for([
    ['only /cmd_vel', { takes: TWIST }, /nothing .* subscribes to \/command\/trajectory.* command=velocity in/],
    ['the wrong topic named', { takes: TWIST, query: `${query}&command_topic=/drive` }, /command_topic=\/cmd_vel/],
    ['only /cmd_vel and no rosapi', { takes: TWIST, rosapi: false }, /no \/hold service.*command=velocity/],
    ['no /emergency', { takes: TRAJECTORY, services: ['/hold'] }, /no \/emergency service/],
    ['a namespace', { takes: { '/a/cmd_vel': TWIST['/cmd_vel'] }, query }, /command_topic=\/a\/cmd_vel/],
    ['another type', { takes: { '/cmd_vel': 'std_msgs/Float32' }, query }, /carries std_msgs\/Float32/],
    ['the wrong twist named', { takes: TWIST, query: `${query}&twist=stamped` }, /option twist/],
  ])('a robot with %s is refused unmoved', async ([, habits, reason], { onTestFinished }) => {
    const robot = await rosRobot(onTestFinished, habits);
    await robot.reach(0);
    await expect(robot.vehicle.engage()).rejects.toThrow(reason);
    expect(robot.vehicle.unfit).toMatch(reason);
    await robot.reach(0.1);
    expect([robot.commands, robot.called]).toEqual([[], []]);
  });

  test.for([true, false])('one that takes trajectories is fit, uncalled (rosapi: %s)', async (rosapi, context) => {
    const robot = await rosRobot(context.onTestFinished, { takes: TRAJECTORY, services, rosapi });
    await robot.vehicle.examined();
    expect([robot.vehicle.unfit, robot.called]).toEqual([undefined, []]);
  });

  test('no hold is tried on a robot until it is known to be at rest', async ({ onTestFinished }) => {
    const robot = await rosRobot(onTestFinished, { takes: TWIST, rosapi: false });
    await robot.vehicle.examined();
    expect(robot.vehicle.unfit).toBeUndefined();
    await robot.reach(0);
    await robot.vehicle.examined();
    expect(robot.vehicle.unfit).toMatch(/no \/hold service/);
  });

  test('a driver that starts late is found, with its type', async ({ onTestFinished }) => {
    const takes = {};
    const robot = await rosRobot(onTestFinished, { takes, query });
    await robot.reach(0);
    await robot.vehicle.examined();
    expect(robot.vehicle.unfit).toMatch(/nothing .* subscribes to \/cmd_vel/);
    Object.assign(takes, STAMPED);
    await robot.vehicle.engage();
    await until(() => expect(robot.commands[0]).toHaveProperty('twist'));
  });

  test('a release calls off an engage that is still waiting', async ({ onTestFinished }) => {
    const takes = {};
    const robot = await rosRobot(onTestFinished, { takes, query });
    await robot.reach(0);
    await robot.vehicle.examined();
    Object.assign(takes, TWIST);
    await Promise.all([robot.vehicle.engage(), robot.vehicle.release()]);
    await robot.vehicle.hold();
    expect(robot.commands).toEqual([]);
  });

  test.for([{ rosapi: false }, { isDeaf: true }])('velocities stop with no service (%o)', async (habits, context) => {
    const robot = await rosRobot(context.onTestFinished, { takes: TWIST, query, ...habits });
    let t = 0;
    const timer = setInterval(() => robot.odometry((t += 0.05)), 50);
    context.onTestFinished(() => clearInterval(timer));
    await robot.reach(0);
    await robot.vehicle.engage();
    await Promise.all([robot.vehicle.hold(), robot.vehicle.emergency()]);
    expect(robot.commands.at(-1).linear.x).toBe(0);
  });
});
