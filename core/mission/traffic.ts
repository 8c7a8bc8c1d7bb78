import { headingOfYaw, yawOfHeading } from '../autonomy/geometry/pose.ts';
import {
  add,
  boxesOverlap,
  enclose,
  lerp,
  scaled,
  subtract,
  type Box,
  type Vec3,
} from '../autonomy/geometry/vector.ts';
import type { Craft, Mission } from './schema.ts';

/** A new craft goes at this share of the vehicle's top speed, and has this length, beam and height, m. */
const [NEW_PACE, NEW_SIZE] = [0.6, [3, 1.5, 4]];

/** The shares of the first leg at which it may cross, the best first. */
const CROSSING_SHARES = [0.5, 0.35, 0.65, 0.22, 0.8];

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

/** Where one of the simulator's craft is, `t` seconds after the start. */
export function craftAt({ size, position, velocity }: Craft, t: number): Box {
  const [centre, half] = [add(position, scaled(velocity, t)), scaled(size, 0.5)];
  return { min: subtract(centre, half), max: add(centre, half) };
}

/** A level speed, m/s, and a compass course. */
export function wayOf([east, north]: Vec3): { speed: number; course: number } {
  return {
    speed: rounded(Math.hypot(east, north), 3),
    course: rounded(headingOfYaw(Math.atan2(north, east)), 1) % 360,
  };
}

export function velocityOf({ speed, course }: ReturnType<typeof wayOf>, climb: number = 0): Vec3 {
  const yaw = yawOfHeading(course);
  return [rounded(speed * Math.cos(yaw), 6), rounded(speed * Math.sin(yaw), 6), climb];
}

/** One that crosses the first leg from starboard, at about the time that the vehicle is there, and clear of obstacles if it can be. */
export function crossingCraft(mission: Mission): Craft {
  const { start, goals, vehicle, prior, world } = mission;
  const to = goals[0]?.position ?? start.position;
  const leg = wayOf(subtract(to, start.position));
  const velocity = velocityOf({ speed: rounded(NEW_PACE * vehicle.max_speed, 2), course: Math.round(leg.course) - 90 });
  const [length, beam, height] = NEW_SIZE;
  const size: Vec3 = Math.abs(velocity[0]) > Math.abs(velocity[1]) ? [length, beam, height] : [beam, length, height];
  const crossings = CROSSING_SHARES.map((share) => {
    const seconds = (share * leg.speed + vehicle.sensor.range / 2) / vehicle.max_speed;
    const position = subtract(lerp(start.position, to, share), scaled(velocity, seconds)).map((value) =>
      rounded(value, 1),
    );
    const craft = { size, position: position as Vec3, velocity };
    const way = enclose(craftAt(craft, 0), craftAt(craft, seconds));
    return { craft, isClear: ![...prior.boxes, ...world.boxes].some((box) => boxesOverlap(box, way)) };
  });
  return (crossings.find(({ isClear }) => isClear) ?? crossings[0]).craft;
}
