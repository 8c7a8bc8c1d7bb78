import { BlockTable } from '../geometry/block-table.ts';
import { distance, norm } from '../geometry/vector.ts';
import type { Echo, Grain, Surfaces, Surfel } from './surfaces.ts';
import { fitClutter, fitFace, fitPost } from './surfel-fit.ts';

/** A face is fitted to the echoes within the first of these many spacings that shows one. */
const FIT_SPACINGS = [2.5, 5];
/** Far echoes are sparse, so the last try on one level reaches this share of their range, up to that many spacings. */
const [FAR_SHARE, FAR_SPACINGS] = [0.15, 10];
/** A post lies within the first of one of these pairs of spacings, and nothing else within the second. */
const POST_SPACINGS = [
  [1.5, 2.5],
  [4, 7],
];
/**
 * A post has echoed in this many sweeps, from places that many spacings apart. Stray echoes from a grazed wall move with
 * the vehicle, and so do not repeat.
 */
const [POST_SWEEPS, POST_BASELINE] = [3, 2];

interface Spot extends Echo {
  /** Its bucket's places, and where in them its own is. */
  places: number[];
  at: number;
  /** Of its echoes, the nearer counting for more. */
  weight: number;
  /** The sweeps that it has echoed in, and the first and last of them. */
  sweeps: number;
  first: number;
  last: number;
  /** How far the way to it has changed, m. */
  baseline: number;
  surfel: Surfel | undefined;
  /** The surfel is fitted again after this sweep. */
  fitUntil: number;
}

/** The spots in one cube, with their x, y and z in turn, which are quicker to search. */
interface Bucket {
  spots: Spot[];
  places: number[];
}

/** A submap's echoes, merged where they coincide, and the surfaces that they show. */
export class EchoCloud implements Surfaces {
  readonly spots: Spot[] = [];
  private readonly grain: Grain;
  private readonly buckets = new BlockTable<Bucket>();
  private sweeps = 0;

  constructor(grain: Grain) {
    this.grain = grain;
  }

  /** Adds one sweep. */
  add(echoes: readonly Echo[]): void {
    const { noise, halfBeam, spacing, basin } = this.grain;
    const sweep = ++this.sweeps;
    for (const { x, y, z: height, view } of echoes) {
      const z = this.grain.isLevel ? 0 : height;
      const weight = 1 / (noise ** 2 + (halfBeam * norm(...view)) ** 2);
      const spot = this.closest(x, y, z, spacing);
      if (spot) {
        const share = weight / (spot.weight += weight);
        spot.baseline = Math.max(spot.baseline, distance(view, spot.view));
        spot.x += share * (x - spot.x);
        spot.y += share * (y - spot.y);
        spot.z += share * (z - spot.z);
        spot.places[spot.at] = spot.x;
        spot.places[spot.at + 1] = spot.y;
        spot.places[spot.at + 2] = spot.z;
        for (let axis = 0; axis < 3; axis++) spot.view[axis] += share * (view[axis] - spot.view[axis]);
        if (spot.last !== sweep) [spot.sweeps, spot.last] = [spot.sweeps + 1, sweep];
        continue;
      }
      const [i, j, k] = [Math.floor(x / basin), Math.floor(y / basin), Math.floor(z / basin)];
      const { spots, places } = this.buckets.get(i, j, k) ?? this.buckets.add(i, j, k, { spots: [], places: [] });
      const made: Spot = {
        places,
        at: places.push(x, y, z) - 3,
        x,
        y,
        z,
        view: [...view],
        weight,
        sweeps: 1,
        first: sweep,
        last: sweep,
        baseline: 0,
        surfel: undefined,
        fitUntil: 0,
      };
      spots.push(made);
      this.spots.push(made);
    }
  }

  /** No more will be added. */
  close(): void {
    for (const spot of this.spots) spot.fitUntil = 0;
  }

