import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { mediumOf } from '../../core/mission/medium.ts';
import { hullSizeOf } from '../../core/mission/profiles.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { isOnWater } from './backdrop.ts';

/** A part is a skin over oval ribs, from aft forward. Each is [x, half width, half height], in the vehicle's radii. */
interface Part {
  ribs: Vec3[];
  /** To the left and up. */
  shift?: [number, number];
  /** In the second colour, which marks the front. */
  trim?: boolean;
}

const SIDES = 10;

const rotor = (x: number, y: number): Part => ({
  ribs: [-1, -0.8, -0.4, 0, 0.4, 0.8, 1].map((at) => [x + 0.36 * at, 0.36 * Math.sqrt(1 - at * at), 0.04]),
  shift: [y, 0],
  trim: x > 0,
});

/** The parts are drawn in turn, so the lowest come first. */
// prettier-ignore
const SHAPES = {
  torpedo: [
    { ribs: [[-0.9, 0.42, 0.03], [-0.55, 0.1, 0.03]] },
    { ribs: [[-1, 0, 0], [-0.55, 0.27, 0.27], [0.5, 0.27, 0.27]] },
    { ribs: [[0.5, 0.27, 0.27], [0.82, 0.2, 0.2], [1, 0, 0]], trim: true },
  ],
  boat: [
    { ribs: [[-0.87, 0, 0], [-0.86, 0.42, 0.2], [0.2, 0.46, 0.22], [0.7, 0.26, 0.18], [1, 0, 0]] },
    { ribs: [[-0.2, 0, 0], [-0.19, 0.24, 0.14], [0.3, 0.22, 0.12], [0.55, 0, 0]], shift: [0, 0.22], trim: true },
  ],
  box: [
    { ribs: [[-0.76, 0, 0], [-0.75, 0.6, 0.38], [0.4, 0.6, 0.38]] },
    { ribs: [[0.4, 0.6, 0.38], [0.75, 0.5, 0.3], [0.85, 0, 0]], trim: true },
  ],
  quadrotor: [
    rotor(-0.45, -0.45), rotor(-0.45, 0.45), rotor(0.45, -0.45), rotor(0.45, 0.45),
    { ribs: [[-0.5, 0, 0], [-0.3, 0.3, 0.18], [0.3, 0.28, 0.18], [0.75, 0, 0]] },
  ],
  plane: [
    { ribs: [[-0.9, 0.38, 0.02], [-0.65, 0.05, 0.03]] },
    { ribs: [[-0.1, 0.98, 0.02], [0.15, 0.95, 0.04], [0.4, 0, 0.02]] },
    { ribs: [[-0.95, 0, 0], [0, 0.14, 0.14], [0.6, 0.14, 0.14]] },
    { ribs: [[0.6, 0.14, 0.14], [1, 0, 0]], trim: true },
  ],
} satisfies Record<string, Part[]>;

function shapeOf(mission: Mission): keyof typeof SHAPES {
  const { model, profile } = mission.vehicle;
  if (model === 'fixed-wing') return mediumOf(mission) === 'underwater' ? 'torpedo' : 'plane';
  if (profile === 'ugv') return 'box';
  if (model === 'multirotor') return isOnWater(mission) ? 'box' : 'quadrotor';
  return !isOnWater(mission) ? 'box' : mediumOf(mission) === 'underwater' ? 'torpedo' : 'boat';
}

/** A likeness of the mission's vehicle that fits its radius or its hull, as rings in its own frame: forward, left and up. */
export function vehicleParts(mission: Mission): { rings: Vec3[][]; trim?: boolean }[] {
  const parts: Part[] = SHAPES[shapeOf(mission)];
  const size = hullSizeOf(mission.vehicle);
  const reachOf = (axis: number): number =>
    Math.max(
      ...parts.flatMap(({ ribs, shift = [0, 0] }) =>
        ribs.map((rib) => Math.abs(rib[axis]) + Math.abs(shift[axis - 1] ?? 0)),
      ),
    );
  const [long, wide, tall] = [0, 1, 2].map((axis) => (size ? size[axis] / 2 / reachOf(axis) : mission.vehicle.radius));
  return parts.map(({ ribs, shift: [left, up] = [0, 0], trim }) => ({
    trim,
    rings: ribs.map(([x, width, height]) =>
      Array.from({ length: SIDES }, (_, side): Vec3 => {
        const angle = (2 * Math.PI * side) / SIDES;
        return [long * x, wide * (left + width * Math.cos(angle)), tall * (up + height * Math.sin(angle))];
      }),
    ),
  }));
}
