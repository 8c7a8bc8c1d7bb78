import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { IDENTITY, inverse, transform } from '../../core/autonomy/geometry/transform.ts';
import { distance } from '../../core/autonomy/geometry/vector.ts';
import { Atlas } from '../../core/autonomy/localisation/atlas.ts';
import { LoopNews } from '../../core/autonomy/localisation/loop-news.ts';
import { match, moveEchoes } from '../../core/autonomy/localisation/match.ts';
import { PoseGraph, VEHICLE, WORLD } from '../../core/autonomy/localisation/pose-graph.ts';
import { withRelief } from '../../core/autonomy/localisation/relief.ts';
import { Submap } from '../../core/autonomy/localisation/submap.ts';
import { levelSigma, motionOf, twistOf } from '../../core/autonomy/localisation/twist.ts';
import { wall } from '../support/fixtures.ts';

const GRAIN = { isLevel: true, noise: 0.01, halfBeam: 0, spacing: 0.08, basin: 0.4, floor: 0.003 };
const NO_SCALE = new Matrix(4, 1);
const shifts = (sigma, turn = 0) => Matrix.diag([sigma ** 2, sigma ** 2, 0, turn ** 2]);
const within = (most) => fc.double({ min: -most, max: most, noNaN: true });

/** A lidar's sweep of upright boxes, by the slab method. */
function sweep(boxes, [x, y], random) {
  return Array.from({ length: 720 }, (_, i) => {
    const way = [Math.cos((i + 0.3) * (Math.PI / 360)), Math.sin((i + 0.3) * (Math.PI / 360))];
    const ranges = boxes.map(({ min, max }) => {
      const spans = [x, y].map((from, axis) =>
        [min, max].map((end) => (end[axis] - from) / way[axis]).sort((a, b) => a - b),
      );
      const [enter, leave] = [Math.max(spans[0][0], spans[1][0]), Math.min(spans[0][1], spans[1][1])];
      return enter > 0 && enter < leave ? enter : Infinity;
    });
    const view = [...way.map((part) => part * Math.min(...ranges) + 0.007 * random.normal()), 0];
    return { x: x + view[0], y: y + view[1], z: 0, view };
  }).filter(({ view }) => Math.hypot(...view) < 8);
}

/** Five sweeps about `place`, as odometry that is out by `error` would lay them. */
function submapOf(boxes, place, { node = 1, error = IDENTITY } = {}) {
  const [submap, random] = [new Submap(node, transform([...place, 0], error), GRAIN), new Random(node)];
  for (const step of [-0.6, -0.3, 0, 0.3, 0.6])
    submap.add(0, moveEchoes(sweep(boxes, [place[0] + step, place[1]], random), error), { metres: 0.3, radians: 0 });
  submap.close();
  return submap;
}

const ROOM = [wall(-4, -4, 5, -3), wall(-4, 2, 5, 3), wall(-5, -4, -4, 3), wall(5, -4, 6, 3), wall(2, 1, 3, 2)];
const CORRIDOR = [wall(-99, -3, 99, -2), wall(-99, 1.5, 99, 2)];
const PILES = Array.from({ length: 21 }, (_, i) => wall(2 * i - 20.2, 2, 2 * i - 19.8, 2.4));

function matched(boxes, error, covariance) {
  const [old, fresh] = [submapOf(boxes, [0, 0]), submapOf(boxes, [0.4, 0.2], { node: 2, error })];
  return match(fresh.echoes, old.cloud, IDENTITY, covariance, GRAIN);
}

test('a twist and its motion undo each other, and a turn about any centre leaves that where it is', () =>
  fc.assert(
    fc.property(within(100), within(100), within(3), (x, y, turn) => {
      const twist = [turn * y, -turn * x, 0, turn];
      expect(distance(transform([x, y, 0], motionOf(twist)), [x, y, 0])).toBeLessThan(1e-6);
      expect(twistOf(motionOf(twist)).to1DArray()).toEqual(twist.map((value) => expect.closeTo(value, 6)));
    }),
    { seed: 1 },
  ));

