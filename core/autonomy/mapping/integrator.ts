import { norm, type Vec3 } from '../geometry/vector.ts';
import { CrossedCells, WHOLE_RAY } from './crossed-cells.ts';
import type { EchoHistory } from './echo-history.ts';
import { echoMiddle, meetsEcho, withEcho, withFacingSide } from './echo.ts';
import { RayBundles } from './ray-bundles.ts';
import {
  cellIndex,
  EVEN,
  HIT,
  MISS,
  SUREST_FREE,
  SUREST_OCCUPIED,
  UNKNOWN,
  type Leaf,
  type VoxelBlockMap,
} from './voxel-block-map.ts';

/** An unobserved cell counts as solid once its occlusion evidence is worth one hit. */
export const SHADOWED = HIT;
const SHADOW_DECAY = 0.8;
/** In cells. Deeper, a scan's evidence is under a seventh of a hit. */
const SHADOW_DEPTH = 8;
const shadowGain = Uint8Array.from({ length: SHADOW_DEPTH + 1 }, (_, depth) => Math.round(HIT * SHADOW_DECAY ** depth));
const afterMiss = Uint8Array.from({ length: EVEN }, (_, before) =>
  before === UNKNOWN ? EVEN + MISS : Math.max(before + MISS, SUREST_FREE),
);
/** In cells: how near an echo a ray must pass to count against it. */
const ECHO_RADIUS = 0.25;
/** In cells: a ray that ends this soon after an echo has met the same surface, and shows that echo to be noise. */
const SAME_SURFACE = 1;
/** In cells: after this much `slip`, the bounds of a cell's echoes say nothing of where in it the surface now is. */
const STALE_SLIP = 2;
const WITHIN = 0x101010;

export interface IntegratorOptions {
  /** Gather occlusion evidence behind hits. */
  shadows: boolean;
  /**
   * Count a miss against a cell only if the ray passes the spot that echoed. Without this, rays that graze a wall
   * through the empty part of its cells wear it away, as they do in OctoMap.
   */
  keepPartlyFilled: boolean;
  /**
   * What silent beams are weighed against, since they may have dropped out or glanced off a surface. Without it, a beam
   * of the full range is known to have passed all that it crossed, as in OctoMap's logs, which list only echoes.
   */
  history?: EchoHistory;
  /** Walk every ray through the map itself, even in a dense scan. That is slower, and is the reference for tests. */
  plainWalk?: boolean;
}

/** Casts scans into a voxel map. Within a scan each cell changes once, and a hit wins over a miss. */
export class ScanIntegrator {
  /** New evidence belongs to this submap, and overrules that of older ones. */
  submap = 0;
  scans = 0;
  /** For each submap, how many cells drift may have shifted its surfaces by. */
  slip: ArrayLike<number> = [];
  /** Hits of earlier submaps are forgotten, so any ray frees their cells. */
  firstKept = 0;
  /** Hits from this submap on outlast the rays that pass them by. Most rays miss a wire, however near they pass. */
  firstHeld = Infinity;
  /** In cells: hits this near the sensor outlast the rays that pass them by, whatever their age. */
  heldWithin = 0;
  /** In metres: a silent ray clears nothing below the first of these heights or above the second. */
  levels: [number, number] = [-Infinity, Infinity];
  /** The last scan's echoes in cells that had been seen free: x, y and z in turn, m. */
  readonly surprises: number[] = [];
  private readonly tree: VoxelBlockMap;
  private readonly options: IntegratorOptions;
  private readonly crossed = new CrossedCells();
  private readonly bundles = new RayBundles();
  /** The leaf that this scan was last in. */
  private entered: Leaf | undefined;
  private mark = 0;
  private epoch = 0;
  /** The ray being cast, in cells: its origin, its unit direction and its length. */
  private readonly ray = new Float64Array(7);
  /** Its walk, three numbers each: the cell, the direction of a step, when the next is due, and the time between them. */
  private readonly walk = new Int32Array(12);

  constructor(tree: VoxelBlockMap, options: IntegratorOptions) {
    this.tree = tree;
    this.options = options;
  }

