import type { Vec3 } from '../autonomy/geometry/vector.ts';
import type { Fault, KeyPath } from './fault.ts';
import type { Medium } from './medium.ts';
import type { Mission } from './schema.ts';

type Goals = Pick<Mission, 'goals'>;

/** What the screens call each part of a mission. A number in the path follows the name. */
const PARTS: Record<string, string> = {
  goals: 'Goal',
  surveys: 'Survey',
  keep_out: 'Zone',
  'prior.boxes': 'Known obstacle',
  'world.boxes': 'Hidden obstacle',
  'world.traffic': 'Craft',
  'vehicle.sensor': 'Sensor',
  bounds: 'Geofence',
  prior: 'Known obstacles',
  world: 'Simulator',
  fixes: 'Position fixes',
};

/** The keys whose label is more than the key with spaces in it. The screens show the three probabilities by key. */
export const FIELDS: Record<string, string> = {
  p_safe: 'p_safe',
  p_goal: 'p_goal',
  p_mission: 'p_mission',
  p_pilot: 'p_pilot',
  repeat: 'laps',
  max_speed: 'top speed',
  min_speed: 'least speed',
  max_acceleration: 'acceleration',
  max_turn_rate: 'turn rate',
  max_pitch: 'steepest pitch',
  max_pitch_rate: 'pitch rate',
  tracking_sigma: 'tracking error',
  drift: 'position drift',
  heading_sigma: 'heading error',
  altitude: 'over the bottom',
  heading_bias: 'compass bias',
  noise: 'range noise',
  resolution: 'cell',
  sigma: 'uncertainty',
  lat: 'latitude',
  lon: 'longitude',
  polygon: 'corner',
  inspect: '',
  explore: '',

  min: 'south-west corner',
  max: 'north-east corner',
  z: 'height',
  position: '',
};
const AXES = ['east', 'north', 'height'];

const PLACE = String.raw`\([^()]*\)`;
/** The scene shows where things are, so coordinates are left out; a depth would have the wrong sign in them. */
const REWORDINGS: [RegExp, string][] = [
  [new RegExp(`^the (start|goal) ${PLACE} `), ''],
  [new RegExp(`, ${PLACE} to ${PLACE}$`), ''],
  [/\bthe bounds\b/, 'the geofence'],
  [/\bmax_speed\b/, 'the top speed'],
  [
    /^min must not exceed max on any axis/,
    'has its sides crossed: west must be left of east, south below north, and bottom below top',
  ],
  [/^must be \[low, high\]/, 'must have its bottom below its top'],
];

/** Such as "Goal 4 is outside the geofence", where a file's error says `goals[3].position`. */
export function describeOnScreen({ path, message }: Fault, mission: Goals): string {
  const cause = REWORDINGS.reduce((text, [from, to]) => text.replace(from, to), message).replace(
    /keep_out\[(\d+)\]/g,
    (_, index: string) => nameOf(['keep_out', Number(index)], mission),
  );
  const isSentence = /^(is|has|must|needs|cannot|exceeds|puts)\b/.test(cause);
  return `${nameOf(path, mission)}${isSentence ? '' : ':'} ${cause}`;
}

/** Such as "Goal 4", "Goal 4: speed" or "Survey 1, lane 3". */
export function nameOf(path: KeyPath, mission: Goals): string {
  if (path.length === 0 || path.join() === 'goals') return 'The mission';
  if (path.length === 1) return FIELDS[path[0]] ?? PARTS[path[0]] ?? `The ${wordsOf(path[0])}`;
  const length = PARTS[path.slice(0, 2).join('.')] ? 2 : 1;
  const key = path.slice(0, length).join('.');
  const index = path[length];
  const part = PARTS[key] ?? key[0].toUpperCase() + wordsOf(key).slice(1);
  const owner =
    typeof index === 'number' ? (key === 'goals' && laneOf(index, mission)) || `${part} ${index + 1}` : part;
  const rest = path.slice(length + Number(typeof index === 'number'));
  const field = rest.map((step, i) => (typeof step === 'string' ? wordsOf(step) : placeIn(rest[i - 1], step)));
  return [owner, field.filter(Boolean).join(' ')].filter(Boolean).join(': ');
}

/** The row and marker that a fault belongs to, such as "goals.3". A lane's belongs to its survey. */
export function itemOf(path: KeyPath, { goals }: Goals): string {
  const survey = path[0] === 'goals' ? goals[path[1] as number]?.survey : undefined;
  const numbered = path.slice(0, 3).findIndex((step) => typeof step === 'number');
  const isListed = numbered > 0 && PARTS[path.slice(0, numbered).join('.')];
  return survey === undefined ? path.slice(0, isListed ? numbered + 1 : 1).join('.') : `surveys.${survey}`;
}

/** Such as "(4, -7), 2 m deep". A depth is positive, as it is in the fields. */
export function placeOnScreen(place: Vec3, medium: Medium): string {
  const [x, y, z] = place.map((value) => Math.round(value * 10) / 10);
  const level = z < 0 && medium === 'underwater' ? `, ${-z} m deep` : `, ${Math.abs(z)} m ${z < 0 ? 'down' : 'up'}`;
  return `(${x}, ${y})${z === 0 ? '' : level}`;
}

function wordsOf(key: string | number): string {
  return FIELDS[key] ?? String(key).replaceAll('_', ' ');
}

function placeIn(list: string | number, index: number): string {
  return list === 'polygon' || list === 'line'
    ? String(index + 1)
    : list === 'z'
      ? ['at the bottom', 'at the top'][index]
      : AXES[index];
}

function laneOf(index: number, { goals }: Goals): string | undefined {
  const survey = goals[index]?.survey;
  if (typeof survey !== 'number') return undefined;
  const ends = goals.slice(0, index).filter((goal) => goal.survey === survey).length;
  return `Survey ${survey + 1}, lane ${Math.floor(ends / 2) + 1}`;
}
