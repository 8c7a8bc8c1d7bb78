import { expect, test } from 'vitest';
import { Estimates } from '../../core/autonomy/estimation/estimates.ts';
import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { positionCovariance } from '../../core/autonomy/estimation/navigation.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { dynamicsOf } from '../../core/autonomy/motion/vehicle.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { taskOf } from '../../core/mission/task-of.ts';
import { calibrate } from '../../core/review/calibration.ts';
import { Estimator } from '../../core/sim/estimator.ts';
import { biasedTransit } from '../support/courses.ts';
import { planned, seeds } from '../support/flying.ts';
import { navigationAt } from '../support/managing.ts';

const transit = (radius, more) => missionSchema.parse({ ...biasedTransit(radius), ...more });
const task = taskOf(transit(16));
const { rates } = dynamicsOf(task.vehicle);
/** 120 m north and 80 m east, a metre at a time. */
const DOG_LEG = seeds(201, 0).map((metres) => [Math.max(0, metres - 120), Math.min(120, metres), 0]);

/** What the station makes of each report along the way, and the truth there. */
function reckoned(seed, fixEvery = Infinity, truly = rates) {
  const [estimator, estimates] = [new Estimator([0, 0, 0], truly, new Random(seed)), new Estimates(task)];
  const drawn = { yaw: estimator.yawError };
  return DOG_LEG.map((position, i) => {
    estimator.move(
      position,
      position.map((value, axis) => value - (DOG_LEG[i - 1] ?? position)[axis]),
    );
    if (i % fixEvery === fixEvery - 1) estimator.fix(position, 0.5);
    const own = navigationAt(10 * i, position, {
      offset: estimator.offset,
      covariance: estimator.covariance(position),
    });
    const error = position.map((value, axis) => estimator.truth[axis] - value - estimator.offset[axis]);
    return { navigation: estimates.addTo(own), error, drawn };
  });
}

test.for([Infinity, 10])('with a fix every %d m, the stated covariance holds the truth 95% of the time', (fixEvery) => {
  const distances = seeds(300).map((seed) => {
    const {
      navigation,
      error: [x, y],
    } = reckoned(seed, fixEvery).at(-2);
    const { xx, xy, yy } = positionCovariance(navigation);
    return (yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy);
  });
  // The 95% point of chi-square with two degrees of freedom.
  const share = distances.filter((value) => value < 5.991).length / 300;
  const sigma = positionCovariance(reckoned(1, fixEvery).at(-2).navigation).widestSigma();
  expect([share > 0.92, fixEvery < Infinity ? sigma < 1.5 : share < 0.98]).toEqual([true, true]);
});

test('between submaps the error grows with the distance, and an older one is never the surer', () => {
  const map = new CumulativeMap(task.map, { ...rates, horizontal: 0, heading: 0 });
  [0, 10, 20, 10, 0].forEach((x, i) => (map.moveTo([x, 0, 0]), map.insert(10 * i, [x, 0, 0], [], 10)));
  const sigmaOf = (submap, x, metres = Infinity) =>
    map.chain.driftSince(submap, { metres }).addAt(x, 0, new Covariance()).widestSigma();
  const inMetres = (sigma) => Math.round(sigma / ((2 * Math.PI) / 180));
  expect([0, 1, 2, 3, 4].map((submap) => inMetres(sigmaOf(submap, 0)))).toEqual([20, 20, 20, 10, 0]);
  expect([sigmaOf(3, -30), sigmaOf(3, -30, 5)].map(inMetres)).toEqual([40, 15]);
});

test('a goal that a bias rules out is refused, and each remedy that is offered gives a plan', () => {
  const { reason } = planned(transit(5));
  const [, radius, period] = /^drift will exceed .*; a radius of ([\d.]+) m would do, or .* every (\d+) s/
    .exec(reason)
    .map(Number);
  const mended = [transit(radius), transit(5, { fixes: { type: 'usbl', period } }), transit(0.75 * radius)];
  expect(mended.map((mission) => planned(mission, 1, 50_000).route !== undefined)).toEqual([true, true, false]);
});

test('calibrate finds a run’s compass bias, does not take it for drift, and finds none where there is none', () => {
  const fit = (truly) => {
    const run = reckoned(3, 4, truly);
    const events = run.map(({ navigation: { t, position, offset, covariance } }) => ({
      type: 'navigation',
      t,
      position: position.map((value, axis) => value + offset[axis]),
      heading: position[0] > 0 ? 90 : 0,
      offset,
      covariance: positionCovariance({ covariance }).toRows(),
    }));
    return { ...calibrate([events]), drawn: Math.abs((run[0].drawn.yaw * 180) / Math.PI) };
  };
  const { headingBias, drift, drawn } = fit({ ...rates, heading: 0, bias: { scale: 0, heading: 0.06 } });
  expect([drawn > 1, Math.abs(headingBias.value - drawn) < 0.4, drift.value < 0.045]).toEqual([true, true, true]);
  expect(fit({ ...rates, heading: 0, bias: undefined })).toMatchObject({
    headingBias: undefined,
    scaleError: undefined,
  });
});
