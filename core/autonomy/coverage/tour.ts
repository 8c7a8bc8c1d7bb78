/** Of a tour's cost, the weight of the mean wait for each stop. Between tours of one length, near stops then come first. */
const WAITING_WEIGHT = 0.3;
const MAX_PASSES = 4;

/**
 * A short order in which to visit every stop, with no way back: nearest neighbour, and then moves of one to three stops
 * (Or-opt). `first` has the cost of beginning with each, and `between` that from one to another.
 */
export function shortTour(first: readonly number[], between: readonly number[][]): number[] {
  const costOf = (order: number[]): number => {
    let [gone, waited] = [0, 0];
    order.forEach((stop, i) => (waited += gone += i === 0 ? first[stop] : between[order[i - 1]][stop]));
    return gone + (WAITING_WEIGHT * waited) / order.length;
  };
  let tour: number[] = [];
  for (const left = new Set(first.keys()); left.size > 0; left.delete(tour.at(-1)!)) {
    const costs = tour.length > 0 ? between[tour.at(-1)!] : first;
    tour.push([...left].reduce((best, stop) => (costs[stop] < costs[best] ? stop : best)));
  }
  for (let pass = 0, least = costOf(tour), before = Infinity; pass < MAX_PASSES && least < before; pass++) {
    before = least;
    for (const count of [1, 2, 3])
      for (let from = 0; from + count <= tour.length; from++)
        for (let to = 0; to <= tour.length - count; to++) {
          const moved = tour.toSpliced(from, count).toSpliced(to, 0, ...tour.slice(from, from + count));
          const cost = costOf(moved);
          if (cost < least - 1e-9) [tour, least] = [moved, cost];
        }
  }
  return tour;
}
