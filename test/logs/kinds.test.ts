import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zstdCompressSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { scratch, scratchFile, shared } from '../support/fixtures.ts';
import { imported, mapped, near } from '../support/importing.ts';
import { dataflashOf, db3Of, tf, tlogOf, ulogOf, wallDrive } from '../support/made-logs.ts';
import { driveCarmen } from '../support/ros-logs.ts';

describe('a ROS log', () => {
  const WALL = [6, -1, 6.1, 1];
  const late = ([first, ...rest]) => [...rest, [104.1, ...first.slice(1)]];

  test.for([
    ['with beams at range_max', wallDrive({ nothing: 9.7 }), /used .*\/scan \(21\)/],
    ['whose tf_static comes last', late(wallDrive()), /tf_static \(1\)/],
    ['with poses in tf alone', wallDrive({ odometry: false }), /took the pose from \/tf, odom to base_link/],
    ['with a sensor on another clock', wallDrive({ clockError: -60 }), /60\.0 s behind .* by their arrival/],
    ['with a cloud in the odometry frame', wallDrive({ cloud: true }), /already in the frame "odom"/],
  ])('%s gives the one wall, to map and import alike', async ([, messages, said]) => {
    const file = scratchFile('a.db3', db3Of(messages));
    const run = await imported(file);
    expect([run.scans, run.end, (await mapped(file)).walls]).toEqual([21, near([4, 0, 0]), near(WALL)]);
    expect([run.walls, run.said]).toEqual([near(WALL, 0.7), expect.stringMatching(said)]);
  });

  test('is turned and shifted by map to odom, even if that comes late', async () => {
    const file = scratchFile('a.db3', db3Of([...wallDrive(), tf(103, 'map', 'odom', 10, 5, Math.PI / 2)]));
    const [run, walls] = [await imported(file), [9, 11, 11, 11.1]];
    expect([run.end, run.walls, (await mapped(file)).walls]).toEqual([near([10, 9, 0]), near(walls, 0.7), near(walls)]);
  });

  test('in UTM keeps its cells', async () => {
    const file = scratchFile('a.db3', db3Of([tf(100, 'map', 'odom', 512_345, 5_412_345), ...wallDrive()]));
    expect(await mapped(file)).toMatchObject({ occupied: 20, walls: near(WALL) });
  });

  test('does not map a registered cloud beside the scans that it repeats, and says so', async () => {
    const clouds = wallDrive({ cloud: true }).filter(([, topic]) => topic === '/registered');
    const run = await imported(scratchFile('a.db3', db3Of([...wallDrive(), ...clouds])));
    expect([run.scans, run.said]).toEqual([21, expect.stringContaining('left out /registered (21)')]);
  });

  test.for(['plain', 'file', 'message'])(
    'split in a folder and packed by %s opens by folder or metadata',
    async (mode) => {
      const [folder, messages] = [join(scratch(), 'bag'), wallDrive()];
      const names = [9, 10].map((n) => `bag_${n}.db3${mode === 'file' ? '.zstd' : ''}`);
      mkdirSync(folder);
      [messages.slice(0, 31), messages.slice(31)].forEach((part, i) => {
        const bytes = db3Of(part, mode === 'message' ? zstdCompressSync : undefined);
        writeFileSync(join(folder, names[i]), mode === 'file' ? zstdCompressSync(bytes) : bytes);
      });
      expect(await imported(folder)).toMatchObject({
        scans: 21,
        said: expect.stringContaining('has no metadata.yaml'),
      });
      const paths = [...names, 'lost.db3'].map((name) => `bag/${name}`);
      writeFileSync(join(folder, 'metadata.yaml'), `rosbag2_bagfile_information:\n  relative_file_paths: [${paths}]`);
      for (const path of [folder, join(folder, 'metadata.yaml')])
        expect(await imported(path)).toMatchObject({ scans: 21, said: expect.stringContaining('left out lost.db3') });
      expect((await imported(join(folder, names[0]))).said).toContain('one of 2 files of a bag');
      expect(readdirSync(folder)).toHaveLength(3);
    },
  );

  test('in SQLite, cut short, gives what precedes the cut', async () => {
    const whole = db3Of(wallDrive({ seconds: 40 }));
    const run = await imported(scratchFile('a.db3', whole.subarray(0, 0.6 * whole.length)));
    expect([run.duration_s, run.said]).toEqual([expect.closeTo(24, -1), expect.stringContaining('cut short')]);
  });

  test('that unpacks without end is refused', async () => {
    await expect(imported(scratchFile('a.db3.zstd', zstdCompressSync(Buffer.alloc(2 ** 27))))).rejects.toThrow(
      '200 times',
    );
  });
});

test.for(['8.191', '32.76', '51.05'])(
  'a CARMEN scanner that reads %s for nothing leaves no wall there',
  async (code) => {
    const run = await imported(scratchFile('a.log', driveCarmen(3).replaceAll('81.9 ', `${code} `)));
    expect([run.walls[1], run.walls[3]]).toEqual(near([2, 2.1]));
    expect(run.notes.join()).toContain(`of ${code} m or more met nothing`);
  },
);

test.for([
  ['8.183', '8.191'],
  ['50', '51.06'],
])('nor does one with two such readings, %j', async (codes) => {
  let count = 0;
  const log = driveCarmen(3).replace(/81\.9 /g, () => `${codes[(count++ >> 3) % 2]} `);
  expect((await mapped(scratchFile('a.log', log))).walls.filter((_, i) => i % 2)).toEqual(near([2, 2.1]));
});

