import { norm, type Vec3 } from '../geometry/vector.ts';
import { echoMiddle, withEcho } from './echo.ts';
import { cellIndex, EVEN, HIT, MISS, SUREST_FREE, SUREST_OCCUPIED, UNKNOWN, type Leaf, type Octree } from './octree.ts';

/** An unobserved cell counts as solid once its occlusion evidence is worth one hit. */
export const SHADOWED = HIT;
const SHADOW_DECAY = 0.8;
/** In cells. Deeper, a scan's evidence is under a seventh of a hit. */
const SHADOW_DEPTH = 8;
const shadowGain = Uint8Array.from({ length: SHADOW_DEPTH + 1 }, (_, depth) => Math.round(HIT * SHADOW_DECAY ** depth));
/** In cells: how near an echo a ray must pass to count against it. */
const ECHO_RADIUS = 0.25;

export interface IntegratorOptions {
  /** Gather occlusion evidence behind hits. */
  shadows: boolean;
  /**
   * Count a miss against a cell only if the ray passes the spot that echoed. Without this, rays that graze a wall
   * through the empty part of its cells wear it away, as they do in OctoMap.
   */
  keepPartlyFilled: boolean;
}

/** Casts scans into an octree. Within a scan each cell changes once, and a hit wins over a miss. */
export class ScanIntegrator {
  /** New evidence belongs to this submap, and overrules that of older ones. */
  submap = 0;
  scans = 0;
  private readonly tree: Octree;
  private readonly options: IntegratorOptions;
  private mark = 0;
  private epoch = 0;
  /** The ray being cast, in cells: its origin, then its unit direction. */
  private readonly ray = new Float64Array(6);

  constructor(tree: Octree, options: IntegratorOptions) {
    this.tree = tree;
    this.options = options;
  }

  /** `ends` holds x, y, z in turn. A beam of `maxRange` or longer met nothing, and is cut there. */
  insert(origin: Vec3, ends: ArrayLike<number>, maxRange: number): void {
    this.mark = (this.scans % 255) + 1;
    this.epoch = Math.floor(this.scans++ / 255);
    const scale = 1 / this.tree.resolution;
    const range = maxRange * scale;
    const [ox, oy, oz] = origin.map((value) => value * scale);
    const ray = this.ray;
    ray.set([ox, oy, oz]);
    for (let i = 0; i < ends.length; i += 3) {
      const x = ends[i] * scale;
      const y = ends[i + 1] * scale;
      const z = ends[i + 2] * scale;
      if (norm(x - ox, y - oy, z - oz) < range) this.hit(x, y, z);
    }
    for (let i = 0; i < ends.length; i += 3) {
      const dx = ends[i] * scale - ox;
      const dy = ends[i + 1] * scale - oy;
      const dz = ends[i + 2] * scale - oz;
      const length = norm(dx, dy, dz);
      if (!(length > 0 && length < Infinity)) continue;
      ray[3] = dx / length;
      ray[4] = dy / length;
      ray[5] = dz / length;
      this.clearAlongRay(Math.min(length, range));
      if (this.options.shadows && length < range) this.shadeBehind(length, range);
    }
  }