test('closing a ring of equal edges shares the error out evenly, and leaves the variances of least squares', () => {
  const [graph, edges, variance] = [new PoseGraph(0), 10, 0.04];
  for (let node = 1; node < edges; node++) {
    graph.advance(shifts(0.2), NO_SCALE, 0);
    graph.add(node, VEHICLE);
  }
  graph.remove(3);
  const innovation = Matrix.columnVector([1, 0, 0, 0]);
  graph.observe({ from: 9, to: WORLD, frame: IDENTITY, innovation, information: Matrix.diag([25, 25, 0, 0]) });
  for (const node of [1, 2, 5, 9]) {
    expect(graph.poseOf(node).offset[0]).toBeCloseTo(node / edges, 9);
    expect(graph.between(node, WORLD).get(0, 0)).toBeCloseTo((variance * node * (edges - node)) / edges, 9);
  }
  expect(graph.between(2, 5).get(1, 1)).toBeCloseTo((variance * 3 * 7) / edges, 9);
});

test('a room is found again from any guess that its covariance allows', () =>
  fc.assert(
    fc.property(within(1), within(1), within(0.1), (x, y, turn) => {
      const error = { offset: [x, y, 0], turn };
      const { transform: found, rank } = matched(ROOM, error, shifts(0.5, 0.05));
      expect(rank).toBe(3);
      expect(distance(transform([3, 0, 0], found), transform([3, 0, 0], inverse(error)))).toBeLessThan(0.01);
    }),
    { seed: 1, numRuns: 6 },
  ));

test('a corridor says where the vehicle is across it, and nothing of where it is along it', () => {
  const { information, innovation, rank } = matched(CORRIDOR, { offset: [0.3, 0.1, 0] }, shifts(0.2, 0.01));
  expect(rank).toBe(2);
  expect([innovation.get(0, 0), innovation.get(1, 0)]).toEqual([expect.closeTo(0, 1), expect.closeTo(-0.1, 2)]);
  expect([information.get(0, 0) ** -0.5 > 2, information.get(1, 1) ** -0.5 < 0.01]).toEqual([true, true]);
});

test('a row of piles places the vehicle along it only if the guess tells one pile from the next', () => {
  const sigmaAlong = (sigma) => {
    const { prior, information } = matched(PILES, { offset: [0.2, 0, 0] }, Matrix.diag([sigma ** 2, 0.01, 0, 1e-4]));
    return (information.get(0, 0) + 1 / prior.get(0, 0)) ** -0.5;
  };
  expect(sigmaAlong(0.2)).toBeLessThan(0.02);
  expect(sigmaAlong(1.5)).toBeGreaterThan(1);
});

/** Gives an atlas submaps of `boxes` about each place, made by odometry that has gained `sigma` metres before each. */
function explore(atlas, boxes, places, sigma) {
  return places.map((place) => {
    const node = (atlas.made = (atlas.made ?? 0) + 1);
    for (const graph of atlas.graphs) {
      graph.advance(shifts(sigma), NO_SCALE, 0);
      graph.add(node, VEHICLE);
    }
    return atlas.add(submapOf(boxes, place, { node }), GRAIN);
  });
}

test('the next aisle is not taken for the last, when the guess cannot tell them apart', () => {
  const aisles = [-1, 0, 1].map((row) => wall(-99, 3 * row + 1, 99, 3 * row + 2));
  const atlas = new Atlas(new PoseGraph(0));
  explore(atlas, aisles, [[0, 0]], 0);
  expect(explore(atlas, aisles, [[0, 3]], 1.2)[0].matches).toEqual([]);
  expect(atlas.graph.poseOf(VEHICLE).offset).toEqual([0, 0, 0]);
});

