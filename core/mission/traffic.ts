import { add, scaled, subtract, type Box } from '../autonomy/geometry/vector.ts';
import type { Craft } from './schema.ts';

/** Where one of the simulator's craft is, `t` seconds after the start. */
export function craftAt({ size, position, velocity }: Craft, t: number): Box {
  const [centre, half] = [add(position, scaled(velocity, t)), scaled(size, 0.5)];
  return { min: subtract(centre, half), max: add(centre, half) };
}
