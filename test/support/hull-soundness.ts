import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { riskOfBelief } from '../../core/autonomy/safety/belief-risks.ts';
import { PlanningContext } from '../../core/autonomy/planning/planning-context.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { randomWorld } from './soundness.ts';
import { covarianceOf, gapToBox, hullTouches, refutes } from './truth.ts';

const DEGREE = Math.PI / 180;

/** Sigmas of up to half a metre, round or correlated. */
function randomSpread(random) {
  const [size, isRound] = [0.5 * random.next() ** 2, random.next() < 0.5];
  return [0, 1, 2].map((row) => [0, 1, 2].map((column) => size * (isRound ? +(row === column) : random.normal() / 2)));
}

/**
 * Compares a hull's risk with Monte Carlo, near the faces, edges and corners of random worlds. In every other belief, some
 * of the error in heading is navigation's, and has also moved the hull sideways, as it does after a run.
 */
export function hullTrials(worlds, beliefsEach, samples, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: worlds }, () => {
    const boxes = randomWorld(random);
    const size = [random.between(0.4, 4), random.between(0.15, 1), random.between(0.15, 1)];
    const sigma = 15 * random.next() ** 2;
    const vehicle = { length: size[0], width: size[1], height: size[2], heading_sigma: sigma, tracking_sigma: 0.03 };
    const bounds = { min: [-99, -99, -99], max: [99, 99, 99] };
    const goals = [{ position: [0, 0, 0], radius: 1 }];
    const context = new PlanningContext(
      taskOf(missionSchema.parse({ bounds, start: { position: [0, 0, 0] }, goals, vehicle })),
      knownObstacles(boxes),
    );
    return Array.from({ length: beliefsEach }, (_, i) => {
      const [yaw, pitch] = [random.between(-3.2, 3.2), random.next() < 0.6 ? 0 : random.between(-0.6, 0.6)];
      const isDrifted = i % 2 === 1;
      const a = isDrifted ? [0, 1, 2].map((row) => [0, 0, 0].with(row, 0.03)) : randomSpread(random);
      const [turn, run] = isDrifted ? [4 * DEGREE * random.next(), random.between(0, 4)] : [0, 0];
      const lever = [-run * Math.sin(yaw), run * Math.cos(yaw), 0];
      // It backs away from a point on a box until it is clear, and then by up to three sigmas more.
      const { min, max } = boxes[random.below(boxes.length)];
      const mean = min.map((low, axis) => [low, max[axis], random.between(low, max[axis])][random.below(3)]);
      const way = [random.normal(), random.normal(), random.normal() / 2];
      const back = (metres) => way.forEach((value, axis) => (mean[axis] += (metres * value) / Math.hypot(...way)));
      while (hullTouches(mean, size, { yaw, pitch }, { min, max })) back(0.02);
      const spread = Math.hypot(...a[0], (size[0] / 2) * sigma * DEGREE, turn * run);
      back(3 * spread * random.next());
      const reach = Math.hypot(...size) / 2 + 6 * (Math.hypot(...a.flat()) + turn * run);
      const near = boxes.filter((box) => gapToBox(mean, box) <= reach);
      let touched = 0;
      for (let n = 0; n < samples; n++) {
        const [u, v, w, drifted] = [random.normal(), random.normal(), random.normal(), turn * random.normal()];
        const centre = mean.map(
          (value, axis) => value + a[axis][0] * u + a[axis][1] * v + a[axis][2] * w + drifted * lever[axis],
        );
        const attitude = { yaw: yaw + drifted + sigma * DEGREE * random.normal(), pitch };
        if (near.some((box) => hullTouches(centre, size, attitude, box))) touched++;
      }
      const covariance = Covariance.fromRows(covarianceOf(a));
      const { check } = context.propagator({}, {});
      const drift = new Drift();
      drift.advance(mean[0] - run * Math.cos(yaw), mean[1] - run * Math.sin(yaw), 1, {
        horizontal: 0,
        vertical: 0,
        heading: turn ** 2,
      });
      check.assess({ x: mean[0], y: mean[1], z: mean[2], yaw, pitch }, drift, 0);
      const risk = isDrifted ? check.collision : riskOfBelief(context, { mean, covariance, yaw, pitch });
      const truth = touched / samples;
      return {
        risk,
        truth,
        ball: riskOfBelief(context, { mean, covariance }),
        refuted: !(risk >= 0) || refutes(truth, risk, samples),
      };
    });
  }).flat();
}
