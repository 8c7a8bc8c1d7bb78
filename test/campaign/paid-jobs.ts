// Drawn quays to inspect and marinas to survey, each with the truth that its coverage is judged by.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { areaCovered, faceCovered } from './covered.ts';
import { boxAt, rounded } from './draw.ts';
import { drawTide } from './harbours.ts';
import { judge } from './judge.ts';

/** Turns (x, y) by so many quarters, and mirrors it first if `hand` is -1. */
const placer = (quarters, hand) => (x, y) =>
  rounded(
    [
      [x, hand * y],
      [-hand * y, x],
      [-x, -hand * y],
      [hand * y, -x],
    ][quarters],
  );

function boxBetween(a, b, [low, high]) {
  return {
    min: [Math.min(a[0], b[0]), Math.min(a[1], b[1]), low],
    max: [Math.max(a[0], b[0]), Math.max(a[1], b[1]), high],
  };
}

/** The outline of a wall from `a` to `b`, with water to its right, and the corners of the piles that stand against it. */
function withPiles([a, b], pitch, side) {
  const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
  const [dx, dy] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
  const at = (along, out) => [a[0] + along * dx + out * dy, a[1] + along * dy - out * dx];
  const [face, piles] = [[], []];
  let from = 0;
  for (let along = 4; along + side < length - 4; from = along + side, along += pitch) {
    face.push([at(from, 0), at(along, 0)], [at(along, side), at(along + side, side)]);
    piles.push([at(along, 0), at(along + side, side)]);
  }
  return { face: [...face, [at(from, 0), b]], piles };
}

/** A quay of 50 to 80 m with piles, which may turn a corner toward the water or away from it. Each point of the line is up to 2 m out. */
export function drawQuay(seed) {
  const random = new Random(seed, 112);
  const [first, second, bend] = [random.between(30, 50), random.between(20, 30), random.below(3) - 1];
  const corners = [[0, 0], [first, 0], bend === 0 ? [first + second, 0] : [first, bend * second]];
  const [pitch, side] = [random.between(5, 9), random.between(0.3, 0.6)];
  const walls = [0, 1].map((i) => withPiles(corners.slice(i, i + 2), pitch, side));
  const land = [
    [
      [-10, 0],
      [bend === 0 ? first + second + 10 : first, bend > 0 ? second + 10 : 5],
    ],
    ...(bend < 0
      ? [
          [
            [first, 5],
            [first + 5, -second - 10],
          ],
        ]
      : []),
  ];
  const place = placer(random.below(4), random.below(2) ? 1 : -1);
  const [depth, distance] = [2 * (2 + random.below(2)), random.between(1.3, 2)];
  const out = corners.map(() => random.between(-2, 2));
  const line = [
    [0, out[0]],
    bend === 0 ? [first, out[1]] : [first + out[1] * Math.SQRT1_2, out[1] * Math.SQRT1_2 * -bend],
    bend === 0 ? [first + second, out[2]] : [first + out[2], bend * second],
  ];
  const start = place(-2, -2.5);
  const [east, north] = place(1, 0);
  return {
    face: walls.flatMap(({ face }) => face).map((ends) => ends.map((end) => place(...end))),
    keys: {
      name: `Quay ${seed}`,
      bounds: boxBetween(place(-25, -55), place(105, 55), [-depth - 1, 0]),
      start: { position: [...start, -1.5], heading: Math.round((Math.atan2(east, north) * 180) / Math.PI) },
      vehicle: { profile: 'bluerov2' },
      goals: [
        {
          inspect: {
            line: line.map((point) => place(...point)),
            distance: rounded([distance])[0],
            z: [-0.5 - depth, -0.5],
            spacing: 2,
          },
        },
        { home: { radius: 1 } },
      ],
      world: {
        boxes: [
          ...[...land, ...walls.flatMap(({ piles }) => piles)].map(([a, b]) =>
            boxBetween(place(...a), place(...b), [-depth - 3, 1]),
          ),
          boxAt([0, 0, -depth - 3], [120, 120, 1]),
        ],
        current: drawTide(random, 0.1),
      },
    },
  };
}

