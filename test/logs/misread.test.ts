import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { common } from 'node-mavlink';
import { describe, expect, test } from 'vitest';
import { readLines } from '../../core/formats/lines.ts';
import { Framer, message } from '../../core/link/mavlink/frames.ts';
import { JumpFinder } from '../../core/logs/pose-jumps.ts';
import { scratchFile, shared } from '../support/fixtures.ts';
import { imported, mapped, near } from '../support/importing.ts';
import { dataflashOf, db3Of, tf, tlogOf, wallDrive } from '../support/made-logs.ts';
import { driveCarmen } from '../support/ros-logs.ts';

const WALL = [6, -1, 6.1, 1];
const bag = (messages) => scratchFile('a.db3', db3Of(messages.toSorted(([a], [b]) => a - b)));
const changed = (messages, topic, change) =>
  messages.map((each) => {
    const [t, name, type, fields] = structuredClone(each);
    if (name === topic) change(fields, t);
    return [t, name, type, fields];
  });
const within = (namespace, messages) => messages.map(([t, topic, ...rest]) => [t, namespace + topic, ...rest]);

describe('a ROS log', () => {
  const parked = changed(wallDrive({ nothing: 3 }), '/odom', ({ pose }) => (pose.pose.position = { x: 3, y: 9, z: 0 }));

  test.for(['/a', ''])('of two robots, one in the namespace "%s", gives one and names the other', async (own) => {
    const file = bag([...within(own, wallDrive()), ...within('/b', parked)]);
    const run = await imported(file);
    expect([run.scans, run.end, (await mapped(file)).walls]).toEqual([21, near([4, 0, 0]), near(WALL)]);
    expect(run.said).toMatch(/2 robots.* of \/b were left out; the option "topic" can choose \/b\/odom/);
    expect(await imported(file, { topic: '/b/odom' })).toMatchObject({ scans: 21, end: near([3, 9, 0]) });
  });

  test('of one robot with two cameras, each with odometry, keeps the scans of both', async () => {
    const camera = (name) => [
      tf(100, 'base_link', name, 0, 0, Math.PI, '/tf_static'),
      ...within(
        `/${name}`,
        changed(wallDrive(), '/scan', ({ header }) => (header.frame_id = name)).filter(
          ([, topic]) => !topic.includes('tf'),
        ),
      ),
    ];
    expect((await imported(bag([...camera('front'), ...camera('rear')]))).scans).toBe(42);
  });

  test('takes the pose that tf agrees with', async () => {
    const slipping = changed(wallDrive(), '/odom', ({ pose }) => (pose.pose.position.x *= 1.5));
    const filtered = within('/filtered', wallDrive()).filter(([, topic]) => topic.endsWith('odom'));
    for (const messages of [slipping, [...slipping, ...filtered]]) {
      const run = await imported(bag(messages));
      expect([run.end, run.said]).toEqual([near([4, 0, 0]), expect.stringMatching(/\/odom \(which strays 1\.\d m/)]);
    }
  });

  /** From 3 s on, the poses count from a point 3 m on, and are turned a quarter to the left. */
  const reset = (frame) =>
    changed(
      wallDrive().filter(([, topic]) => topic !== '/tf'),
      '/odom',
      ({ header, pose: { pose } }, t) => {
        header.frame_id = frame;
        if (t < 103) return;
        pose.position = { x: 0, y: pose.position.x - 3, z: 0 };
        pose.orientation = { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 };
      },
    );

  test('goes on through a reset of its odometry, but keeps a jump on a map', async () => {
    const file = bag(reset('odom'));
    const run = await imported(file);
    expect([run.end, (await mapped(file)).walls]).toEqual([near([4, 0, 0]), near(WALL)]);
    expect(run.said).toMatch(/3\.0 s in, the pose jumped 3\.0 m; .* reset/);
    expect(await imported(bag(reset('map')))).toMatchObject({
      end: near([0, 1, 0]),
      said: expect.stringContaining('correction'),
    });
  });

  test.for([
    ['a fast car', (t) => 30 * t],
    ['a position that is updated once a second', (t) => 5 * Math.floor(t)],
    ['one stray pose', (t) => (t === 3 ? 50 : t)],
  ])('%s is no jump', ([, along]) => {
    const finder = new JumpFinder();
    for (let i = 0; i < 60; i++) finder.add(i / 10, { position: [along(i / 10), 0, 0], yaw: 0, pitch: 0, roll: 0 });
    expect(finder.finish()).toEqual([]);
  });

  test('whose range_max is its farthest echo keeps that echo, and says nothing of a profile’s range', async () => {
    const oneEcho = changed(wallDrive(), '/scan', (scan) => {
      scan.ranges = scan.ranges.map((range, beam) => (beam === 31 ? range : Infinity));
      scan.range_max = scan.ranges[31];
    });
    const run = await imported(bag(oneEcho), { profile: 'ugv' });
    expect([run.scans, run.walls[0], run.notes]).toEqual([21, expect.closeTo(6), [expect.stringContaining('no date')]]);
  });
});

describe('an autopilot’s log', () => {
  const bin = (...given) => scratchFile('a.BIN', dataflashOf(...given));

  test('follows the primary core, and times a note from its own start', async () => {
    const run = await imported(bin(4, (t) => [['XKF4', 0, +(t >= 2)]], 500));
    expect(run.end).toEqual(near([99, 99, -99]));
    const origins = (t) => (t === 2 ? [['ORGN', 0, 60.001, 5, 0]] : []);
    expect((await imported(bin(4, origins, 500))).said).toContain(': 2 s in, its local frame moved');
  });

  test('places a rangefinder by its parameters', async () => {
    const parameters = [
      ['PARM', 'RNGFND1_POS_X', 0.5],
      ['PARM', 'RNGFND1_POS_Y', 1.05],
      ['PARM', 'RNGFND2_POS_X', 3],
    ];
    const { walls } = await mapped(bin(2, (t) => (t === 0 ? parameters : [])));
    expect(walls).toEqual(near([1, 12.5, 1.1, 12.6], 3));
  });

  test('is dated by GPS time', async () => {
    // Week 2,300 began on 4 February 2024.
    const run = await imported(bin(2, (t) => (t === 1 ? [['GPS', 3, 60_000, 2300]] : [])));
    expect(run.summary.started).toBe('2024-02-04T00:00:41.000Z');
  });

  test('leaves out invalid and doubtful readings, and counts them', async () => {
    const steps = [100, 1, 10, 10, 0, 100].flatMap((signalQuality, i) => {
      const step = tlogOf([{ t: i / 5, local: 0 }]);
      const currentDistance = signalQuality % 100 === 0 ? 405 : 105;
      const beam = { timeBootMs: 200 * i, orientation: 0, maxDistance: 3000, currentDistance, signalQuality };
      return [step, step.subarray(0, 8), new Framer(1, 1).write(message(common.DistanceSensor, beam))];
    });
    const run = await imported(scratchFile('a.tlog', Buffer.concat(steps)));
    expect([run.walls[1], run.summary.started]).toEqual([expect.closeTo(4), '2023-11-14T22:13:20.000Z']);
    expect(run.said).toMatch(/1 of the 6 rangefinder readings, as invalid[^]*2 of the 6 .* quality under 50%/);
  });

  test('has a reboot at the time of the first pose after it', async () => {
    const steps = [0, 1, 2, 30, 31, 32, 33].map((t) => ({ t, boot: t < 30 ? 50 + t : t - 29, local: 0 }));
    const { digest } = await imported(scratchFile('a.tlog', tlogOf(steps)));
    expect(digest.feed.find(({ text }) => /rebooted/.test(text)).t).toBeCloseTo(32);
  });
});

describe('a bzip2 log', () => {
  /** `driveCarmen(20)`, packed by `bzip2 -1` into three blocks. */
  const PACKED = readFileSync(join(import.meta.dirname, 'fixtures', 'drive.clf.bz2'));
  const LINES = driveCarmen(20).trimEnd().split('\n');
  const read = async (bytes, warn = expect.unreachable) =>
    (await Array.fromAsync(readLines(scratchFile('a.bz2', bytes), { warn }))).flat();

  test('is read whole, in one stream or several', async () => {
    expect(await read(Buffer.concat([PACKED, PACKED]))).toEqual([...LINES, ...LINES]);
    const { walls, scans, summary } = await imported(scratchFile('a.clf.bz2', PACKED), { resolution: 0.5 });
    expect([scans, walls[1], summary.started]).toEqual([201, 2, '2023-11-14T22:13:20.000Z']);
  });

  test('gives its whole blocks when cut short, and is refused when damaged', async () => {
    const notes = [];
    const lines = await read(PACKED.subarray(0, -30), (text) => notes.push(text));
    expect([lines.length > 100, lines, notes]).toEqual([
      true,
      LINES.slice(0, lines.length),
      [expect.stringContaining('cut short')],
    ]);
    await expect(read(Buffer.from(PACKED).fill(7, 10, 14))).rejects.toThrow(
      /a\.bz2: byte 0: its bzip2 data is damaged/,
    );
  });
});

test.for([
  ['wall-followed.mcap', [-0.7, -1.2, 3.7, -1.1], [3, 0, 0], /used/],
  ['two-robots.mcap', [8, -1, 8.1, 3], [4, 0, 0], /\/robot2 were left out/],
  ['odom-reset.db3', [8, -1, 8.1, 3], [4, 0, 0], /jumped 3\.1 m/],
  ['wheel-and-filtered.mcap', [8, -1, 8.1, 3], [4, 0, 0], /from \/odometry\/filtered/],
  ['range-max-is-farthest.db3', [8, -1, 8.1, 3], [4, 0, 0], /is an echo$/],
  ['rangefinder-offset.BIN', [0, 8, 0.1, 8.1], [0, 5, 5.05], /PARM/],
  ['lane-switch.BIN', [Infinity, Infinity, -Infinity, -Infinity], [0, 20, 5], /XKF4/],
  ['bad-quality.tlog', [0, 0, 0.1, 5.1], [0, 5, -2], /10 of the 51/],
  ['low-quality.tlog', [0, 0, 0.1, 5.1], [0, 5, -2], /10 of the 51/],
])('the acceptance log %s gives its known values', async ([name, walls, end, said], context) => {
  const run = await imported(shared(context, `data/faults/${name}`), { profile: 'ugv' });
  expect([run.walls, run.end, run.said]).toEqual([near(walls), near(end), expect.stringMatching(said)]);
});