  /**
   * `ends` holds x, y, z in turn. A beam of `maxRange` or longer met nothing, and is cut there. A ray that ends at one of
   * `vague` may have met something there, so it leaves a shadow and not a hit. One that ends at one of `open` says
   * nothing of what lies there. Nor does one of `silent`, which met nothing and has been cut short.
   */
  insert(
    origin: Vec3,
    ends: ArrayLike<number>,
    maxRange: number,
    vague: ArrayLike<number> = [],
    open: ArrayLike<number> = [],
    silent: ArrayLike<number> = [],
  ): void {
    this.mark = (this.scans % 255) + 1;
    this.epoch = Math.floor(this.scans++ / 255);
    const scale = 1 / this.tree.resolution;
    const range = maxRange * scale;
    const [ox, oy, oz] = origin.map((value) => value * scale);
    this.ray.set([ox, oy, oz]);
    this.surprises.length = 0;
    this.entered = undefined;
    let echoes = 0;
    for (let i = 0; i < ends.length; i += 3) {
      const x = ends[i] * scale;
      const y = ends[i + 1] * scale;
      const z = ends[i + 2] * scale;
      if (!(norm(x - ox, y - oy, z - oz) < range)) continue;
      this.hit(x, y, z);
      echoes++;
    }
    for (let i = 0; i < vague.length; i += 3)
      this.shade(Math.floor(vague[i] * scale), Math.floor(vague[i + 1] * scale), Math.floor(vague[i + 2] * scale));
    const { shadows, keepPartlyFilled, plainWalk, history } = this.options;
    const [passed, unheard] =
      history && 3 * echoes < ends.length ? partByRange(ends, [ox, oy, oz], scale, range) : [ends, []];
    // A partly filled cell must be tested against each ray.
    const isDense = !keepPartlyFilled && !plainWalk && this.crossed.walk([ox, oy, oz], passed, scale, range);
    if (isDense) this.crossed.drain((x, y, z, cells, count) => this.missAll(this.enter(x, y, z), cells, count));
    if (!isDense || shadows) this.cast(passed, range, shadows, isDense ? undefined : 'passed');
    this.cast(vague, range, false, 'passed');
    this.cast(open, range, false, 'passed');
    this.cast(unheard, range, false, 'silent');
    this.cast(silent, range, false, history ? 'silent' : 'passed');
  }

  /** `range` is in cells. Rays of no `kind` have been cleared already. */
  private cast(ends: ArrayLike<number>, range: number, shadows: boolean, kind?: 'passed' | 'silent'): void {
    const scale = 1 / this.tree.resolution;
    const ray = this.ray;
    const [ox, oy, oz] = ray;
    const isBundled = kind === 'passed' && this.options.keepPartlyFilled;
    this.bundles.reset();
    for (let i = 0; i < ends.length; i += 3) {
      const dx = ends[i] * scale - ox;
      const dy = ends[i + 1] * scale - oy;
      const dz = ends[i + 2] * scale - oz;
      const length = norm(dx, dy, dz);
      if (!(length > 0 && length < Infinity)) continue;
      ray[3] = dx / length;
      ray[4] = dy / length;
      ray[5] = dz / length;
      ray[6] = length;
      const toLevel = kind === 'silent' && dz !== 0 ? (this.levels[+(dz > 0)] * scale - oz) / ray[5] : Infinity;
      const end = Math.min(length, range, toLevel);
      const start = isBundled ? this.bundles.startOf(ray[3], ray[4], ray[5], end) : 0;
      if (kind && end > start) this.clearAlongRay(start, end, kind === 'silent');
      if (shadows && length < range) this.shadeBehind(length, range);
    }
  }

  private enter(x: number, y: number, z: number): Leaf {
    const { entered } = this;
    if (entered && entered.key[0] === x && entered.key[1] === y && entered.key[2] === z) return entered;
    const leaf = (this.entered = this.tree.leaf(x, y, z));
    leaf.wake();
    if (leaf.markEpoch !== this.epoch) {
      leaf.mark.fill(0);
      leaf.markEpoch = this.epoch;
    }
    leaf.lastScan = this.scans;
    return leaf;
  }

