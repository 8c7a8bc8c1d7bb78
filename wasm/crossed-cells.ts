// AssemblyScript: the inner loops of core/autonomy/mapping/crossed-cells.ts, which lays out the memory.
// Lengths are in cells. A grid has a byte for each cell, with x changing fastest.

/** A ray's length in the fixed-point units of its walk. */
const WHOLE_RAY: f64 = 536870912;

/** Four rays are walked at once. Each of these places holds a number for each ray; three in turn for x, y and z. */
const LANES = 4;
const AXIS: usize = 4 * LANES;
const STEPS: usize = 0;
const STRIDES: usize = AXIS;
const NEXT: usize = 4 * AXIS;
const SPANS: usize = 7 * AXIS;

/** Writes to `out` the least and the most of one axis of the rays, and the sum of their lengths along it, cut at `range`. */
export function span(ends: usize, count: i32, scale: f64, origin: f64, range: f64, out: usize): void {
  let low: f64 = 0;
  let high: f64 = 0;
  let sum: f64 = 0;
  for (let ray = 0; ray < count; ray++) {
    const run = load<f64>(ends + 24 * ray) * scale - origin;
    if (run < low) low = run;
    if (run > high) high = run;
    if (run == run) sum += abs(run) < range ? abs(run) : range;
  }
  store<f64>(out, origin + max(low, -range));
  store<f64>(out, origin + min(high, range), 8);
  store<f64>(out, sum, 16);
}

/** Marks every cell that a ray from (x, y, z) enters within `range`, but not its last. `first` is the address of their first cell. */
export function walk(
  ends: usize,
  count: i32,
  scale: f64,
  range: f64,
  x: f64,
  y: f64,
  z: f64,
  first: i32,
  row: i32,
  layer: i32,
): void {
  for (let group = 0; group < count; group += LANES) {
    let longest = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const end = ends + 24 * min(group + lane, count - 1);
      const dx = load<f64>(end) * scale - x;
      const dy = load<f64>(end, 8) * scale - y;
      const dz = load<f64>(end, 16) * scale - z;
      const whole = sqrt(dx * dx + dy * dy + dz * dz);
      const length = whole < range ? whole : range;
      const at = <usize>(4 * lane);
      let steps = 0;
      if (whole > 0 && whole < Infinity) {
        steps += aim(at, x, (dx / whole) * length, 1);
        steps += aim(at + AXIS, y, (dy / whole) * length, row);
        steps += aim(at + 2 * AXIS, z, (dz / whole) * length, layer);
      }
      store<i32>(at, steps, STEPS);
      longest = max(longest, steps);
    }
    walkLanes(first, longest);
  }
}

/** Sets up one axis of one ray, and returns how many steps it takes along that. */
function aim(at: usize, from: f64, run: f64, stride: i32): i32 {
  const cell = floor(from);
  const count = <i32>abs(floor(from + run) - cell);
  const between = WHOLE_RAY / abs(run);
  store<i32>(at, run < 0 ? -stride : stride, STRIDES);
  store<i32>(at, <i32>(count == 0 ? 2 * WHOLE_RAY : (run < 0 ? from - cell : 1 - (from - cell)) * between), NEXT);
  store<i32>(at, <i32>(between + 0.5 < 2 * WHOLE_RAY ? between + 0.5 : 2 * WHOLE_RAY), SPANS);
  return count;
}

/** Amanatides and Woo's walk. Which axis steps next is too random to predict, so masks choose it. */
function walkLanes(first: i32, longest: i32): void {
  const steps = v128.load(STEPS);
  const strideX = v128.load(STRIDES);
  const strideY = v128.load(STRIDES + AXIS);
  const strideZ = v128.load(STRIDES + 2 * AXIS);
  const spanX = v128.load(SPANS);
  const spanY = v128.load(SPANS + AXIS);
  const spanZ = v128.load(SPANS + 2 * AXIS);
  let x = v128.load(NEXT);
  let y = v128.load(NEXT + AXIS);
  let z = v128.load(NEXT + 2 * AXIS);
  let cells = i32x4.splat(first);
  for (let step = 0; step < longest; step++) {
    // A ray that has ended marks address 0, whose number has been read already.
    const live = v128.and(cells, i32x4.gt_s(steps, i32x4.splat(step)));
    store<u8>(i32x4.extract_lane(live, 0), 1);
    store<u8>(i32x4.extract_lane(live, 1), 1);
    store<u8>(i32x4.extract_lane(live, 2), 1);
    store<u8>(i32x4.extract_lane(live, 3), 1);
    const xy = i32x4.sub(x, y);
    const xz = i32x4.sub(x, z);
    const yz = i32x4.sub(y, z);
    const onX = i32x4.shr_s(v128.and(xy, xz), 31);
    const onY = i32x4.shr_s(v128.andnot(yz, xy), 31);
    const offZ = i32x4.shr_s(v128.or(xz, yz), 31);
    x = i32x4.add(x, v128.and(spanX, onX));
    y = i32x4.add(y, v128.and(spanY, onY));
    z = i32x4.add(z, v128.andnot(spanZ, offZ));
    const level = v128.or(v128.and(strideX, onX), v128.and(strideY, onY));
    cells = i32x4.add(cells, v128.or(level, v128.andnot(strideZ, offZ)));
  }
}

/** Lists at `out`, and clears, the marked cells of the leaf whose first cell is at `first`. Returns how many there are. */
export function gather(first: usize, row: i32, layer: i32, out: usize): i32 {
  let count = 0;
  for (let line = 0; line < 256; line++) {
    const at = first + row * (line & 15) + layer * (line >> 4);
    let marked = i8x16.bitmask(i8x16.neg(v128.load(at)));
    if (marked != 0) v128.store(at, i8x16.splat(0));
    for (; marked != 0; marked &= marked - 1) store<u16>(out + 2 * count++, 16 * line + ctz(marked));
  }
  return count;
}
