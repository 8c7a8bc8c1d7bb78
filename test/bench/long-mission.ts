import { missionSchema } from '../../core/mission/schema.ts';
import { table, times } from './harness.ts';
import { measured } from './measured.ts';

/** A survey of lanes 20 m apart among posts, with a goal every 25 m, that runs until `duration` is up. */
export function survey(profile, resolution, duration) {
  const grid = (columns, rows, place) =>
    Array.from({ length: columns * rows }, (_, i) => place(i % columns, Math.floor(i / columns)));
  return missionSchema.parse({
    bounds: { min: [-15, -15, -4], max: [215, 500, 0] },
    start: { position: [0, 0, -2], heading: 90 },
    goals: grid(8, 24, (column, lane) => ({
      position: [lane % 2 ? 175 - 25 * column : 25 + 25 * column, 20 * lane, -2],
      radius: 2,
    })),
    vehicle: { profile },
    map: { resolution },
    fixes: { type: 'usbl' },
    time_limit: duration,
    world: {
      boxes: grid(8, 24, (column, lane) => ({
        min: [11 + 25 * column, 20 * lane - 1, -9],
        max: [14 + 25 * column, 20 * lane + 2, 3],
      })),
    },
  });
}

/** Rooms of 5 m on both sides of corridors, with 1.2 m doors. A corridor along the west wall joins them. */
function offices(columns, corridors) {
  const wall = (x, y, toX, toY) => ({ min: [x - 0.1, y - 0.1, -1], max: [toX + 0.1, toY + 0.1, 1] });
  const [width, depth] = [5 * columns, 12 * corridors];
  const boxes = [wall(-2, 0, -2, depth), wall(width, 0, width, depth), wall(-2, 0, 0, 0), wall(-2, depth, 0, depth)];
  for (let y = 0; y <= depth; y += 12) {
    boxes.push(wall(0, y, width, y));
    for (let x = 0; x < width && y < depth; x += 5)
      boxes.push(
        ...[y, y + 7].map((from) => wall(x, from, x, from + 5)),
        ...[y + 5, y + 7].flatMap((side) => [wall(x, side, x + 1.8, side), wall(x + 3.2, side, x + 5, side)]),
      );
  }
  return {
    bounds: { min: [-3, -1, -1], max: [width + 1, depth + 1, 1] },
    start: { position: [-1, 6, 0], heading: 90 },
    vehicle: { profile: 'ugv' },
    goals: [{ explore: {} }],
    time_limit: 20_000,
    world: { boxes },
  };
}

/** One rehearsal, in a process of its own. */
function rehearsed(mission) {
  const { stdout, stderr, megabytes } = measured(
    'rehearse',
    'long.yaml',
    JSON.stringify(mission),
    '--runs',
    1,
    '--json',
  );
  if (!stdout.startsWith('{')) throw new Error(stderr);
  const { simulated_s, wall_s, results } = JSON.parse(stdout.split('\n')[0]);
  return { outcome: results[0].outcome, minutes: simulated_s / 60, seconds: wall_s, megabytes };
}

/** Each job at one size, and at ten times that. */
export default function ({ full, only = full ? ['auv', 'drone', 'exploration'] : ['auv'] }) {
  const jobs = {
    auv: [360, 3600].map((duration) => survey('auv', 0.5, duration)),
    drone: [360, 3600].map((duration) => survey('drone', 0.2, duration)),
    exploration: [offices(4, 1), offices(10, 4)],
  };
  table(
    only.flatMap((job) =>
      jobs[job].map(rehearsed).map(({ outcome, minutes, seconds, megabytes }, i, [small]) => ({
        job,
        size: times(10 ** i),
        outcome,
        minutes,
        'time to rehearse': times(seconds / small.seconds),
        'peak memory (MB)': megabytes,
        memory: times(megabytes / small.megabytes),
      })),
    ),
  );
}