test('a CARMEN log in which every beam echoes loses none', async () => {
  const ranges = Array.from({ length: 181 }, (_, i) =>
    (Math.min(9, 3 / Math.abs(Math.sin((i * Math.PI) / 180 + 0.3))) + i / 500).toFixed(2),
  );
  const log = [0, 1, 2].map((x) => `FLASER 181 ${ranges.join(' ')} ${x} 0 0 0 0 0 ${x + 1} host 0\n`).join('');
  expect((await imported(scratchFile('a.log', log))).said).not.toContain('met nothing');
});

describe('a MAVLink log', () => {
  /** 40 s northward at 1 m/s. */
  const steps = (step) => Array.from({ length: 201 }, (_, i) => ({ t: i / 5, boot: 50 + i / 5, ...step(i / 5) }));
  const open = (all, options) => imported(scratchFile('a.tlog', tlogOf(all)), options);

  test.for([
    [
      'a reboot with a new origin',
      (t) => (t < 20 ? { origin: 0, local: t } : { boot: t - 19, origin: 20, local: t - 20 }),
      /rebooted.*20\.0 m/,
    ],
    [
      'a reboot that only its fixes place',
      (t) => ({ global: t, ...(t < 20 ? { local: t } : { boot: t - 19, local: t - 25 }) }),
      /25\.0 m/,
    ],
    ['a home that moves unannounced', (t) => ({ global: t, local: t < 20 ? t : t - 500 }), /frame moved.*500\.0 m/],
    [
      'local positions for only a part',
      (t) => ({ global: t, local: t > 10 && t < 20 ? t : undefined }),
      /global positions, where/,
    ],
    ['fixes of zero at first', (t) => ({ global: t, hasFix: t > 10, local: t }), /51 global positions of zero/],
  ])('with %s is one track, in its place on Earth', async ([, step, said]) => {
    const run = await open(steps(step));
    expect([run.end, run.length, run.duration_s]).toEqual([
      near([0, 40, 0]),
      expect.closeTo(40, 0),
      expect.closeTo(40, 0),
    ]);
    expect([run.mission.origin, run.said]).toEqual([
      { lat: expect.closeTo(60, 6), lon: expect.closeTo(5, 6) },
      expect.stringMatching(said),
    ]);
  });

  test('whose fixes are all zero is refused for that', async () => {
    await expect(open(steps(() => ({ global: 0, hasFix: false })))).rejects.toThrow('all zero');
  });

  test('of two vehicles names both, and reads the one that is asked for', async () => {
    const both = [...steps((t) => ({ system: 7, local: -2 * t })), ...steps((t) => ({ local: t }))].sort(
      (a, b) => a.t - b.t,
    );
    const [first, other] = [await open(both), await open(both, { system: 7 })];
    expect([first.end[1], other.end[1]]).toEqual(near([40, -80]));
    expect(first.notes.join()).toMatch(/system 1 \(ends 40 m north.*system 7 \(ends 80 m south/);
    await expect(open(both, { system: 3 })).rejects.toThrow(/no track of a system 3.*system 7/);
  });
});

test('an ArduPilot log gives its primary core’s track, its echoes and its kind, through damage and a cut', async () => {
  const whole = dataflashOf(10);
  const run = await imported(scratchFile('a.BIN', whole));
  expect([run.end, run.mission.origin, run.mission.vehicle.profile]).toEqual([
    near([0, 5, -2]),
    { lat: 60, lon: 5 },
    'rov',
  ]);
  expect([[run.walls[1], run.walls[3]], run.said]).toEqual([
    near([12, 12.1]),
    expect.stringContaining('left out IMU (101)'),
  ]);
  const damaged = await imported(scratchFile('b.bin', Buffer.from(whole).fill(7, 3000, 3100).subarray(0, -5)));
  expect([damaged.end[1], damaged.said]).toEqual([
    expect.closeTo(5),
    expect.stringMatching(/cut short[^]*belong to no record/),
  ]);
});

test.for([10, 1.7e9])('a PX4 log that starts at %d s gives its track and heading', async (start) => {
  const run = await imported(scratchFile('a.ulg', ulogOf(10, start)));
  expect([run.end, run.mission.origin, run.mission.start.heading]).toEqual([
    near([0, 5, 2]),
    { lat: 60, lon: 5 },
    expect.closeTo(90),
  ]);
});

test('the acceptance logs give their known values', async (context) => {
  const path = (name) => shared(context, `data/${name}`);
  expect((await imported(path('logs/ardusub-small.BIN'))).said).toMatch(/ATT \(237\), XKF1 \(237\)/);
  expect((await imported(path('logs/px4-small.ulg'))).said).toContain('vehicle_local_position (636)');
  for (const name of ['late-static.bag', 'tf-only.bag', 'ros2-sqlite', 'sensor-clock.bag', 'registered-cloud.bag'])
    expect([name, (await mapped(path(`faults/${name}`))).walls]).toEqual([name, near([8, 1, 8.1, 3])]);
  expect((await mapped(path('faults/range-at-max.bag'))).occupied).toBe(0);
  expect((await imported(path('faults/map-turned.bag'))).end).toEqual(near([14, 5.04, 0], 2));
  expect((await imported(path('faults/reboot.tlog'))).length).toBeCloseTo(40, 1);
  expect((await imported(path('faults/two-vehicles.tlog'), { system: 2 })).length).toBeCloseTo(40, 1);
});
