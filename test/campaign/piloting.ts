// Pilots for the simulator: a reckless one, and one that flies straight at a door.
import { Random } from '../../core/autonomy/geometry/random.ts';
import { distance, RADIANS_PER_DEGREE, wrapAngle } from '../../core/autonomy/geometry/vector.ts';
import { CENTRED } from '../../core/autonomy/piloting/sticks.ts';
import { PROFILES } from '../../core/mission/profiles.ts';
import { validateAndLay } from '../../core/mission/validate.ts';
import { command, takeSticks } from '../../core/run/operator-commands.ts';
import { boxAt, pick } from './draw.ts';
import { judge } from './judge.ts';

/** A pilot who is at full stick all the time: in a random direction, or straight at the nearest wall, which they can see. */
export function recklessPilot(seed, { max_speed, max_turn_rate }) {
  const random = new Random(seed, 130);
  const full = () => pick(random, [-1, 0, 1]);
  let [until, aim, sticks] = [0, undefined, undefined];
  /** `rangeAt` is the true range along a yaw. */
  return (t, yaw, rangeAt) => {
    if (t >= until) {
      const bearings = Array.from({ length: 36 }, (_, i) => (i * Math.PI) / 18);
      const nearest = bearings.reduce((best, each) => (rangeAt(each) < rangeAt(best) ? each : best));
      const isRamming = random.next() < 0.5 && rangeAt(nearest) < Infinity;
      const toWall = 180 / max_turn_rate + rangeAt(nearest) / max_speed;
      aim = isRamming ? nearest + random.between(-0.5, 0.5) : undefined;
      until = t + (isRamming ? toWall + random.between(2, 8) : random.between(0.3, 3) ** 2 / Math.min(1, max_speed));
      sticks = { forward: pick(random, [1, 1, 1, 0, -1]), left: full(), up: full(), turn: pick(random, [-1, 0, 0, 1]) };
    }
    if (aim === undefined) return sticks;
    const error = wrapAngle(aim - yaw);
    return { forward: 1, left: 0, up: 0, turn: Math.abs(error) < 0.25 ? 0 : Math.sign(error) };
  };
}

/** Flies a mission's vehicle by `pilotFor(mission)` for `seconds`. The pilot takes the sticks again whenever a failsafe has held it. */
export function judgePiloted(keys, seed, link, seconds, pilotFor) {
  const reports = [];
  const verdict = judge(keys, seed, link, (mission, world) => {
    const pilot = pilotFor(mission);
    let now;
    return {
      tick: (tick) => (now = tick),
      report: (report) => report.pilot && reports.push({ t: now.navigation.t, ...report.pilot }),
      operator(supervisor) {
        const { t, piloting, control } = supervisor;
        if (t > seconds + 60) return supervisor.interrupt('the pilot has gone');
        if (t >= seconds) return void (control.ending || command(supervisor, 'handover'));
        if (!piloting.sticks) takeSticks(supervisor, true, () => {});
        const rangeAt = (yaw) => world.rayCaster(now.truth, 30)(Math.cos(yaw), Math.sin(yaw), 0);
        piloting.move({ ...CENTRED, ...pilot(t, now.attitude.yaw, rangeAt, now.truth) });
      },
    };
  });
  return { ...verdict, reports };
}

/** Slow vehicles get longer, so that each could cover 60 m or so. */
export function judgeReckless(keys, seed, link = {}, seconds = undefined) {
  const { vehicle } = validateAndLay(keys).mission;
  seconds ??= Math.max(60, 60 / vehicle.max_speed);
  const { reports, ...verdict } = judgePiloted(keys, seed, link, seconds, () => recklessPilot(seed, vehicle));
  return { ...verdict, track: [], yaws: [], limited: reports.filter(({ limit }) => limit).length / reports.length };
}

/**
 * A wall with a 0.9 m door, and a ground robot 2 to 5 m before it. Its bow points up to 20° to one side of the door, which
 * itself lies up to 20° off square.
 */
export function drawDoor(seed) {
  const random = new Random(seed, 131);
  const [x, y, thickness] = [random.next(), random.next(), random.between(0.1, 0.4)];
  const [range, approach] = [random.between(2, 5), random.between(-20, 20)];
  const miss = pick(random, [-20, 20, random.between(-20, 20)]);
  const angle = approach * RADIANS_PER_DEGREE;
  return {
    name: `Door ${seed}`,
    bounds: { min: [-10, -10, 0], max: [10, 10, 2] },
    start: { position: [x - range * Math.sin(angle), y - range * Math.cos(angle), 0.3], heading: approach + miss },
    goals: [{ position: [0, 8, 0.3], radius: 1 }],
    vehicle: { profile: 'ugv' },
    failsafe: { setpoint_timeout: 0.5 },
    world: { boxes: [-1, 1].map((side) => boxAt([x + side * 6.45, y + thickness / 2, 1], [6, thickness / 2, 2])) },
  };
}

/** With only the forward stick, held for 12 s. */
export function judgeDoor(seed, link = {}) {
  const keys = drawDoor(seed);
  const { track, collided, guarded } = judgePiloted(keys, seed, link, 12, () => () => ({ forward: 1 }));
  const at = track.findIndex(([, y]) => y > keys.world.boxes[0].max[1] + 0.5);
  return { isThrough: at >= 0, seconds: at / 10, collided, guarded };
}

/** The share of the speed asked that a profile makes in open water, by its true track, once it is under way. */
export function speedShare(profile, sticks, link = {}) {
  const { max_speed } = PROFILES[profile];
  const z = ['auv', 'rov', 'bluerov2', 'torpedo'].includes(profile)
    ? -10
    : ['boat', 'blueboat'].includes(profile)
      ? 0
      : 10;
  const keys = {
    name: 'Open water',
    bounds: { min: [-300, -300, z - 10], max: [300, 300, z + 10] },
    start: { position: [0, 0, z] },
    goals: [{ position: [0, 200, z], radius: 20 }],
    vehicle: { profile },
  };
  const { track } = judgePiloted(keys, 1, link, 70, () => () => sticks);
  const asked = max_speed * Math.min(1, Math.hypot(sticks.forward ?? 0, sticks.left ?? 0));
  return distance(track[700], track[400]) / 30 / asked;
}