/** One to three pontoons with boats on both sides, in a basin that the survey fills. The lanes run along them or across. */
export function drawMarinaSurvey(seed) {
  const random = new Random(seed, 113);
  const [count, pitch, length] = [1 + random.below(3), random.between(27, 33), random.between(28, 42)];
  const [width, tip] = [count * pitch, random.between(10, 18)];
  const pontoons = Array.from({ length: count }, (_, i) => (i + 0.5) * pitch).flatMap((x) => {
    const berths = Array.from({ length: Math.floor((length - tip) / 5) }, (_, berth) => tip + 3 + 5 * berth);
    const boats = [-1, 1].flatMap((side) =>
      berths
        .map((y) => ({ y, half: random.between(2.5, 4), isTaken: random.next() < 0.7 }))
        .flatMap(({ y, half, isTaken }) => (isTaken ? boxAt([x + side * (1.3 + half), y, 0.5], [half, 1.5, 1.5]) : [])),
    );
    return [boxAt([x, (tip + length + 3) / 2, 0], [1, (length + 3 - tip) / 2, 1]), ...boats];
  });
  const polygon = [
    [0, 0],
    [width, 0],
    [width, length],
    [0, length],
  ].map(rounded);
  return {
    keys: {
      name: `Marina ${seed}`,
      bounds: { min: [-8, -10, -1], max: rounded([width + 8, length + 6, 1]) },
      start: { position: [0, -5, 0], heading: 0 },
      vehicle: { profile: 'blueboat' },
      fixes: { type: 'gps', period: 1, sigma: 0.5 },
      surveys: [{ polygon, spacing: 4 + random.below(3), heading: 90 * random.below(2), z: 0 }],
      world: {
        boxes: [boxAt([width / 2, length + 4, 0], [width / 2 + 5, 1, 1]), ...pontoons],
        current: drawTide(random, 0.25),
      },
    },
  };
}

/** Flies a survey or an inspection, and adds the `truth` that its `coverage` claims, and the share that the job is judged by. */
export function judgeJob({ keys, face }, seed) {
  const { track, yaws, ...verdict } = judge(keys, seed);
  const { boxes } = keys.world;
  const fromLaunch = Math.hypot(...track.at(-1).map((value, axis) => value - track[0][axis]));
  if (!face) {
    const { whole, water } = areaCovered(keys.surveys[0], boxes, track);
    return { ...verdict, track, fromLaunch, truth: whole, share: water };
  }
  const { inspect } = keys.goals[0];
  const truth = faceCovered(inspect, face, boxes, track, yaws);
  const length = inspect.line
    .slice(1)
    .reduce((sum, [x, y], i) => sum + Math.hypot(x - inspect.line[i][0], y - inspect.line[i][1]), 0);
  const lanes = length * Math.ceil((inspect.z[1] - inspect.z[0]) / inspect.spacing);
  return { ...verdict, track, fromLaunch, truth, share: truth, lanes };
}

/** The true face of a straight quay along y = 0, from x = 0 to `length`, where `boxes` that reach out from it are piles. */
export function straightFace(boxes, length) {
  const piles = boxes.filter(({ min, max }) => min[1] < 0 && max[0] - min[0] < 2).sort((a, b) => a.min[0] - b.min[0]);
  const fronts = piles.map(({ min, max }) => [
    [min[0], min[1]],
    [max[0], min[1]],
  ]);
  const ends = [0, ...piles.flatMap(({ min, max }) => [min[0], max[0]]), length];
  return [
    ...fronts,
    ...ends.flatMap((x, i) =>
      i % 2
        ? []
        : [
            [
              [x, 0],
              [ends[i + 1], 0],
            ],
          ],
    ),
  ];
}
