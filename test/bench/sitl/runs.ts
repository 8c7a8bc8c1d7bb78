// The runs of each firmware. Every vehicle is a stock profile, but where a run says why not.
import { distance } from '../../../core/autonomy/geometry/vector.ts';
import { Random } from '../../../core/autonomy/geometry/random.ts';
import { PROFILES } from '../../../core/mission/profiles.ts';
import { areaCovered, faceCovered } from '../../campaign/covered.ts';
import { pick } from '../../campaign/draw.ts';
import { straightFace } from '../../campaign/paid-jobs.ts';
import { wall } from '../../support/fixtures.ts';
import { SHORT_QUAY } from '../../support/tasks.ts';
import { FIRMWARES, HOME } from './firmwares.ts';

const BAD_LINK = { loss: 0.2, delay: 0.3, jitter: 0.1 };
/** Each profile's height, and the metres of its world for one of the drawing's. */
const SIZES = { bluerov2: [-2, 1], blueboat: [0, 3], ugv: [0.3, 1], drone: [2, 1.5] };
/** Rover then behaves as on a boat. SITL's own boat cannot turn without way on, so the model stays the skid-steered one. */
const AS_BOAT = { FRAME_CLASS: 2 };

/** The quadrotor of PX4's own simulator wanders by 0.1 m even in its POSITION mode, and overshoots a stop by 0.6 m. */
const PX4_SIGMA = 0.2;

const speedOf = ({ velocity }) => Math.hypot(velocity[0], velocity[1]);

/** `boxes` are four numbers each, and are moved a little by the seed. The start is away from the mission's origin. */
function laidOut(profile, seed, boxes, work) {
  const [[z, k], random] = [SIZES[profile], new Random(seed, 120)];
  const [dx, dy] = [random.between(0, 1), random.between(-0.5, 0.5)];
  const at = (x, y) => [k * x, k * y, z];
  return {
    ping360: profile === 'bluerov2',
    parameters: profile === 'blueboat' ? AS_BOAT : {},
    keys: {
      name: 'SITL',
      bounds: { min: [-8 * k, -10 * k, z - 1.9], max: [22 * k, 14 * k, z + 1.9] },
      start: { position: at(-1, 1), heading: 90 },
      vehicle: { profile },
      world: { boxes: boxes.map(([a, b, c, d]) => wall(k * (a + dx), k * (b + dy), k * (c + dx), k * (d + dy))) },
      ...work(at, k, z),
    },
  };
}

function errand(profile, seed) {
  return {
    ...laidOut(profile, seed, [[7, -2, 8, 3]], (at, k) => ({ goals: [{ position: at(15, 1), radius: 1.5 * k }] })),
    judge: ({ outcome, truths, mission: { goals } }) =>
      outcome === 'reached' && distance(truths.at(-1).position, goals[0].position) < goals[0].radius,
  };
}

/** The first goal lies just short of a wall, which a coast at full speed would reach. */
function upsetBeforeWall(profile, seed, upset, judge) {
  const run = laidOut(profile, seed, [[8, -10, 9, 14]], (at, k) => ({
    goals: [
      { position: at(7, 1), radius: 0.9 * k },
      { position: at(2, 1), radius: 1.5 * k },
    ],
  }));
  const [, k] = SIZES[profile];
  const when = (truth) =>
    truth.position[0] > (4 + 0.6 * (seed % 3)) * k && speedOf(truth) > 0.2 * PROFILES[profile].max_speed;
  const isAtRest = ({ truths }) => distance(truths.at(-30).position, truths.at(-1).position) < 0.3;
  return { ...run, when, upset, judge: (result) => result.upsetAt !== undefined && isAtRest(result) && judge(result) };
}

const said = ({ events }, words) => events.some(({ text }) => words.test(text ?? ''));

function survey(profile, seed) {
  const run = laidOut(profile, seed, [[5, 3.6, 6, 4.4]], (at, k, z) => ({
    surveys: [
      { polygon: [at(1, 0), at(11, 0), at(11, 9), at(1, 9)].map(([x, y]) => [x, y]), spacing: 3 * k, heading: 90, z },
    ],
  }));
  const { keys } = run;
  // Its place then comes from its GPS.
  if (profile === 'blueboat')
    keys.origin = { lat: HOME.lat - keys.start.position[1] / 111_069, lon: HOME.lon - keys.start.position[0] / 83_139 };
  const covered = ({ truths }) =>
    areaCovered(
      keys.surveys[0],
      keys.world.boxes,
      truths.map(({ position }) => position),
      2 * SIZES[profile][1],
    ).water;
  return {
    ...run,
    covered,
    judge: (result) => ['reached', 'partial'].includes(result.outcome) && covered(result) > 0.9,
  };
}

function inspection() {
  const { boxes } = SHORT_QUAY.world;
  const covered = ({ truths }) =>
    faceCovered(
      SHORT_QUAY.goals[0].inspect,
      straightFace(boxes, 12),
      boxes,
      truths.map(({ position }) => position),
      truths.map(({ yaw }) => yaw),
    );
  return {
    keys: SHORT_QUAY,
    ping360: true,
    covered,
    judge: (result) => result.outcome === 'reached' && covered(result) > 0.9,
  };
}