  private hit(x: number, y: number, z: number): void {
    const i = Math.floor(x);
    const j = Math.floor(y);
    const k = Math.floor(z);
    const leaf = this.enter(i >> 4, j >> 4, k >> 4);
    const cell = cellIndex(i, j, k);
    const before = leaf.logOdds[cell];
    const echo = leaf.echo[cell];
    if (this.options.keepPartlyFilled) {
      const isKept = before >= EVEN && !(this.slip[leaf.submap[cell]] > STALE_SLIP);
      const widened = withEcho(isKept ? echo : 0, x - i, y - j, z - k);
      leaf.writableEcho()[cell] = withFacingSide(widened, x - this.ray[0], y - this.ray[1], z - this.ray[2]);
      if (leaf.echo[cell] !== echo) leaf.surfaceRevision++;
    }
    if (leaf.mark[cell] === this.mark) return;
    leaf.mark[cell] = this.mark;
    const { resolution } = this.tree;
    const { history } = this.options;
    if (history) {
      const [dx, dy, dz] = [x - this.ray[0], y - this.ray[1], z - this.ray[2]];
      const length = norm(dx, dy, dz);
      history.echoed(leaf, cell, dx / length, dy / length, dz / length, before >= EVEN);
    }
    if (before !== UNKNOWN && before < EVEN) this.surprises.push(x * resolution, y * resolution, z * resolution);
    const inherited = leaf.submap[cell] !== this.submap;
    // Neither an older submap's misses, nor misses that never tested this spot, may lower a fresh hit.
    const untested = this.options.keepPartlyFilled && echo === 0;
    const base = before === UNKNOWN || inherited || untested ? Math.max(before, EVEN) : before;
    leaf.logOdds[cell] = Math.min(base + HIT, SUREST_OCCUPIED);
    leaf.submap[cell] = this.submap;
    if (inherited || before < EVEN) leaf.surfaceRevision++;
  }

  /** Unless the cell is occupied, it is in shadow until a later scan crosses it, however free it was taken to be. */
  private shade(i: number, j: number, k: number): void {
    const leaf = this.enter(i >> 4, j >> 4, k >> 4);
    const cell = cellIndex(i, j, k);
    leaf.mark[cell] = this.mark;
    if (leaf.logOdds[cell] >= EVEN) return;
    if (leaf.echo[cell] !== 0) leaf.echo[cell] = 0;
    leaf.logOdds[cell] = UNKNOWN;
    leaf.writableShadow()[cell] = Math.max(leaf.shadow[cell], SHADOWED);
    leaf.submap[cell] = this.submap;
    leaf.shadowRevision++;
  }