  nearest({ x, y, z: height, view }: Echo, reach: number): Surfel | undefined {
    const { spacing, isLevel } = this.grain;
    const z = isLevel ? 0 : height;
    // Most echoes have a spot close by, and a small search is much quicker.
    const spot = this.closest(x, y, z, Math.min(reach, spacing)) ?? (reach > spacing && this.closest(x, y, z, reach));
    const surfel = spot && this.surfelAt(spot);
    if (!surfel) return undefined;
    const { normal, view: seen } = surfel;
    const isFacing = normal
      ? normal[0] * view[0] + normal[1] * view[1] + normal[2] * view[2] < 0
      : seen[0] * view[0] + seen[1] * view[1] > 0;
    return isFacing ? surfel : undefined;
  }

  surfelAt(spot: Spot): Surfel | undefined {
    if (this.sweeps <= spot.fitUntil) return spot.surfel;
    spot.fitUntil = 2 * this.sweeps - spot.first;
    return (spot.surfel = this.fit(spot));
  }

  private fit(spot: Spot): Surfel | undefined {
    const { grain } = this;
    const reaches = FIT_SPACINGS.map((spacings) => spacings * grain.spacing);
    const far = Math.min(FAR_SHARE * norm(...spot.view), FAR_SPACINGS * grain.spacing);
    for (const reach of grain.isLevel && far > 1.2 * reaches[1] ? [...reaches, far] : reaches) {
      const face = fitFace(spot, this.within(spot, reach), reach, grain);
      if (face) return face;
    }
    if (!grain.isLevel) return undefined;
    for (const spacings of POST_SPACINGS) {
      const [near, around] = spacings.map((each) => this.within(spot, each * grain.spacing));
      if (near.length === around.length && this.haveRepeated(near)) return fitPost(spot, near, grain);
    }
    return this.haveRepeated([spot]) ? fitClutter(spot, this.within(spot, reaches[0]), grain) : undefined;
  }

  private haveRepeated(spots: Spot[]): boolean {
    const sweeps = Math.max(
      new Set(spots.flatMap(({ first, last }) => [first, last])).size,
      ...spots.map((spot) => spot.sweeps),
    );
    const baseline = Math.max(...spots.map((spot) => spot.baseline + distance(spot.view, spots[0].view)));
    return sweeps >= POST_SWEEPS && baseline >= POST_BASELINE * this.grain.spacing;
  }

  private closest(x: number, y: number, z: number, reach: number): Spot | undefined {
    const { basin, isLevel } = this.grain;
    const rise = isLevel ? 0 : reach;
    let found: Spot | undefined;
    let least = reach * reach;
    for (let k = Math.floor((z - rise) / basin); k * basin <= z + rise; k++)
      for (let j = Math.floor((y - reach) / basin); j * basin <= y + reach; j++)
        for (let i = Math.floor((x - reach) / basin); i * basin <= x + reach; i++) {
          const bucket = this.buckets.get(i, j, k);
          if (!bucket) continue;
          const { places } = bucket;
          for (let at = 0; at < places.length; at += 3) {
            const square = (places[at] - x) ** 2 + (places[at + 1] - y) ** 2 + (places[at + 2] - z) ** 2;
            if (square >= least) continue;
            least = square;
            found = bucket.spots[at / 3];
          }
        }
    return found;
  }

  private within({ x, y, z }: Echo, reach: number): Spot[] {
    const { basin, isLevel } = this.grain;
    const rise = isLevel ? 0 : reach;
    const found: Spot[] = [];
    for (let k = Math.floor((z - rise) / basin); k * basin <= z + rise; k++)
      for (let j = Math.floor((y - reach) / basin); j * basin <= y + reach; j++)
        for (let i = Math.floor((x - reach) / basin); i * basin <= x + reach; i++)
          for (const spot of this.buckets.get(i, j, k)?.spots ?? [])
            if ((spot.x - x) ** 2 + (spot.y - y) ** 2 + (spot.z - z) ** 2 <= reach * reach) found.push(spot);
    return found;
  }
}