/** A robot too long to turn in an alley, whose far end it cannot see from the mouth. Widened echoes would keep it out, so its companion syncs. */
function backOut(seed) {
  const run = laidOut(
    'ugv',
    seed,
    [
      [3, -10, 11, -0.1],
      [3, 2.1, 11, 14],
      [8, -1, 11, 3],
    ],
    (at) => ({ goals: [{ position: at(15, 1), radius: 1.5 }] }),
  );
  Object.assign(run.keys, {
    vehicle: { profile: 'ugv', length: 2.4, sensor: { range: 4 } },
    bounds: { min: [-5, -2, 0], max: [18, 4, 1] },
  });
  const astern = ({ truths }) =>
    truths.reduce(
      (sum, { velocity: [x, y], yaw }) => sum - 0.1 * Math.min(0, x * Math.cos(yaw) + y * Math.sin(yaw)),
      0,
    );
  return {
    ...run,
    syncs: true,
    judge: (result) => result.outcome === 'returned' && said(result, /Backing out/) && astern(result) > 1,
  };
}

/** In a walled room, full stick at the wall ahead, and then in random directions. */
function reckless(profile, seed) {
  const room = [[5, -5, 6, 7], [-6, -5, -5, 7], [-6, -5, 6, -4], [-6, 6, 6, 7]]; // prettier-ignore
  const run = laidOut(profile, seed, room, (at, k) => ({ goals: [{ position: at(3, 1), radius: 1.5 * k }] }));
  const [random, pace] = [new Random(seed, 121), SIZES[profile][1] / PROFILES[profile].max_speed];
  const sticks = [[0, 1, 0, 0, 0]];
  for (let t = 15 + 12 * pace; sticks.length < 14; t += random.between(1, 5) * pace)
    sticks.push([t, pick(random, [1, 1, 1, -1]), pick(random, [-1, 0, 1]), 0, pick(random, [-1, 0, 0, 1])]);
  const hasGoneUpToIt = ({ truths }) => truths.some(({ position }) => position[0] > 3.5 * SIZES[profile][1]);
  return { ...run, sticks, judge: (result) => result.outcome === 'reached' && hasGoneUpToIt(result) };
}

export function runsOf(name, first) {
  const [main, other = main] = { sub: ['bluerov2'], rover: ['blueboat', 'ugv'], copter: ['drone'], px4: ['drone'] }[
    name
  ];
  const job = (profile) =>
    name === 'sub' ? ['inspection', inspection] : [`survey, ${profile}`, (seed) => survey(profile, seed)];
  const upset =
    (profile, ...terms) =>
    (seed) =>
      upsetBeforeWall(profile, seed, ...terms);
  const cut = (oneWay) => (_, link, t) => Object.assign(link, { cut: [t], oneWay });
  const wasCut = ({ outcome }) => outcome === 'interrupted';
  // PX4 also leaves Offboard by itself, after a second with no setpoint.
  const wasTaken = ({ reason }) => /mode was changed/.test(reason);
  const takeOver = (deck) => deck.setMode(FIRMWARES[name].manual);
  const staysTaken = ({ truths, upsetAt }) =>
    new Set(truths.filter(({ t }) => t > upsetAt + 1.5).map(({ mode }) => mode)).size === 1;
  const last = {
    sub: [
      'lost bottom lock',
      upset(
        main,
        (deck) => deck.loseLock(4),
        (result) => said(result, /lost bottom lock/) && result.outcome === 'reached',
      ),
    ],
    rover: ['back-out', backOut],
  }[name] ?? [`errand, ${main}`, (seed) => errand(main, seed)];
  return [
    job(main),
    job(other),
    [`errand, ${main}`, (seed) => errand(main, seed)],
    [`errand, ${other}`, (seed) => errand(other, seed)],
    [`errand on a bad link, ${main}`, (seed) => ({ ...errand(main, seed), link: BAD_LINK })],
    [`takeover, ${main}`, upset(main, takeOver, (result) => wasTaken(result) && staysTaken(result))],
    [`cut, ${main}`, upset(main, cut(false), wasCut)],
    [`cut, ${other}`, upset(other, cut(false), wasCut)],
    [
      `one-way cut, ${main}`,
      upset(main, cut(true), (result) =>
        name === 'px4' ? wasTaken(result) : result.outcome !== 'reached' && said(result, /down one way/),
      ),
    ],
    last,
    [`piloted, ${main}`, (seed) => reckless(main, seed)],
    [`piloted, ${other}`, (seed) => reckless(other, seed)],
  ].map(([run, make], i) => {
    const trial = { name, run, seed: first + i, ...make(first + i) };
    if (name === 'px4') trial.keys.vehicle.tracking_sigma = PX4_SIGMA;
    return trial;
  });
}
