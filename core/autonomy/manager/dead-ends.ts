import { distance, type Vec3 } from '../geometry/vector.ts';

/** The places where no route was found to one destination, and how often the vehicle has come back to fail at each. */
export class DeadEnds {
  private readonly places: { place: Vec3; visits: number; hasLeft: boolean }[] = [];
  private readonly radius: number;

  /** Failures within `radius` metres are at one place, which the vehicle has left once it is twice as far away. */
  constructor(radius: number) {
    this.radius = radius;
  }

  passThrough(here: Vec3): void {
    for (const each of this.places) each.hasLeft ||= distance(each.place, here) > 2 * this.radius;
  }

  /** Returns the number of this visit to the place. */
  failAt(here: Vec3): number {
    const known = this.places.find(({ place }) => distance(place, here) < this.radius);
    if (!known) this.places.push({ place: here, visits: 1, hasLeft: false });
    else if (known.hasLeft) [known.visits, known.hasLeft] = [known.visits + 1, false];
    return known?.visits ?? 1;
  }
}