  private enter(x: number, y: number, z: number): Leaf {
    const leaf = this.tree.leaf(x, y, z);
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
      leaf.writableEcho()[cell] = withEcho(before >= EVEN ? echo : 0, x - i, y - j, z - k);
      if (leaf.echo[cell] !== echo) leaf.surfaceRevision++;
    }
    if (leaf.mark[cell] === this.mark) return;
    leaf.mark[cell] = this.mark;
    const inherited = leaf.submap[cell] !== this.submap;
    // Neither an older submap's misses, nor misses that never tested this spot, may lower a fresh hit.
    const untested = this.options.keepPartlyFilled && echo === 0;
    const base = before === UNKNOWN || inherited || untested ? Math.max(before, EVEN) : before;
    leaf.logOdds[cell] = Math.min(base + HIT, SUREST_OCCUPIED);
    leaf.submap[cell] = this.submap;
    if (inherited || before < EVEN) leaf.surfaceRevision++;
  }

  /** Walks every cell that the ray enters within `length`, but not the last (Amanatides and Woo). */
  private clearAlongRay(length: number): void {
    const { ray, mark, submap } = this;
    let i = Math.floor(ray[0]) | 0;
    let j = Math.floor(ray[1]) | 0;
    let k = Math.floor(ray[2]) | 0;
    const stepI = ray[3] < 0 ? -1 : 1;
    const stepJ = ray[4] < 0 ? -1 : 1;
    const stepK = ray[5] < 0 ? -1 : 1;
    const spanX = 1 / Math.abs(ray[3]);
    const spanY = 1 / Math.abs(ray[4]);
    const spanZ = 1 / Math.abs(ray[5]);
    let nextX = ray[3] === 0 ? Infinity : (stepI < 0 ? ray[0] - i : i + 1 - ray[0]) * spanX;
    let nextY = ray[4] === 0 ? Infinity : (stepJ < 0 ? ray[1] - j : j + 1 - ray[1]) * spanY;
    let nextZ = ray[5] === 0 ? Infinity : (stepK < 0 ? ray[2] - k : k + 1 - ray[2]) * spanZ;
    for (;;) {
      const leaf = this.enter(i >> 4, j >> 4, k >> 4);
      const { mark: marks, logOdds, echo, submap: submaps } = leaf;
      let cell = cellIndex(i, j, k);
      let left = 0;
      while (left < 16) {
        const current = cell;
        if (nextX < nextY && nextX < nextZ) {
          if (nextX >= length) return;
          nextX += spanX;
          left = (i ^ (i += stepI)) >>> 0;
          cell += stepI;
        } else if (nextY < nextZ) {
          if (nextY >= length) return;
          nextY += spanY;
          left = (j ^ (j += stepJ)) >>> 0;
          cell += stepJ << 4;
        } else {
          if (nextZ >= length) return;
          nextZ += spanZ;
          left = (k ^ (k += stepK)) >>> 0;
          cell += stepK << 8;
        }
        if (marks[current] === mark) continue;
        const before = logOdds[current];
        if (before >= EVEN || echo[current] !== 0) {
          this.missEcho(leaf, current);
          continue;
        }
        marks[current] = mark;
        submaps[current] = submap;
        logOdds[current] = before === UNKNOWN ? EVEN + MISS : Math.max(before + MISS, SUREST_FREE);
        if (before === UNKNOWN && leaf.shadow[current] >= SHADOWED) leaf.shadowRevision++;
      }
    }
  }

  /** A miss on a cell that has echoed. */
  private missEcho(leaf: Leaf, cell: number): void {
    if (leaf.echo[cell] !== 0 && !this.passesEcho(leaf, cell)) return;
    leaf.mark[cell] = this.mark;
    const before = leaf.logOdds[cell];
    const inherited = leaf.submap[cell] !== this.submap;
    // However sure an older submap was, three fresh misses clear its ghost.
    const after = Math.max((inherited ? Math.min(before, EVEN + HIT) : before) + MISS, SUREST_FREE);
    leaf.logOdds[cell] = after;
    if (after >= EVEN) return;
    if (before >= EVEN) leaf.surfaceRevision++;
    if (inherited && leaf.echo[cell] !== 0) leaf.echo[cell] = 0;
    leaf.submap[cell] = this.submap;
  }

  private passesEcho({ key, echo }: Leaf, cell: number): boolean {
    const ray = this.ray;
    const spot = echo[cell];
    const x = key[0] * 16 + (cell & 15) + echoMiddle(spot, 0) - ray[0];
    const y = key[1] * 16 + ((cell >> 4) & 15) + echoMiddle(spot, 1) - ray[1];
    const z = key[2] * 16 + (cell >> 8) + echoMiddle(spot, 2) - ray[2];
    const along = x * ray[3] + y * ray[4] + z * ray[5];
    return x * x + y * y + z * z - along * along < ECHO_RADIUS * ECHO_RADIUS;
  }

  private shadeBehind(length: number, range: number): void {
    const ray = this.ray;
    let leaf: Leaf | undefined;
    for (let depth = 1; depth <= SHADOW_DEPTH && length + depth < range; depth++) {
      const i = Math.floor(ray[0] + ray[3] * (length + depth));
      const j = Math.floor(ray[1] + ray[4] * (length + depth));
      const k = Math.floor(ray[2] + ray[5] * (length + depth));
      if (!leaf || leaf.key[0] !== i >> 4 || leaf.key[1] !== j >> 4 || leaf.key[2] !== k >> 4)
        leaf = this.enter(i >> 4, j >> 4, k >> 4);
      const cell = cellIndex(i, j, k);
      if (leaf.logOdds[cell] !== UNKNOWN) continue;
      const before = leaf.shadow[cell];
      leaf.writableShadow()[cell] = Math.min(before + shadowGain[depth], SUREST_OCCUPIED - EVEN);
      if (leaf.shadow[cell] >= SHADOWED && (before < SHADOWED || leaf.submap[cell] !== this.submap))
        leaf.shadowRevision++;
      leaf.submap[cell] = this.submap;
    }
  }
}
