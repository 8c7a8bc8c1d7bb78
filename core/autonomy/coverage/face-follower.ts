import type { Navigation } from '../estimation/navigation.ts';
import { halfSizeOf } from '../geometry/hull.ts';
import type { Vec2 } from '../geometry/polygon.ts';
import { transform, untransform } from '../geometry/transform.ts';
import { clamp, RADIANS_PER_DEGREE, wrapAngle, type Vec3 } from '../geometry/vector.ts';
import type { CumulativeMap } from '../mapping/cumulative-map.ts';
import type { PlanningContext } from '../planning/planning-context.ts';
import type { Steering } from '../planning/steered.ts';
import { echoesAround, sightOf, type FacePoint } from './face.ts';
import type { GuideLine, Station } from './guide-line.ts';

/** Metres by which the face may lie off the line: the 2 that the operator is allowed, and the depth of a pile. */
export const LINE_ERROR = 2.6;
/** Of the stand-off, the softness by which the face is followed, and that by which it is faced. */
const [FOLLOWING, FACING] = [0.1, 0.4];
/** The line is moved onto the face that is found, over this many metres. So it keeps up with the drift of navigation. */
const SETTLING = 6;
/** The steepest that the vehicle closes with its lane, and turns in behind the line. A wider turn would go round a lone pile for ever. */
const [MAX_CLOSING, MAX_INWARD] = [55, 75].map((degrees) => degrees * RADIANS_PER_DEGREE);
/** The sensor looks this far beyond the way that the vehicle is going. If it cannot be turned, the nose turns, up to this far from the face. */
const [LOOK_BEYOND, MAX_LEAD] = [32, 60].map((degrees) => degrees * RADIANS_PER_DEGREE);

/** One pass along the face, at height `z`, `from` so many metres along the line and `to` so many. */
export interface Pass {
  z: number;
  from: number;
  to: number;
  speed: number;
}

/** Finds the real face near a rough line, and steers along it at a distance. Places are in the world frame. */
export class FaceFollower {
  points: FacePoint[] = [];
  /** 1 if the face is worked from the line's left, and -1 from its right. */
  side = 1;
  private readonly context: PlanningContext;
  private readonly line: GuideLine;
  private readonly distance: number;
  /** From the line to where the face has lately been found. */
  private shift: Vec2 = [0, 0];
  private lastAlong: number | undefined;
  private tolerance = LINE_ERROR;

  constructor(context: PlanningContext, line: GuideLine, distance: number) {
    [this.context, this.line, this.distance] = [context, line, distance];
  }

  stationOf([x, y]: Vec2 | Vec3, near?: number): Station {
    const window = near === undefined ? Infinity : 2 * (this.distance + this.tolerance);
    return this.line.stationOf(x - this.shift[0], y - this.shift[1], near, window);
  }

  /** Gathers the face round `place`. Until it has been followed, it may be a further `doubt` metres from the line. */
  look(map: CumulativeMap, navigation: Navigation, place: Vec3, doubt: number, near?: number): void {
    const { context, distance, line } = this;
    this.tolerance = LINE_ERROR + (this.lastAlong === undefined ? doubt : 0);
    const reach = 2 * context.committedLength + distance + 2 * this.tolerance;
    const height = Math.max(halfSizeOf(context.task.vehicle)[2], map.tree.resolution);
    const { along: middle } = this.stationOf(place, near);
    this.points = echoesAround(map, navigation, place, { reach, height }).flatMap(([x, y]) => {
      const { along, left } = line.stationOf(x - this.shift[0], y - this.shift[1], middle, reach);
      return Math.abs(left) <= this.tolerance ? [{ x, y, along }] : [];
    });
    this.points.sort((a, b) => a.along - b.along);
  }

  /** Takes the side on which `place` lies: of the face if that is in sight, since the line may be drawn behind the vehicle. */
  takeSide(place: Vec3): void {
    const lefts = this.points.map(({ x, y }) => this.stationOf([x, y]).left).sort((a, b) => a - b);
    this.side = this.stationOf(place).left < (lefts[lefts.length >> 1] ?? 0) ? -1 : 1;
  }

  /** Call this as the vehicle follows the face. */
  settle([x, y]: Vec3, along: number): void {
    const sight = sightOf(this.points, x, y, FACING * this.distance);
    const gone = Math.abs(along - (this.lastAlong ?? along + SETTLING));
    if (!sight || Math.abs(sight.range - this.distance) > this.distance / 2) return;
    const { left } = this.stationOf(
      [x + sight.range * Math.cos(sight.bearing), y + sight.range * Math.sin(sight.bearing)],
      along,
    );
    const [move, [east, north]] = [left * Math.min(1, gone / SETTLING), this.line.wayAt(along)];
    [this.shift, this.lastAlong] = [[this.shift[0] - move * north, this.shift[1] + move * east], along];
  }

