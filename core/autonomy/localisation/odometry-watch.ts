import type { Matrix } from 'ml-matrix';
import { IDENTITY } from '../geometry/transform.ts';
import { EchoCloud } from './echo-cloud.ts';
import { isConvincing, match, metresOff } from './match.ts';
import { sample, type Echo, type Grain } from './surfaces.ts';

const MATCHED_ECHOES = 120;
/** The echoes that agree must lie in this many eighths of the circle. A craft alongside fills fewer. */
const LEAST_OCTANTS = 3;
/** A true profile gives a chi-square above this once in 300 checks. It is wrong if that many of so many do. */
const [UNLIKELY, MAX_UNLIKELY, CHECKS] = [14, 3, 12];

/**
 * Compares the odometry with the scans, a sweep at a time. Submaps cannot show that it is far worse than its profile, since
 * it then smears them, and they match nothing.
 */
export class OdometryWatch {
  private last: EchoCloud | undefined;
  /** For each of the last few checks that showed anything, by how many metres it was unlikely, or else 0. */
  private recent: number[] = [];

  /**
   * `echoes` are in the odometry frame, whose drift since the last call is `covariance`. Returns how far they put the
   * vehicle from its odometry, m, if that keeps being more than the profile allows.
   */
  check(echoes: Echo[], covariance: Matrix, grain: Grain): number | undefined {
    const { last } = this;
    const few = sample(echoes, MATCHED_ECHOES);
    const found =
      last && few.length > 0 ? match(few, last, IDENTITY, covariance, grain, { isGuessLoose: true }) : undefined;
    const octants = new Set(few.map(({ view }) => Math.floor(Math.atan2(view[1], view[0]) / (Math.PI / 4))));
    this.last = new EchoCloud(grain);
    this.last.add(echoes);
    if (!found || !isConvincing(found) || octants.size < LEAST_OCTANTS) return undefined;
    this.recent = [found.surprise > UNLIKELY ? metresOff(found) : 0, ...this.recent].slice(0, CHECKS);
    return this.recent.filter(Boolean).length >= MAX_UNLIKELY ? Math.max(...this.recent) : undefined;
  }
}