test('a loop that was closed on a look-alike is dropped when later submaps contradict it', () => {
  // Two bays begin alike, 3 m apart. The first runs on, and the second opens into a hall.
  const boxes = [
    wall(-3, -1.3, -2.5, 4.3),
    wall(-3, -1.3, 30, -1),
    wall(-3, 1, 30, 2),
    wall(-3, 4, 6, 4.3),
    wall(6, 6, 30, 7),
  ];
  const atlas = new Atlas(new PoseGraph(0));
  explore(
    atlas,
    boxes,
    [
      [-1, 0],
      [4, 0],
      [7, 0],
    ],
    0.01,
  );
  explore(atlas, boxes, [[-1, 3]], 1.2);
  expect(atlas.graph.poseOf(VEHICLE).offset[1]).toBeCloseTo(-3, 1);
  const later = explore(
    atlas,
    boxes,
    [
      [9, 3],
      [10, 3],
    ],
    0.01,
  );
  expect(later.map(({ isRetracted }) => isRetracted)).toEqual([undefined, true]);
  expect(atlas.graph.poseOf(VEHICLE).offset[1]).toBeCloseTo(0, 1);
  expect(levelSigma(atlas.graph.between(VEHICLE, WORLD))).toBeGreaterThan(1);
});

test('going over the same ground again adds no submaps, and never makes the place surer than its echoes are', () => {
  const atlas = new Atlas(new PoseGraph(0));
  explore(atlas, ROOM, Array(25).fill([0, 0]), 0.02);
  expect(atlas.submaps).toHaveLength(1);
  expect(levelSigma(atlas.graph.between(VEHICLE, WORLD))).toSatisfy((sigma) => sigma > 0.02 && sigma < 0.022);
});

test('a match with an old submap is told as a loop only if the vehicle has come round to it', () => {
  const told = (placeOf) => {
    const news = new LoopNews();
    const matches = (i) => (i === 8 ? [{ submapsAgo: 8, place: placeOf(0) }] : []);
    return [0, 1, 2, 3, 4, 5, 6, 7, 8].filter((i) => news.of({ place: placeOf(i), matches: matches(i), moved: 0.1 }));
  };
  expect(told((i) => [3 * i, 0, 0])).toEqual([]);
  expect(told((i) => [3 * Math.min(i, 8.5 - i), 0, 0])).toEqual([8]);
});

test('the fronts of piles say where along a wall an outline lies, unless it is bare or they repeat within the doubt', () => {
  const random = new Random(1);
  const grain = { ...GRAIN, noise: 0.05, spacing: 0.15, basin: 0.75 };
  const acrossOnly = {
    transform: IDENTITY,
    innovation: new Matrix(4, 1),
    information: Matrix.diag([0, 400, 0, 1e4]),
    prior: shifts(0.6, 0.01),
    rank: 2,
  };
  // One echo in fifty is false.
  const outline = (pitch, error) =>
    Array.from({ length: 90 }, (_, i) => {
      const x = 0.15 * (i + random.next());
      const y = random.next() < 0.02 ? random.between(-2, 0) : x % pitch > pitch - 0.5 ? -0.5 : 0;
      return { x: x + error, y: y + 0.04 * random.normal(), z: 0, view: [0, 1.5, 0] };
    });
  const slid = (pitch) =>
    Array.from({ length: 50 }, () => 0.6 * random.normal()).flatMap((error) => {
      const found = withRelief(acrossOnly, outline(pitch, error), outline(pitch, 0), grain);
      return found.rank === 3 ? (found.transform.offset[0] + error) * Math.sqrt(found.information.get(0, 0)) : [];
    });
  const sigmasOut = slid(5);
  expect(sigmasOut.length).toBeGreaterThan(35);
  expect(Math.max(...sigmasOut.map(Math.abs))).toBeLessThan(2);
  expect([slid(1e6), slid(1.5)]).toEqual([[], []]);
});
