/** The transducer rings for at least this far, m, and is never taken to ring for further than `LONGEST_RING`. */
const BLANK = 0.3;
const LONGEST_RING = 0.75;
/** An echo is at least this deep, m. Speckle is a sample or two. */
const ECHO_DEPTH = 0.06;
/** Of 255: the weakest echo, and the strongest threshold that a noisy profile may raise it to. */
const MIN_THRESHOLD = 60;
const MAX_THRESHOLD = 160;

/**
 * The range of the first echo in a profile whose samples are `spacing` metres apart, or Infinity. The first counts, not
 * the strongest, since a weak near obstacle matters more than a wall behind it.
 */
export function firstEcho(profile: Uint8Array, spacing: number): number {
  const sorted = profile.toSorted();
  const [quartile, median] = [sorted[sorted.length >> 2], sorted[sorted.length >> 1]];
  const threshold = Math.min(MAX_THRESHOLD, Math.max(MIN_THRESHOLD, median + 8 * (median - quartile)));
  const window = Math.max(3, Math.round(ECHO_DEPTH / spacing));
  const isLoud = (at: number): boolean =>
    profile.subarray(at, at + window).reduce((loud, sample) => loud + +(sample >= threshold), 0) >= 0.6 * window;
  let at = Math.floor(BLANK / spacing);
  // The ringing dies away. If it seems not to, something is close enough to merge with it.
  for (const ringing = at; isLoud(at); at++) if (at * spacing > LONGEST_RING) return ringing * spacing;
  for (; at < profile.length; at++) if (profile[at] >= threshold && isLoud(at)) return at * spacing;
  return Infinity;
}
