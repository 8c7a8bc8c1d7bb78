import { backgroundsOf, smoothed } from './background.ts';

/**
 * Metres. Nothing can be placed within `BLANK`. Beyond the end of its pulse, the transducer rings in water for about
 * `RING_DOWN`, and at the highest gain it is loud for under `LONGEST_RING`.
 */
const [BLANK, RING_DOWN, LONGEST_RING] = [0.2, 0.25, 0.5];
/** A median over this many pulses keeps the echo of a point, which is a pulse deep, and drops anything briefer. */
const CELL_PULSES = 1.5;
/** The transducer draws out even the shortest pulse to about this, m. */
const LEAST_CELL = 0.025;
/**
 * Sigmas above the background. Of 200 cells of Rayleigh speckle, one passes `FAINT` in about 1% of profiles, and `ECHO`
 * in 0.03%. Log compression shortens that tail.
 */
const [FAINT, ECHO] = [5, 6];
/** Samples that lead up to an echo belong to it while they are this many sigmas high, as one in 40 is by chance. */
const RISING = 2;
/** The sonar reports quiet water as 0, which hides its speckle. So sigma is at least this share of the scale. */
const LEAST_SIGMA = 1 / 60;
/** Shares of the scale. To rise by `LOUD` is an echo, and by `SWELL` a doubt, however slowly it comes. */
const [SWELL, LOUD] = [1 / 4, 1 / 2];
/** Where speckle may reach this share of the scale, it would hide too many echoes. */
const MASKED = 2 / 3;
/** The scale is the profile's peak, which is its ringing. One that is weaker than this has too few steps to judge by. */
const LEAST_SCALE = 64;
/** A slanting wall enters the edge of a beam before its middle: a faint rise beyond this share of its range is its foot. */
const FOOT = 0.8;

/** Why a beam cannot be told: the sonar hears too little, the background is too loud, or a rise is too faint to be sure of. */
export type Unreadable = 'deaf' | 'loud' | 'faint';

/** `range` is in metres: to the echo, or to where the doubt begins. */
export type Detection =
  { kind: 'echo' | 'open'; range: number } | { kind: 'unknown'; range: number; doubt: Unreadable };

/** The depth of the pulse that Ping Viewer and the live link choose for a range, m. */
export function usualPulse(range: number): number {
  return 0.004 * range;
}

/**
 * Finds the first echo in a profile whose samples are `spacing` metres apart, from a pulse `pulse` metres deep, at a `gain`
 * of 0, 1 or 2. The first counts, not the strongest, since a weak near obstacle matters more than a wall behind it.
 */
export function detectEcho(
  profile: Uint8Array,
  spacing: number,
  pulse: number = usualPulse(spacing * profile.length),
  gain: number = 1,
): Detection {
  const width = Math.max(3, Math.floor(Math.max(CELL_PULSES * pulse, LEAST_CELL) / spacing)) | 1;
  const ringEnd = LONGEST_RING + pulse;
  if (!(spacing * (profile.length - 2 * width) > ringEnd)) return { kind: 'unknown', range: Infinity, doubt: 'deaf' };
  const samples = smoothed(profile, width);
  const cells = new Uint8Array(Math.floor(samples.length / width)).map((_, i) => samples[i * width + (width >> 1)]);
  const backgrounds = backgroundsOf(cells, width * spacing, [RING_DOWN + pulse, ringEnd]);
  const scale = samples.reduce((peak, sample) => Math.max(peak, sample), LEAST_SCALE);
  // Each step of gain doubles the speckle, which near the sonar may break the floor of 0 with no warning.
  const hiddenSigma = LEAST_SIGMA * scale * 2 ** Math.min(gain, 2);
  let [faint, swell, ring, hasQuietened] = [Infinity, Infinity, 0, false];
  for (let i = width; i < samples.length; i++) {
    const background = backgrounds[Math.min(cells.length - 1, Math.floor(i / width))];
    const { level, quietest, isNear } = background;
    const [range, sample, sigma] = [i * spacing, samples[i], Math.max(background.sigma, LEAST_SIGMA * scale)];
    const rise = Math.min((sample - level) / sigma, isNear ? sample / hiddenSigma : Infinity);
    if (rise > ECHO || sample > quietest + LOUD * scale) {
      if (faint < FOOT * range) break;
      return { kind: 'echo', range: Math.max(BLANK, Math.min(faint, onsetOf(samples, i, spacing, level, sigma))) };
    }
    hasQuietened ||= sample < LOUD * scale;
    // Something may be near enough to merge with the ringing.
    if (range > ringEnd && !hasQuietened) return { kind: 'unknown', range: BLANK, doubt: 'loud' };
    if (range > ringEnd + width * spacing && level + FAINT * sigma > MASKED * scale)
      return { kind: 'unknown', range: Math.min(faint, range), doubt: 'loud' };
    if (range > BLANK && rise > FAINT) faint = Math.min(faint, range);
    if (Math.min(level, sample) > quietest + SWELL * scale) swell = Math.min(swell, range);
  }
  if (Math.min(faint, swell) < Infinity) return { kind: 'unknown', range: Math.min(faint, swell), doubt: 'faint' };
  // Silence shows open water only if the sonar has heard its own ringing.
  for (let i = 0; i * spacing < RING_DOWN; i++) ring = Math.max(ring, samples[i]);
  return ring < LEAST_SCALE ? { kind: 'unknown', range: Infinity, doubt: 'deaf' } : { kind: 'open', range: Infinity };
}

/** The range at which an echo that was sure by sample `at` began to rise, which is where its surface is. */
function onsetOf(samples: Uint8Array, at: number, spacing: number, level: number, sigma: number): number {
  let foot = at;
  while (foot > FOOT * at && samples[foot - 1] > level + RISING * sigma) foot--;
  let onset = foot;
  while ((foot - onset + 1) * spacing <= LEAST_CELL && samples[onset - 1] > level) onset--;
  return onset * spacing;
}
