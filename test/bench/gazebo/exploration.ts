// Run by ../gazebo-exploration.ts, inside its network namespace. A ground robot explores the example's offices.
import { floorSeen } from '../../campaign/covered.ts';
import { floorOfBoxes } from '../../campaign/explorations.ts';
import { example, percent, table } from '../harness.ts';
import rover from './rover.ts';
import { boxShape } from './sdf.ts';
import { fly } from './trial.ts';

const SENSOR = { range: 10, sector: 270 };
/** Metres from the centre to every wall that make a floor reachable. */
const CLEARANCE = 0.4;

const { seed = 1 } = JSON.parse(process.argv[2]);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
const { name, bounds, start, world } = example('offices');
const walls = world.boxes.map(({ min, max }) => ({ min: min.with(2, -0.2), max }));
const keys = {
  name,
  bounds: { ...bounds, min: bounds.min.with(2, -1) },
  start: { ...start, position: start.position.with(2, 0) },
  goals: [{ explore: {} }, { home: { radius: 1 } }],
  vehicle: {
    profile: 'ugv',
    ...rover.hull,
    tracking_sigma: 0.05,
    sensor: { ...SENSOR, mount: { position: rover.bridge().mount } },
  },
};
const flight = await fly({ vehicle: rover, shapes: walls.map(boxShape), keys, seed });
const track = flight.truths.map(({ position }) => position);
const yaws = flight.truths.map(({ yaw }) => yaw);
table([
  {
    outcome: flight.outcome,
    'time (s)': flight.duration_s,
    'length (m)': flight.length_m,
    touched: flight.touched,
    'floor seen': percent(floorSeen(floorOfBoxes(walls, bounds), { track, yaws }, CLEARANCE, SENSOR).share),
    'from the start (m)': Math.hypot(...[0, 1].map((axis) => track.at(-1)[axis] - start.position[axis])),
    'risk unknown': flight.risk_unknown,
  },
]);
if (flight.outcome !== 'reached') console.log(flight.reason);
