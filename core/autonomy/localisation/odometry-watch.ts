import type { Matrix } from 'ml-matrix';
import { IDENTITY } from '../geometry/transform.ts';
import { EchoCloud } from './echo-cloud.ts';
import { disagreementOf, match } from './match.ts';
import { sample, type Echo, type Grain } from './surfaces.ts';

const MATCHED_ECHOES = 120;
/** The echoes that agree must lie in this many eighths of the circle. A craft alongside fills fewer. */
const LEAST_OCTANTS = 3;

/**
 * Compares the odometry with the scans, a sweep at a time. Submaps cannot show that it is far worse than its profile, since
 * it then smears them, and they match nothing.
 */
export class OdometryWatch {
  private last: EchoCloud | undefined;
  private hasDisagreed = false;

  /**
   * `echoes` are in the odometry frame, whose drift since the last call is `covariance`. Returns how far they put the
   * vehicle from its odometry, m, if that is beyond the profile for the second time in a row.
   */
  check(echoes: Echo[], covariance: Matrix, grain: Grain): number | undefined {
    const { last, hasDisagreed } = this;
    const few = sample(echoes, MATCHED_ECHOES);
    const found = last && few.length > 0 ? match(few, last, IDENTITY, covariance, grain, { isWary: true }) : undefined;
    const octants = new Set(few.map(({ view }) => Math.floor(Math.atan2(view[1], view[0]) / (Math.PI / 4))));
    const metres = found && octants.size >= LEAST_OCTANTS ? disagreementOf(found) : undefined;
    this.last = new EchoCloud(grain);
    this.last.add(echoes);
    this.hasDisagreed = metres !== undefined;
    return hasDisagreed ? metres : undefined;
  }
}
