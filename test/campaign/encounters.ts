// Meetings with a craft that never yields, drawn from a seed. Each is aimed to hit a vehicle that flies straight on.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { missionSchema } from '../../core/mission/schema.ts';
import { rounded, SENSOR_FAULTS } from './draw.ts';

export const ENCOUNTERS = ['crossing', 'head-on', 'overtaking'];
const VEHICLES = ['auv', 'auv', 'boat', 'rov', 'drone', 'torpedo', 'ugv'];
/** Seconds that a vehicle with a sector spends looking round at launch. */
const LOOKING = { auv: 24, rov: 8 };
const DEGREE = Math.PI / 180;

/** A trial in open water. The craft is `times` as fast as the vehicle, or else no faster. Every other one has a faulty sensor. */
export function drawEncounter(seed, times) {
  const random = new Random(seed, 104);
  const [kind, profile] = [ENCOUNTERS[seed % 3], VEHICLES[random.below(VEHICLES.length)]];
  const { max_speed: speed, max_acceleration, radius, sensor } = missionSchema.shape.vehicle.parse({ profile });
  const share = random.between(0.2, kind === 'overtaking' ? 0.7 : 1);
  const pace = speed * (times ?? share);
  const side = random.next() < 0.5 ? 1 : -1;
  // Off the vehicle's own course. Even the least leaves a craft of its own speed within 55 degrees of the bow.
  const turn =
    side *
    { crossing: random.between(70, 150), 'head-on': random.between(170, 180), overtaking: random.between(0, 15) }[kind];
  const course = random.between(0, 2 * Math.PI);
  const along = (metres, aside = 0) => [
    metres * Math.cos(course) - aside * Math.sin(course),
    metres * Math.sin(course) + aside * Math.cos(course),
    -5,
  ];
  const velocity = [pace * Math.cos(course + turn * DEGREE), pace * Math.sin(course + turn * DEGREE), 0];
  const delay = (LOOKING[profile] ?? 0) + speed / max_acceleration / 2;
  // A slower craft ahead must start clear of the vehicle, for all that it draws away while that looks round.
  const meeting = kind === 'overtaking' && !times ? (6 + radius + pace * delay) / (1 - share) : 1.5 * sensor.range;
  const seconds = delay + meeting / speed;
  const position = along(meeting, random.between(-0.5, 0.5)).map((value, axis) => value - velocity[axis] * seconds);
  const [length, beam] = [random.between(1.5, 4), random.between(0.8, 2)];
  const size = Math.abs(velocity[0]) > Math.abs(velocity[1]) ? [length, beam, 4] : [beam, length, 4];
  const [leg, room] = [meeting + 1.5 * sensor.range, 2 * sensor.range];
  const [goal, edge] = [along(leg), (pick, sign) => [0, 1].map((axis) => pick(0, along(leg)[axis]) + sign * room)];
  return {
    seed,
    kind,
    keys: {
      name: `Encounter ${seed}`,
      bounds: { min: rounded([...edge(Math.min, -1), -8]), max: rounded([...edge(Math.max, 1), -2]) },
      start: { position: [0, 0, -5], heading: Math.round(90 - course / DEGREE) },
      goals: [{ position: rounded(goal), radius: rounded([1.5 + leg / 25])[0] }],
      p_mission: 0.999,
      vehicle: { profile },
      map: { resolution: profile === 'ugv' ? 0.25 : 0.5 },
      world: {
        traffic: [{ size: rounded(size), position: rounded(position), velocity: rounded(velocity) }],
        ...(seed % 2 === 0 && { sensor_faults: SENSOR_FAULTS }),
      },
    },
  };
}
