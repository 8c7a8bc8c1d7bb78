import { Covariance } from '../../core/autonomy/geometry/covariance.ts';
import { Drift } from '../../core/autonomy/geometry/drift.ts';
import { intervalMass } from '../../core/autonomy/geometry/gaussian.ts';
import { Random } from '../../core/autonomy/geometry/random.ts';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { ScanIntegrator } from '../../core/autonomy/mapping/integrator.ts';
import { EVEN, LOG_ODDS_STEP, UNKNOWN, VoxelBlockMap } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { ObstacleRisk } from '../../core/autonomy/safety/obstacle-risk.ts';
import { RiskCheck } from '../../core/autonomy/safety/risk-check.ts';
import { Zones } from '../../core/autonomy/safety/zones.ts';
import { Estimator } from '../../core/sim/estimator.ts';
import { World } from '../../core/sim/world.ts';
import { seeds } from '../support/flying.ts';
import { gapToBox } from '../support/truth.ts';
import { axis, category, plot, table } from './harness.ts';

// A vehicle with a level scanner laps a ring of posts three times. Then each map is asked whether a body fits at places
// round the posts in sensor range, and is judged against where those places truly are.
const [CELL, RADIUS, RANGE, Z, LAP] = [0.5, 0.5, 10, 0.25, 12];
const POSTS = Array.from({ length: 16 }, (_, i) => {
  const [x, y] = [Math.cos, Math.sin].map((f) => (LAP + (i % 2 ? 5 : -5)) * f((i * Math.PI) / 8));
  return { min: [x - 0.6, y - 0.6, -5], max: [x + 0.6, y + 0.6, 5] };
});
const plainMap = (tree = new VoxelBlockMap(CELL)) => ({
  tree,
  integrator: new ScanIntegrator(tree, { shadows: false, keepPartlyFilled: false }),
});

function survey(drift, random) {
  const [world, rates] = [new World({ boxes: POSTS, trees: [] }), { horizontal: drift ** 2, vertical: 0, heading: 0 }];
  const [ours, single, submaps] = [new CumulativeMap({ resolution: CELL, submapPeriod: 5 }, rates), plainMap(), []];
  let position = [LAP, 0, Z];
  const estimator = new Estimator(position, rates, random);
  for (let t = 0, end = 2 * Math.PI * LAP * random.between(2.5, 3.5); t < end; t += 0.5) {
    const next = [LAP * Math.cos(t / LAP), LAP * Math.sin(t / LAP), Z];
    estimator.move(
      next,
      next.map((value, i) => value - position[i]),
    );
    ours.moveTo((position = next));
    const cast = world.rayCaster(estimator.truth, RANGE);
    const ends = Array.from({ length: 180 }, (_, beam) => {
      const [x, y] = [Math.cos, Math.sin].map((f) => f(t + (beam * Math.PI) / 90));
      const range = Math.min(cast(x, y, 0) + 0.03 * random.normal(), 2 * RANGE);
      return [position[0] + x * range, position[1] + y * range, Z];
    }).flat();
    ours.insert(t, position, ends, RANGE);
    for (const map of [single, (submaps[ours.submaps.length - 1] ??= plainMap())])
      map.integrator.insert(position, ends, RANGE);
  }
  return { ours, single, submaps, position, error: estimator.truth.map((value, i) => value - position[i]) };
}

/** The paper's rule: blur each submap's occupancy by its relative drift, and add the log-odds. */
function summedLogOdds({ ours, submaps }, i, j) {
  return submaps.reduce((total, { tree }, submap) => {
    const sigma = ours.chain.driftSince(submap).addAt(0, 0, new Covariance()).widestSigma();
    const mass = (offset) => intervalMass((offset - 0.5) * CELL, (offset + 0.5) * CELL, sigma);
    let occupancy = 0.5;
    for (let reach = Math.ceil((3 * sigma) / CELL), v = -reach; v <= reach; v++)
      for (let u = -reach; u <= reach; u++) {
        const value = tree.logOddsAt(i + u, j + v, 0);
        if (value !== UNKNOWN)
          occupancy += mass(u) * mass(v) * (1 / (1 + Math.exp((EVEN - value) * LOG_ODDS_STEP)) - 0.5);
      }
    return total + Math.log(occupancy / (1 - occupancy));
  }, 0);
}

function clearOfCells([x, y], isOccupied) {
  for (let j = Math.floor((y - RADIUS) / CELL); j * CELL < y + RADIUS; j++)
    for (let i = Math.floor((x - RADIUS) / CELL); i * CELL < x + RADIUS; i++)
      if (
        gapToBox([x, y, 0], { min: [i * CELL, j * CELL, 0], max: [(i + 1) * CELL, (j + 1) * CELL, 0] }) < RADIUS &&
        isOccupied(i, j)
      )
        return false;
  return true;
}

function judges(maps) {
  const obstacles = new ObstacleRisk(maps.ours.surfaces, { resolution: CELL, radius: RADIUS, tolerance: 1e-4 });
  const zones = new Zones({ min: [-99, -99, -99], max: [99, 99, 99] }, [], true);
  const check = new RiskCheck({
    frame: { offset: [0, 0, 0] },
    worldDrift: new Drift(),
    trackingVariance: 0,
    zones,
    sensed: { map: maps.ours, obstacles, noiseVariance: 0.03 ** 2 },
  });
  return {
    Searoom: ([x, y, z]) => (check.assess({ x, y, z }, new Drift(), 0.01), check.collision <= 0.01),
    'one global map': (point) => clearOfCells(point, (i, j) => maps.single.tree.logOddsAt(i, j, 0) >= EVEN),
    'submaps summed in log-odds': (point) => clearOfCells(point, (i, j) => summedLogOdds(maps, i, j) > 1e-9),
  };
}

export default async function ({ full, plots }) {
  const rows = [0, 0.015, 0.03, 0.06].flatMap((drift) => {
    const verdicts = seeds(full ? 200 : 20).flatMap((seed) => {
      const random = new Random(seed);
      const maps = survey(drift, random);
      const [posts, methods] = [POSTS.filter((post) => gapToBox(maps.position, post) < RANGE - 1), judges(maps)];
      return Array.from({ length: 100 }, () => {
        const { min } = posts[random.below(posts.length)];
        const truth = [min[0] + random.between(-3, 4.2), min[1] + random.between(-3, 4.2), Z];
        const collides = POSTS.some((post) => gapToBox(truth, post) < RADIUS);
        return Object.entries(methods).map(([map, allows]) => ({
          map,
          collides,
          allowed: allows(truth.map((value, i) => value - maps.error[i])),
        }));
      }).flat();
    });
    const allowed = (group, collides) =>
      (100 * group.filter((v) => v.collides === collides && v.allowed).length) /
      group.filter((v) => v.collides === collides).length;
    return [...Map.groupBy(verdicts, ({ map }) => map)].map(([map, group]) => ({
      drift,
      map,
      'collisions allowed (%)': allowed(group, true),
      'free places allowed (%)': allowed(group, false),
    }));
  });
  table(rows);
  const panel = (y) => ({
    mark: { type: 'line', point: true },
    encoding: { x: axis('drift'), y: axis(y), color: category('map'), shape: category('map') },
  });
  if (plots) await plot('fusion', rows, ['collisions allowed (%)', 'free places allowed (%)'].map(panel));
}
