import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { intervalMass } from '../../core/autonomy/geometry/gaussian.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { ObstacleRisk } from '../../core/autonomy/safety/obstacle-risk.ts';
import { blackmore, denseKernel, luders } from './collision-baselines.ts';
import { axis, category, mean, percent, plot, seconds, sum, table, times } from './harness.ts';

/** Metres. The paper gives only the resolution. */
const [SIZE, SIDE, RESOLUTION] = [50, 3, 0.5];
const steps = (count, step, first = 0) =>
  Array.from({ length: count }, (_, i) => Number((first + i * step).toFixed(2)));

/** Cubes on the grid that do not overlap, so the true risk is a plain sum. */
function scatter(count, random) {
  const cubes = [];
  while (cubes.length < count) {
    const min = [0, 1, 2].map(() => RESOLUTION * random.below((SIZE - SIDE) / RESOLUTION + 1));
    if (cubes.every((cube) => min.some((low, i) => Math.abs(low - cube.min[i]) >= SIDE)))
      cubes.push({ min, max: min.map((low) => low + SIDE) });
  }
  return cubes;
}

function trueRisk(point, cubes, sigma) {
  const mass = ({ min, max }, i) => intervalMass(min[i] - point[i], max[i] - point[i], sigma);
  const risk = sum(cubes.map((cube) => mass(cube, 0) * mass(cube, 1) * mass(cube, 2)));
  // With any spread and any obstacle, the risk is above zero even where it underflows.
  return sigma > 0 && cubes.length > 0 ? Math.max(risk, Number.MIN_VALUE) : risk;
}

export default async function ({ full, plots }) {
  const [random, rows] = [new Random(847), []];
  for (const obstacles of steps(7, 100)) {
    const cubes = scatter(obstacles, random);
    const checks = new Map();
    for (const sigma of steps(11, 0.5)) {
      const points = Array.from({ length: full ? 10_000 : 500 }, () => [0, 1, 2].map(() => SIZE * random.next()));
      const truths = points.map((point) => trueRisk(point, cubes, sigma));
      const covariance = new Covariance().setIsotropic(sigma * sigma);
      for (const pSafe of steps(11, 0.05, 0.5)) {
        const limit = 1 - pSafe;
        const tolerance = Math.max(1e-4, limit / 100);
        if (!checks.has(pSafe))
          checks.set(
            pSafe,
            new ObstacleRisk(knownObstacles(cubes), { resolution: RESOLUTION, radius: 0, tolerance, lasting: true }),
          );
        const check = checks.get(pSafe);
        check.prepareFor(points.map((point) => ({ mean: point, covariance })));
        const methods = {
          Searoom: (point) => check.allows(point, covariance, limit),
          'Blackmore 2011': blackmore(cubes, sigma, limit),
          'Luders 2013': luders(cubes, sigma, limit),
          'dense kernel': denseKernel(cubes, sigma, limit, SIZE, RESOLUTION),
        };
        for (const [method, allows] of Object.entries(methods)) {
          const tried = method === 'dense kernel' ? points.slice(0, points.length / 25) : points;
          let verdicts;
          const microseconds = (1e6 * seconds(() => (verdicts = tried.map(allows)))) / tried.length;
          const count = (valid, accepted) =>
            verdicts.filter((verdict, i) => truths[i] <= limit === valid && (verdict || !accepted)).length;
          rows.push({
            method,
            obstacles,
            sigma,
            pSafe,
            microseconds,
            valid: count(true, false),
            accepted: count(true, true),
            wrong: count(false, true),
          });
        }
      }
    }
  }
  report(rows);
  if (plots) await draw(rows);
}

const accuracy = (rows) => sum(rows.map((row) => row.accepted)) / sum(rows.map((row) => row.valid));
const cost = (rows) => mean(rows.map((row) => row.microseconds));

function report(rows) {
  const of = (method, where = () => true) => rows.filter((row) => row.method === method && where(row));
  const methods = [...new Set(rows.map((row) => row.method))];
  table(
    methods.map((method) => ({
      method,
      cases: of(method).length,
      'valid accepted': percent(accuracy(of(method))),
      'invalid accepted': sum(of(method).map((row) => row.wrong)),
      'microseconds a check': cost(of(method)),
      'against Searoom': times(cost(of(method)) / cost(of('Searoom'))),
    })),
  );
  table(
    methods.map((method) => ({
      'microseconds with obstacles:': method,
      ...Object.fromEntries([100, 200, 400, 600].map((n) => [` ${n}`, cost(of(method, (row) => row.obstacles === n))])),
    })),
  );
  const at = (sigma) => cost(of('Searoom', (row) => row.sigma === sigma && row.obstacles > 0));
  console.log(`Searoom at sigma 5 m against 0.5 m: ${times(at(5) / at(0.5))}`);
}

async function draw(rows) {
  const factors = ['obstacles', 'sigma', 'pSafe'];
  const values = factors.flatMap((factor) =>
    [...Map.groupBy(rows, (row) => `${row.method} ${row[factor]}`).values()].map((group) => ({
      method: group[0].method,
      [factor]: group[0][factor],
      'valid accepted': accuracy(group),
      microseconds: cost(group),
    })),
  );
  const panels = (y) =>
    factors.map((x) => ({
      mark: 'line',
      encoding: {
        x: axis(x, { scale: { zero: false } }),
        y,
        color: category('method'),
        strokeDash: category('method'),
      },
    }));
  await plot('collision-accuracy', values, panels(axis('valid accepted')));
  await plot('collision-cost', values, panels(axis('microseconds', { scale: { type: 'log' } })));
}
