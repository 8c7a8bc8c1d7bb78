/** The Gaussian's density at a tail of p is at most p (this + sqrt(-2 ln 2p)). It is sqrt(2 / pi), rounded up. */
const DENSITY_AT_EVEN = 0.8;

/**
 * The chance of a first contact during one step, from the risks at its two ends. It is Rice's count of crossings into a
 * flat wall: the rise in risk, which is the mean's own approach, plus the rate at which tracking error of `bandwidth`
 * (rad/s) carries the body across. The density at the wall is at most risk x (z + 0.8), and z <= sqrt(-2 ln 2 risk).
 */
export function contactRisk(before: number, after: number, bandwidth: number, seconds: number): number {
  const risk = Math.max(before, after);
  if (risk === 0) return 0;
  const density = risk * (DENSITY_AT_EVEN + Math.sqrt(Math.max(0, -2 * Math.log(2 * risk))));
  return Math.max(0, after - before) + (density * bandwidth * seconds) / Math.sqrt(2 * Math.PI);
}
