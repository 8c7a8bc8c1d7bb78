import { PNG } from 'pngjs';
import { rotate } from '../autonomy/geometry/pose.ts';
import { norm, RADIANS_PER_DEGREE } from '../autonomy/geometry/vector.ts';
import { mediumOf } from '../mission/medium.ts';
import type { Mission } from '../mission/schema.ts';
import type { Tick } from './simulator.ts';
import type { World } from './world.ts';

const [WIDTH, HEIGHT] = [256, 144];
/** Half the picture's width, at a distance of 1: a field of 80°, as a BlueROV2's camera has. */
const HALF_WIDTH = 0.84;
/** The world is chequered in metres, from this far off the round numbers at which its faces mostly lie. */
const CHEQUER_SHIFT = 0.37;
const SURFACE = [196, 178, 140];
const HAZES = { underwater: [10, 62, 84], other: [150, 176, 200] };
/** "SIMULATED". It is part of the picture, so that it stays on every still and export. */
const MARK = [
  '### ### #   # # # #   ### ### ### ## ',
  '#    #  ## ## # # #   # #  #  #   # #',
  '###  #  # # # # # #   ###  #  ##  # #',
  '  #  #  #   # # # #   # #  #  #   # #',
  '### ### #   # ### ### # #  #  ### ## ',
];

/** What the vehicle's camera would see of the simulator's world from its true pose, as a PNG. It sees as far as the sensor. */
export function photograph(
  world: World,
  mission: Mission,
  { truth, attitude = { yaw: 0, pitch: 0 } }: Pick<Tick, 'truth' | 'attitude'>,
): Buffer {
  const { range } = mission.vehicle.sensor;
  const { yaw: mounted = 0, pitch: tilted = 0 } = mission.camera ?? {};
  const view = {
    yaw: attitude.yaw + mounted * RADIANS_PER_DEGREE,
    pitch: attitude.pitch + tilted * RADIANS_PER_DEGREE,
    roll: 0,
  };
  const axes = rotate([1, 0, 0, 0, 1, 0, 0, 0, 1], view);
  const haze = HAZES[mediumOf(mission) === 'underwater' ? 'underwater' : 'other'];
  const cast = world.rayCaster(truth, range);
  const png = new PNG({ width: WIDTH, height: HEIGHT });
  for (let row = 0; row < HEIGHT; row++)
    for (let column = 0; column < WIDTH; column++) {
      const [left, up] = [
        (HALF_WIDTH * (WIDTH - 2 * column - 1)) / WIDTH,
        (HALF_WIDTH * (HEIGHT - 2 * row - 1)) / WIDTH,
      ];
      const length = norm(1, left, up);
      const x = (axes[0] + left * axes[3] + up * axes[6]) / length;
      const y = (axes[1] + left * axes[4] + up * axes[7]) / length;
      const z = (axes[2] + left * axes[5] + up * axes[8]) / length;
      const away = Math.min(range, cast(x, y, z));
      const squares =
        Math.floor(truth[0] + away * x + CHEQUER_SHIFT) +
        Math.floor(truth[1] + away * y + CHEQUER_SHIFT) +
        Math.floor(truth[2] + away * z + CHEQUER_SHIFT);
      const [clearness, shade] = [(1 - away / range) ** 1.5, squares % 2 === 0 ? 1 : 0.8];
      const isMarked = MARK[(row - HEIGHT + 14) >> 1]?.[(column - 4) >> 1] === '#';
      const at = 4 * (row * WIDTH + column);
      for (let channel = 0; channel < 3; channel++)
        png.data[at + channel] = isMarked
          ? 255
          : haze[channel] + clearness * (shade * SURFACE[channel] - haze[channel]);
      png.data[at + 3] = 255;
    }
  return PNG.sync.write(png, { colorType: 2, filterType: 1, deflateLevel: 3 });
}
