// Run by ../gazebo-laps.ts, inside its network namespace. A ground robot patrols a building on its wheels' own odometry.
import { asReported } from '../../../core/events/hindsight.ts';
import { mean, percent, table } from '../harness.ts';
import { truthAt } from './dead-reckoning.ts';
import { inFunnel } from './judge.ts';
import rover from './rover.ts';
import { boxShape } from './sdf.ts';
import { fly } from './trial.ts';

const block = (west, south, east, north) => ({ min: [west, south, -0.2], max: [east, north, 1] });
const corner = (x, y) => ({ position: [x, y, 0], radius: 0.8, pass: true });

/** A corridor 3 m wide round a core, with a few cupboards along it. */
const WALLS = [
  ...[block(-2, -2, 10, -1.5), block(-2, 6.5, 10, 7), block(-2, -2, -1.5, 7), block(9.5, -2, 10, 7)],
  ...[block(1.5, 1.5, 6.5, 3.5), block(3, -1.5, 3.8, -1.1), block(9.1, 2, 9.5, 2.8), block(4.5, 6.1, 5.5, 6.5)],
];

/** Gazebo's wheels hardly slip. So the drive takes them for 0.5% larger than they are, and 1.5% further apart. */
const WORN = {
  ...rover,
  model: rover.model
    .replace(/(?<=<wheel_radius>)[\d.]+/, (metres) => 1.005 * metres)
    .replace(/(?<=<wheel_separation>)[\d.]+/, (metres) => 1.015 * metres),
};

const { full, seed = 1, runs: laps = full ? 10 : 2 } = JSON.parse(process.argv[2]);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const keys = {
  name: 'Laps',
  bounds: { min: [-6, -6, -1], max: [14, 11, 1] },
  start: { position: [0, 0, 0], heading: 90 },
  goals: [corner(8, 0), corner(8, 5), corner(0, 5), { home: { radius: 0.5 } }],
  repeat: laps,
  map: { resolution: 0.2 },
  vehicle: {
    profile: 'ugv',
    ...rover.hull,
    tracking_sigma: 0.05,
    sensor: { sector: 270, mount: { position: rover.bridge().mount } },
  },
};
const flight = await fly({ vehicle: WORN, shapes: WALLS.map(boxShape), keys, seed });
const last = flight.events.findLast(({ type, t }) => type === 'navigation' && truthAt(flight.truths, t));
const truth = truthAt(flight.truths, last.t);
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
table([
  {
    laps,
    outcome: flight.outcome,
    'length (m)': flight.length_m,
    touched: flight.touched,
    'from the start (m)': apart(truth, keys.start.position),
    "the estimate's error (m)": apart(truth, last.position),
    "the odometry's (m)": apart(truth, asReported(last).position),
    'in the funnel': percent(mean(inFunnel(flight, true))),
    'risk unknown': flight.risk_unknown,
  },
]);
if (flight.outcome !== 'reached') console.log(flight.reason);