  /**
   * Walks every cell that the ray enters from `start` to `end`, but not the last (Amanatides and Woo). Which axis steps next is
   * too random for a processor to predict, so it is chosen by integer masks and not by branches. A silent ray ends
   * at a surface, and leaves no cell so surely free that one echo would not fill it.
   */
  private clearAlongRay(start: number, end: number, isSilent: boolean): void {
    const { ray, mark, submap, walk, firstKept } = this;
    const surest = isSilent ? EVEN + MISS : SUREST_FREE;
    let steps = 0;
    for (let axis = 0; axis < 3; axis++) {
      const from = ray[axis] + ray[axis + 3] * start;
      const cell = Math.floor(from);
      const count = Math.abs(Math.floor(ray[axis] + ray[axis + 3] * end) - cell);
      const span = WHOLE_RAY / Math.abs(ray[axis + 3] * (end - start));
      walk[axis] = cell;
      walk[axis + 3] = ray[axis + 3] < 0 ? -1 : 1;
      walk[axis + 6] = count === 0 ? 2 * WHOLE_RAY : (ray[axis + 3] < 0 ? from - cell : cell + 1 - from) * span;
      walk[axis + 9] = Math.min(span + 0.5, 2 * WHOLE_RAY);
      steps += count;
    }
    const stepX = walk[3];
    const stepY = walk[4] << 4;
    const stepZ = walk[5] << 8;
    const placeY = walk[4] << 8;
    const placeZ = walk[5] << 16;
    const spanX = walk[9];
    const spanY = walk[10];
    const spanZ = walk[11];
    let nextX = walk[6];
    let nextY = walk[7];
    let nextZ = walk[8];
    for (let left = steps | 0; left > 0;) {
      const leaf = this.enter(walk[0] >> 4, walk[1] >> 4, walk[2] >> 4);
      const { mark: marks, logOdds, echo, submap: submaps } = leaf;
      let cell = cellIndex(walk[0], walk[1], walk[2]);
      // A byte an axis, from 16 to 31 while within the leaf.
      let place = WITHIN | (walk[0] & 15) | ((walk[1] & 15) << 8) | ((walk[2] & 15) << 16);
      for (; left > 0 && (place & WITHIN) === WITHIN; left--) {
        if (logOdds[cell] >= EVEN && submaps[cell] < firstKept) forgetHit(leaf, cell);
        const before = logOdds[cell];
        if (before >= EVEN && isSilent) {
          if (this.endsSilentRay(leaf, cell)) return;
        } else if (marks[cell] !== mark) {
          if (before >= EVEN || echo[cell] !== 0) this.missEcho(leaf, cell, surest);
          else {
            marks[cell] = mark;
            submaps[cell] = submap;
            logOdds[cell] =
              before === UNKNOWN ? EVEN + MISS : before < surest ? before : Math.max(before + MISS, surest);
            if (before === UNKNOWN && leaf.shadow[cell] >= SHADOWED) leaf.shadowRevision++;
          }
        }
        const onX = ((nextX - nextY) & (nextX - nextZ)) >> 31;
        const onY = ~onX & ((nextY - nextZ) >> 31);
        const onZ = ~(onX | onY);
        nextX = (nextX + (spanX & onX)) | 0;
        nextY = (nextY + (spanY & onY)) | 0;
        nextZ = (nextZ + (spanZ & onZ)) | 0;
        cell = (cell + ((stepX & onX) | (stepY & onY) | (stepZ & onZ))) | 0;
        place = (place + ((stepX & onX) | (placeY & onY) | (placeZ & onZ))) | 0;
      }
      for (let axis = 0; axis < 3; axis++) walk[axis] = (walk[axis] & ~15) + ((place >> (8 * axis)) & 255) - 16;
    }
  }

  private missAll(leaf: Leaf, cells: Uint16Array, count: number): void {
    const { mark, submap } = this;
    const { mark: marks, logOdds, submap: submaps, shadow } = leaf;
    for (let i = 0; i < count; i++) {
      const cell = cells[i];
      const before = logOdds[cell];
      if (marks[cell] === mark) continue;
      if (before >= EVEN) {
        this.missEcho(leaf, cell);
        continue;
      }
      marks[cell] = mark;
      submaps[cell] = submap;
      logOdds[cell] = afterMiss[before];
      if (shadow[cell] >= SHADOWED && before === UNKNOWN) leaf.shadowRevision++;
    }
  }

  /**
   * Whether a silent ray may have ended in this occupied cell. It counts as a miss only if it cannot have glanced off,
   * and the cell has been silent for longer than dropouts explain. One echo by itself is no surface, and has neither excuse.
   */
  private endsSilentRay(leaf: Leaf, cell: number): boolean {
    const { ray } = this;
    const history = this.options.history!;
    const [i, j, k] = [
      16 * leaf.key[0] + (cell & 15),
      16 * leaf.key[1] + ((cell >> 4) & 15),
      16 * leaf.key[2] + (cell >> 8),
    ];
    const echo = leaf.echo[cell];
    if (leaf.mark[cell] !== this.mark && (echo === 0 || this.passesEcho(leaf, cell))) {
      const isStray = !history.hasRepeated(leaf, cell) && this.isAlone(i, j, k);
      if (isStray || history.wasHeardAlong(leaf, cell, ray[3], ray[4], ray[5])) {
        leaf.mark[cell] = this.mark;
        if (history.fellSilent(leaf, cell) || isStray) this.missEcho(leaf, cell, EVEN + MISS);
      }
    }
    return leaf.logOdds[cell] >= EVEN && (echo === 0 || meetsEcho(echo, ray[0] - i, ray[1] - j, ray[3], ray[4]));
  }

  /** Whether no cell beside this one is occupied, so that it is no part of a wall. */
  private isAlone(i: number, j: number, k: number): boolean {
    for (let y = j - 1; y <= j + 1; y++)
      for (let x = i - 1; x <= i + 1; x++)
        if ((x !== i || y !== j) && this.tree.logOddsAt(x, y, k) >= EVEN) return false;
    return true;
  }

