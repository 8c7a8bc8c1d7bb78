import { norm, RADIANS_PER_DEGREE, type Vec3 } from '../geometry/vector.ts';
import { facesOf } from '../traffic/faces.ts';
import type { Outline } from '../traffic/sweep.ts';
import { cellIndex, EVEN, MISS, UNKNOWN, type VoxelBlockMap } from './voxel-block-map.ts';

/** A face whose direction is less sure than this says nothing of where it would run on. */
const MAX_TILT = 25 * RADIANS_PER_DEGREE;
/** Seconds for which an echo shows how far from square on the walls hereabouts can be heard. */
const HEARD_SECONDS = 30;
/** A face's last echo may fall this many gaps between beams short of where it could be heard. */
const SHORT_GAPS = 2;
/** A wall is taken to run on for this many of the tracker's periods. A head that sweeps to and fro needs two to return. */
const KEPT_PERIODS = 2;
/** What silent beams have freed is taken back for this many times the room that the vehicle needs to react. */
const TAKEN_BACK = 2;

/** A half-line from a face's last echo, along the unit vector (dx, dy). */
interface RunOn {
  t: number;
  x: number;
  y: number;
  dx: number;
  dy: number;
  /** Beams that meet it within this angle of square on would have echoed, rad. */
  heard: number;
}

/**
 * A smooth wall seems to end where beams begin to glance off it. So a face that falls silent as far from square on as any
 * has lately been heard is taken to run straight on. Silent beams clear nothing past that line until squarer ones cross it.
 */
export class RunOnWalls {
  private readonly tree: VoxelBlockMap;
  private readonly settings: { noise: number; period: number; spacing: number };
  private runOns: RunOn[] = [];
  /** Angles from square on at which faces have echoed: oldest first, and each wider than all that follow. */
  private heard: { t: number; angle: number }[] = [];

  /** `noise` is one sigma of an echo's place, m, `period` the seconds between sweeps, and `spacing` the gap between beams, rad. */
  constructor(tree: VoxelBlockMap, settings: RunOnWalls['settings']) {
    this.tree = tree;
    this.settings = settings;
  }

  /** Takes note of outlines that stand still. The vehicle needs `near` metres to react. */
  add(t: number, outlines: readonly Outline[], near: number): void {
    const { noise, period, spacing } = this.settings;
    this.runOns = this.runOns.filter((runOn) => t < runOn.t + KEPT_PERIODS * period);
    const ends = outlines.flatMap(({ echoes, fallsSilent }) => {
      const faces = facesOf(echoes, noise);
      return [0, echoes.length - 1].flatMap((at, end) => {
        const [echo, [face]] = [echoes[at], faces[at]];
        return face.tilt < MAX_TILT ? [{ echo, face, isOpen: fallsSilent[end], way: face.wayBeyond(end) }] : [];
      });
    });
    for (const { echo, face } of ends) this.hear(t, face.offSquare(echo.beam.bearing) - face.tilt);
    for (const { echo, face, isOpen, way } of ends) {
      const { x, y, beam } = echo;
      const [[dx, dy], heard] = [way, this.heard[0].angle];
      const isOutward = dx * Math.cos(beam.bearing) + dy * Math.sin(beam.bearing) > 0;
      if (!isOpen || !isOutward || face.offSquare(beam.bearing) + face.tilt + SHORT_GAPS * spacing < heard) continue;
      this.runOns.push({ t, x, y, dx, dy, heard });
      this.takeBack([x, y, beam.z], way, face.square, near);
    }
  }

  /** Parts the ends of rays from `origin` into the `whole`, and those that are `cut` short. Rays under `range` echoed. */
  cut([x, y, z]: Vec3, ends: ArrayLike<number>, range: number): Record<'whole' | 'cut', ArrayLike<number>> {
    if (this.runOns.length === 0) return { whole: ends, cut: [] };
    const [whole, cut]: number[][] = [[], []];
    for (let at = 0; at < ends.length; at += 3) {
      const [dx, dy, dz] = [ends[at] - x, ends[at + 1] - y, ends[at + 2] - z];
      const share = norm(dx, dy, dz) < range ? 1 : this.clearShare(x, y, dx, dy);
      if (share < 1) cut.push(x + share * dx, y + share * dy, z + share * dz);
      else whole.push(ends[at], ends[at + 1], ends[at + 2]);
    }
    return { whole, cut };
  }

  /** The share of the ray from (x, y) to (x + dx, y + dy) that comes before any wall that it may have glanced off. */
  private clearShare(x: number, y: number, dx: number, dy: number): number {
    let least = 1;
    for (const wall of this.runOns) {
      const across = dx * wall.dy - dy * wall.dx;
      const share = ((wall.x - x) * wall.dy - (wall.y - y) * wall.dx) / across;
      const along = ((wall.x - x) * dy - (wall.y - y) * dx) / across;
      if (share > 0 && share < least && along >= 0 && Math.abs(across) < norm(dx, dy, 0) * Math.cos(wall.heard))
        least = share;
    }
    return least;
  }

  private hear(t: number, angle: number): void {
    this.heard = this.heard.filter((old) => old.angle > angle && t < old.t + HEARD_SECONDS);
    this.heard.push({ t, angle: Math.max(0, angle) });
  }

  /** Makes the cells just behind the line unknown again, if no more than silence has freed them. */
  private takeBack([x, y, z]: Vec3, [dx, dy]: number[], square: number, near: number): void {
    const { tree } = this;
    const size = tree.resolution;
    const [low, high] = [Math.floor((z - near) / size), Math.floor((z + near) / size)];
    for (let run = 0; run < TAKEN_BACK * near; run += size / 2) {
      const i = Math.floor((x + run * dx) / size + Math.cos(square));
      const j = Math.floor((y + run * dy) / size + Math.sin(square));
      for (let k = low; k <= high; k++) {
        if (tree.logOddsAt(i, j, k) !== EVEN + MISS) continue;
        const leaf = tree.leaf(i >> 4, j >> 4, k >> 4);
        leaf.logOdds[cellIndex(i, j, k)] = UNKNOWN;
        leaf.shadowRevision++;
      }
    }
  }
}
