import type { Ball } from '../geometry/ball.ts';
import { distance, lerp, norm, toVec3, type Vec3 } from '../geometry/vector.ts';
import type { MotionState } from '../motion/model.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import { NO_MARGINS, type RiskCheck } from '../safety/risk-check.ts';
import { CLIMB_SIGMAS } from '../safety/shaft-sight.ts';

/** A goal's height is worth a detour if the vehicle is off it by this share of the goal's radius. */
const OFF_SHARE = 0.3;
/** A run is at most this share of the sensor's range. These shares of it are tried, in this many directions. */
const [RANGE_SHARE, RUN_SHARES, BEARINGS] = [0.9, [1, 0.7, 0.5], 12];
/** It is this many times as long as the beam's edge needs, since that is traced thinly. */
const SPARE_RUN = 1.2;
const MAX_RUNS = 12;

/** Whether the bare body, with `margin` metres to spare, fits all along a straight line, as far as is known. */
export function isLineClear(check: RiskCheck, from: Vec3, to: Vec3, stride: number, margin: number = 0): boolean {
  const pieces = Math.ceil(distance(from, to) / stride);
  for (let i = 1; i <= pieces; i++) {
    const spare = Math.min(margin, (i * stride) / 2);
    if (check.roomAt(...lerp(from, to, i / pieces), NO_MARGINS) < spare) return false;
  }
  return true;
}

/**
 * Takes a level scanner that hovers to a height that is too steeply above or below it for a slope. Its beam shows a shaft only
 * from afar, so it makes level runs, away from the goal and back, and `Climb` takes it as far as it has seen at the end of each.
 */
export class HeightChange {
  private readonly context: PlanningContext;
  private runs = 0;
  private hasSetOff = false;
  private end: Ball | undefined;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  get isUnderWay(): boolean {
    return this.end !== undefined;
  }

  /** The end of the run that a vehicle at `state` is to make. Undefined if the ordinary search will do. */
  stageFrom(state: MotionState, goal: Ball, check: RiskCheck, maxSlope: number): { end: Ball } | undefined {
    const here = toVec3(state);
    const { end } = this;
    const isThere =
      !end ||
      Math.abs(end.position[2] - state.z) > this.context.scale / 2 ||
      (state.speed === 0 && distance(here, end.position) < end.radius);
    if (isThere) this.end = this.nextEnd(here, state.yaw, goal, check, maxSlope);
    return this.end && { end: this.end };
  }

  /** Call this when the vehicle follows its plan. It is true once, as the first run begins. */
  setsOff(): boolean {
    const isFirst = this.isUnderWay && !this.hasSetOff;
    this.hasSetOff ||= isFirst;
    return isFirst;
  }

  giveUp(): void {
    [this.end, this.runs] = [undefined, MAX_RUNS];
  }

  private nextEnd(
    here: Vec3,
    yaw: number,
    { position, radius }: Ball,
    check: RiskCheck,
    maxSlope: number,
  ): Ball | undefined {
    const { task, scale, sightReach, sightMargin, berth } = this.context;
    const { sensor, trackingSigma } = task.vehicle;
    const over = position.with(2, here[2]) as Vec3;
    const [rise, run] = [Math.abs(position[2] - here[2]), norm(over[0] - here[0], over[1] - here[1], 0)];
    const isSteep = this.runs > 0 || rise > maxSlope * run;
    if (
      !isSteep ||
      rise < Math.max(scale, OFF_SHARE * radius) ||
      this.runs >= MAX_RUNS ||
      !isLineClear(check, over, position, scale)
    )
      return undefined;
    // Half of the rise is made at the far end.
    const shown = rise / 2 + task.vehicle.radius + CLIMB_SIGMAS * trackingSigma;
    const length = Math.min(RANGE_SHARE * sensor.range, (SPARE_RUN * shown) / Math.tan(sensor.verticalField / 2));
    const aways = RUN_SHARES.flatMap((share) =>
      Array.from({ length: BEARINGS }, (_, i): Vec3 => {
        const bearing = yaw + (2 * Math.PI * Math.ceil(i / 2) * (i % 2 ? 1 : -1)) / BEARINGS;
        return [here[0] + share * length * Math.cos(bearing), here[1] + share * length * Math.sin(bearing), here[2]];
      }),
    );
    const isOpen = (to: Vec3): boolean => isLineClear(check, here, to, scale, sightMargin + berth);
    const place = run > 2 * sightReach ? over : aways.find(isOpen);
    this.runs++;
    return place && { position: place, radius: sightReach };
  }
}