  /** A miss on a cell that has echoed. It lowers the cell no further than `surest`. */
  private missEcho(leaf: Leaf, cell: number, surest: number = SUREST_FREE): void {
    if (leaf.echo[cell] !== 0 && !this.passesEcho(leaf, cell)) return;
    leaf.mark[cell] = this.mark;
    const before = leaf.logOdds[cell];
    const inherited = leaf.submap[cell] !== this.submap;
    // However sure an older submap was, three fresh misses clear its ghost.
    const after = Math.max((inherited ? Math.min(before, EVEN + HIT) : before) + MISS, Math.min(before, surest));
    leaf.logOdds[cell] = after;
    if (after >= EVEN) return;
    if (before >= EVEN) leaf.surfaceRevision++;
    if (inherited && leaf.echo[cell] !== 0) leaf.echo[cell] = 0;
    leaf.submap[cell] = this.submap;
  }

  private passesEcho({ key, echo, submap, logOdds }: Leaf, cell: number): boolean {
    const ray = this.ray;
    const spot = echo[cell];
    const x = key[0] * 16 + (cell & 15) + echoMiddle(spot, 0) - ray[0];
    const y = key[1] * 16 + ((cell >> 4) & 15) + echoMiddle(spot, 1) - ray[1];
    const z = key[2] * 16 + (cell >> 8) + echoMiddle(spot, 2) - ray[2];
    const along = x * ray[3] + y * ray[4] + z * ray[5];
    const isHeld = submap[cell] >= this.firstHeld || along < this.heldWithin;
    if (logOdds[cell] >= EVEN && isHeld && ray[6] - along > SAME_SURFACE) return false;
    return x * x + y * y + z * z - along * along < ECHO_RADIUS * ECHO_RADIUS;
  }

  private shadeBehind(length: number, range: number): void {
    const ray = this.ray;
    for (let depth = 1; depth <= SHADOW_DEPTH && length + depth < range; depth++) {
      const i = Math.floor(ray[0] + ray[3] * (length + depth));
      const j = Math.floor(ray[1] + ray[4] * (length + depth));
      const k = Math.floor(ray[2] + ray[5] * (length + depth));
      const leaf = this.enter(i >> 4, j >> 4, k >> 4);
      const cell = cellIndex(i, j, k);
      if (leaf.logOdds[cell] >= EVEN && depth <= this.slip[leaf.submap[cell]]) {
        // No ray can reach a ghost that drift has put behind the true surface. It becomes unknown space, in shadow.
        leaf.logOdds[cell] = UNKNOWN;
        leaf.writableEcho()[cell] = 0;
        leaf.surfaceRevision++;
      }
      if (leaf.logOdds[cell] !== UNKNOWN) continue;
      const before = leaf.shadow[cell];
      if (before === SUREST_OCCUPIED - EVEN && leaf.submap[cell] === this.submap) continue;
      leaf.writableShadow()[cell] = Math.min(before + shadowGain[depth], SUREST_OCCUPIED - EVEN);
      if (leaf.shadow[cell] >= SHADOWED && (before < SHADOWED || leaf.submap[cell] !== this.submap))
        leaf.shadowRevision++;
      leaf.submap[cell] = this.submap;
    }
  }
}

function forgetHit(leaf: Leaf, cell: number): void {
  leaf.logOdds[cell] = UNKNOWN;
  if (leaf.echo[cell] !== 0) leaf.echo[cell] = 0;
  leaf.surfaceRevision++;
}

/** Parts `ends`, in metres, into those within `range` of `origin`, in cells, and the rest. */
function partByRange(ends: ArrayLike<number>, [x, y, z]: Vec3, scale: number, range: number): Float64Array[] {
  const parted = new Float64Array(ends.length);
  let [near, far] = [0, ends.length];
  for (let at = 0; at < ends.length; at += 3) {
    const isNear = norm(ends[at] * scale - x, ends[at + 1] * scale - y, ends[at + 2] * scale - z) < range;
    const to = isNear ? (near += 3) - 3 : (far -= 3);
    for (let axis = 0; axis < 3; axis++) parted[to + axis] = ends[at + axis];
  }
  return [parted.subarray(0, near), parted.subarray(far)];
}
