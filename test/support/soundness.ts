import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { ObstacleRisk } from '../../core/autonomy/safety/obstacle-risk.ts';
import { covarianceOf, diagonal, gapToBox, monteCarlo, refutes, touchesAny } from './truth.ts';

/** Thin walls, blocks, posts and specks, off the grid. */
export function randomWorld(random) {
  const sizes = [
    [0.05, 9, 9],
    [9, 0.2, 9],
    [9, 9, 0.01],
    [4, 4, 4],
    [0.3, 0.3, 12],
    [0.4, 0.4, 0.4],
  ];
  return Array.from({ length: 1 + random.below(random.next() < 0.5 ? 4 : 40) }, () => {
    const min = [0, 1, 2].map(() => random.between(-12, 8));
    return {
      min,
      max: sizes[random.below(sizes.length)].map((size, axis) => min[axis] + size * random.between(0.5, 1.5)),
    };
  });
}

/** A matrix whose product with its transpose is round, stretched, correlated or singular, with sigmas from 0 to 5 m. */
function randomShape(random) {
  const sigma = () => (random.next() < 0.04 ? 0 : 5 * random.next() ** 2.5);
  const [kind, size] = [random.below(5), sigma()];
  if (kind < 2) return kind === 0 ? diagonal(size) : diagonal(size, sigma(), sigma());
  const mixed = [0, 1, 2].map((row) =>
    [0, 1, 2].map((column) =>
      kind === 2 ? +(row === column) + 0.03 * random.normal() : kind === 3 || column < 2 ? random.normal() : 0,
    ),
  );
  return mixed.map((row) => row.map((value) => (size * value) / Math.hypot(...row)));
}

/** Compares the risk bound with Monte Carlo for beliefs placed near the faces, edges and corners of random worlds. */
export function soundnessTrials(worlds, beliefsEach, samples, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: worlds }, () => {
    const boxes = randomWorld(random);
    const [radius, resolution] = [[0, 0.12, 0.3, 0.5, 0.8][random.below(5)], [0.25, 0.5, 1][random.below(3)]];
    const check = new ObstacleRisk(knownObstacles(boxes), { resolution, radius, tolerance: 1e-4, lasting: true });
    return Array.from({ length: beliefsEach }, () => {
      const [{ min, max }, a] = [boxes[random.below(boxes.length)], randomShape(random)];
      const mean = min.map(
        (low, axis) =>
          [low - radius, max[axis] + radius, random.between(low, max[axis])][random.below(3)] +
          (0.02 + 1.5 * Math.hypot(...a[axis])) * random.normal(),
      );
      const near = boxes.filter((box) => gapToBox(mean, box) <= radius + 6 * Math.hypot(...a.flat()));
      const truth = monteCarlo(mean, a, touchesAny(near, radius), samples, random);
      const risk = check.risk(mean, Covariance.fromRows(covarianceOf(a)));
      return { mean, a, risk, truth, refuted: !(risk >= 0) || refutes(truth, risk, samples) };
    });
  }).flat();
}
