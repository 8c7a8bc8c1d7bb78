import type { Layer } from '@deck.gl/core';
import { compose, placePoints, yawOfHeading, type Pose } from '../../core/autonomy/geometry/pose.ts';
import { RADIANS_PER_DEGREE, scaled, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { NavigationEvent } from '../../core/events/events.ts';
import { hullSizeOf } from '../../core/mission/profiles.ts';
import type { Mission } from '../../core/mission/schema.ts';
import { backdropOf } from './backdrop.ts';
import { faded, type Palette, type Rgb } from './palette.ts';
import { circle, confidenceEllipse, lines, ON_TOP, rectangle, toward } from './shapes.ts';
import { Surface } from './surface.ts';
import { vehicleParts } from './vehicle-shapes.ts';

export type VehiclePose = Pick<NavigationEvent, 'position' | 'heading' | 'pitch' | 'covariance'>;

/** Pixels. The ring round the vehicle is never smaller, so that it can be found at any zoom. */
export const MARKER_RADIUS = 15;
/** Pixels: the length and half the width of the pointer on that ring. */
const [POINTER_LENGTH, POINTER_WIDTH] = [12, 7];
const DISC_OPACITY = 0.5;
const SECTOR_STEPS = 48;
const SECTOR_OPACITY = 0.3;

const poseOf = ({ position, heading, pitch = 0 }: VehiclePose): Pose => ({
  position,
  yaw: yawOfHeading(heading),
  pitch: pitch * RADIANS_PER_DEGREE,
  roll: 0,
});
const placed = (point: Vec3, pose: Pose): Vec3 => [...placePoints(point, pose)] as Vec3;

/** The body to scale, inside a ring with a pointer for its heading, and how uncertain its place is. */
export function vehicleLayers(
  id: string,
  vehicle: VehiclePose,
  mission: Mission,
  pixelsPerMetre: number,
  colour: Rgb,
  palette: Palette,
): Layer[] {
  const { position, covariance } = vehicle;
  const pose = poseOf(vehicle);
  const radius = Math.max(mission.vehicle.radius, MARKER_RADIUS / pixelsPerMetre);
  const ring = circle(position, radius);
  const body = new Surface();
  // The disc dims the route and its funnel, under which a small vehicle would be lost.
  for (let i = 2; i < ring.length; i += 2)
    body.flat([position, ring[i - 2], ring[i - 1], ring[i]], palette.ground, DISC_OPACITY);
  const base = toward(position, pose.yaw, radius);
  const wing = (side: number): Vec3 => toward(base, pose.yaw + (side * Math.PI) / 2, POINTER_WIDTH / pixelsPerMetre);
  body.flat([wing(1), base, wing(-1), toward(base, pose.yaw, POINTER_LENGTH / pixelsPerMetre)], colour);
  for (const { rings, trim } of vehicleParts(mission))
    body.skin(
      rings.map((rib) => rib.map((point) => placed(point, pose))),
      trim ? palette.trim : colour,
    );
  const size = hullSizeOf(mission.vehicle);
  const outline = (whole: Vec3): Vec3[] =>
    rectangle({ min: scaled(whole, -0.5), max: scaled(whole, 0.5) }, 0).map((corner) => placed(corner, pose));
  const stalk: Vec3[] = [position, [position[0], position[1], backdropOf(mission).z]];
  return [
    lines(`${id} stalk`, [stalk], faded(palette.text, 0.5), 1),
    lines(`${id} uncertainty`, [confidenceEllipse(position, covariance)], palette.funnel, 1.5),
    body.layer(id, { ...ON_TOP, cullMode: 'back' }),
    lines(`${id} ring`, [ring], faded(colour, size ? 0.5 : 1), size ? 1.2 : 2.5),
    ...(size ? [lines(`${id} hull`, [outline(size)], colour, 2)] : []),
  ];
}

/** What the sensor sweeps, out to its range. One that sees all round has only its rim drawn. */
export function sectorLayers(vehicle: VehiclePose, { sensor }: Mission['vehicle'], { beams }: Palette): Layer[] {
  const { position = [0, 0, 0], yaw = 0, pitch = 0, roll = 0 } = sensor.mount ?? {};
  const pose = compose(poseOf(vehicle), {
    position,
    yaw: yaw * RADIANS_PER_DEGREE,
    pitch: pitch * RADIANS_PER_DEGREE,
    roll: roll * RADIANS_PER_DEGREE,
  });
  const rim = Array.from({ length: SECTOR_STEPS + 1 }, (_, i) =>
    placed(toward([0, 0, 0], (i / SECTOR_STEPS - 0.5) * sensor.sector * RADIANS_PER_DEGREE, sensor.range), pose),
  );
  if (sensor.sector === 360) return [lines('sector rim', [rim], faded(beams, 0.3), 1)];
  const fan = new Surface();
  for (let i = 2; i < rim.length; i += 2)
    fan.flat([pose.position, ...rim.slice(i - 2, i + 1)], beams, [SECTOR_OPACITY, 0.04, 0.04, 0.04]);
  return [
    fan.layer('sector', ON_TOP),
    lines('sector rim', [[pose.position, ...rim, pose.position]], faded(beams, 0.45), 1),
  ];
}
