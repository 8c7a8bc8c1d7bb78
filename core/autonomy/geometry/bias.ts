import type { Covariance } from './covariance.ts';
import { Drift, type Bias } from './drift.ts';
import { wrapAngle, type Vec3 } from './vector.ts';

/** A bias, and the place in the odometry frame from which it has had its effect. */
export interface AnchoredBias extends Bias {
  anchor: Vec3;
}

/** Adds to `total` what a bias makes of the position (x, y): a stretch and a turn about its anchor. */
export function addBiasAt(
  x: number,
  y: number,
  { scale, heading, anchor }: AnchoredBias,
  total: Covariance,
): Covariance {
  const [dx, dy] = [x - anchor[0], y - anchor[1]];
  const [along, across] = [scale * scale, heading * heading];
  total.xx += along * dx * dx + across * dy * dy;
  total.xy += (along - across) * dx * dy;
  total.yy += along * dy * dy + across * dx * dx;
  return total;
}

/** A drift with a part that does not add up step by step, and so is worked out for each point that is asked about. */
class BiasedDrift extends Drift {
  private readonly addBias: (x: number, y: number, total: Covariance) => Covariance;

  constructor(drift: Drift, addBias: BiasedDrift['addBias']) {
    super();
    this.copy(drift);
    this.addBias = addBias;
  }

  override addAt(x: number, y: number, total: Covariance): Covariance {
    return this.addBias(x, y, super.addAt(x, y, total));
  }
}

/** The error in the world. */
export function withBias(drift: Drift, bias: AnchoredBias | undefined): Drift {
  return bias ? new BiasedDrift(drift, (x, y, total) => addBiasAt(x, y, bias, total)) : drift;
}

/** Since a submap: the furthest that the vehicle has been from `here`, m, and that its heading has been from `yaw`, rad. */
export interface WaySince {
  here: Vec3;
  behind: number;
  yaw: number;
  turned: number;
  /** See `HeadingRecord.turnedWaySince`. */
  turnedWay: number;
}

/** Of the way on: the metres that count at most, and the yaw at the place that is asked about, if that is known. */
export interface WayAhead {
  metres: number;
  yaw?: number;
}

/**
 * The error relative to a submap. It is taken to be as large in every level direction, so that an older submap is never
 * the less uncertain. `ahead` is read afresh for each place.
 *
 * A compass's error turns the scans with the track, so only its change with heading counts. After a turn of d rad that is
 * at most d times the bias, and is taken to be all of it from one radian on. It counts for each metre gone on the new heading.
 * A point that lies off the vehicle's axis is reached by turning through twice its bearing.
 */
export function withRelativeBias(
  drift: Drift,
  bias: Bias,
  { here, behind, yaw, turned, turnedWay }: WaySince,
  ahead: WayAhead,
): Drift {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return new BiasedDrift(drift, (x, y, total) => {
    const [dx, dy] = [x - here[0], y - here[1]];
    const [away, aside] = [Math.sqrt(dx * dx + dy * dy), Math.abs(dy * cos - dx * sin)];
    const toTurn = Math.max(Math.abs(wrapAngle((ahead.yaw ?? yaw) - yaw)), (2 * aside) / (away || 1));
    const onward = Math.min(ahead.metres, away);
    const turnedMetres = turnedWay + Math.min(1, turned + toTurn) * onward;
    const variance = Math.max(bias.scale * (behind + onward), bias.heading * turnedMetres) ** 2;
    total.xx += variance;
    total.yy += variance;
    return total;
  });
}