  /** The place on the lane that is `along` the line. It is found from outside, where the line alone would do if no face is in sight. */
  placeAt(along: number, z: number): Vec3 {
    const { line, side, shift, distance, tolerance } = this;
    const at = (out: number): Vec3 => {
      const [x, y] = line.placeAt(along, side * out);
      return [x + shift[0], y + shift[1], z];
    };
    for (let out = distance + tolerance; out > distance - tolerance; out -= FOLLOWING * distance) {
      const [x, y] = at(out);
      if ((sightOf(this.points, x, y, FOLLOWING * distance)?.range ?? Infinity) <= distance) return at(out);
    }
    return at(distance);
  }

  /** Steers a vehicle that is `along` the line through the rest of `pass`. */
  follow(
    pass: Pass,
    along: number,
    navigation: Navigation,
    turnsSector?: boolean,
  ): { steering: Steering; sectorTurn: number } {
    const { model, sensor } = this.context.task.vehicle;
    const hand = (pass.to < pass.from ? 1 : -1) * this.side;
    const needed = model === 'multirotor' ? Math.max(0, Math.PI / 2 + LOOK_BEYOND - sensor.sector / 2) : 0;
    const lead = turnsSector ? 0 : Math.min(needed, MAX_LEAD);
    return { steering: this.steering(pass, along, navigation, lead), sectorTurn: turnsSector ? -hand * needed : 0 };
  }

  /** The nose is `lead` radians from the face, toward the way ahead. */
  private steering({ z, from, to, speed }: Pass, along: number, navigation: Navigation, lead: number): Steering {
    const { context, distance, points } = this;
    const { limits, model, sensor } = context.task.vehicle;
    const [way, turn] = [to < from ? -1 : 1, navigation.turn ?? 0];
    // The face lies to this side of the way: 1 for left.
    const hand = -way * this.side;
    const lag = model === 'multirotor' ? speed / limits.maxAcceleration / 3 : 0.5 / limits.maxTurnRate;
    let near = along;
    return (state) => {
      const place = transform([state.x + lag * state.vx, state.y + lag * state.vy, state.z], navigation);
      const station = this.stationOf(place, near);
      const left = way * (to - (near = station.along));
      if (left <= 0) return undefined;
      const { course, inward } = this.courseAt(place, station, way);
      const [x, y] = [Math.cos(course - turn), Math.sin(course - turn)];
      const facing = sightOf(points, place[0], place[1], FACING * distance);
      const toFace = facing && facing.range < 2 * distance ? facing.bearing : inward;
      const yaw = toFace - hand * lead - turn - (sensor.mount?.yaw ?? 0);
      // It waits for its nose, and so for its sensor, to come round.
      const pace =
        model === 'multirotor' ? clamp(2 - (3 * Math.abs(wrapAngle(yaw - state.yaw))) / (Math.PI / 2), 0, 1) : 1;
      return {
        x: state.x + distance * x,
        y: state.y + distance * y,
        z: untransform([0, 0, z], navigation)[2],
        speed: Math.min(pace * speed, Math.sqrt(limits.maxAcceleration * (left + FOLLOWING * distance))),
        yaw: model === 'multirotor' ? yaw : undefined,
      };
    };
  }

  /** The yaw along which the lane is joined and followed from a place, and that of the line's own inward normal. */
  private courseAt([x, y]: Vec3, { along, left }: Station, way: number): Record<'course' | 'inward', number> {
    const { distance, side, tolerance, context } = this;
    const hand = -way * side;
    const [east, north] = this.line.wayAt(along);
    const ahead = Math.atan2(way * north, way * east);
    const inward = ahead + (hand * Math.PI) / 2;
    const sight = sightOf(this.points, x, y, FOLLOWING * distance);
    const { range, bearing } =
      sight && sight.range < distance + tolerance ? sight : { range: side * left, bearing: inward };
    const { maxSpeed, maxTurnRate } = context.task.vehicle.limits;
    const closing = clamp(
      Math.atan((range - distance) / Math.max(0.4 * distance, maxSpeed / maxTurnRate)),
      -MAX_CLOSING,
      MAX_CLOSING,
    );
    const turnedIn = hand * wrapAngle(bearing + hand * (closing - Math.PI / 2) - ahead);
    return { course: ahead + hand * Math.min(turnedIn, side * left < distance - tolerance ? 0 : MAX_INWARD), inward };
  }
}
