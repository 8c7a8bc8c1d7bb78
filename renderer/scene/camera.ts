import { OrbitView, type OrbitViewState, type Viewport } from '@deck.gl/core';
import { clamp, distance, lerp, type Box, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
import type { CameraMode } from '../stores/display.ts';

/** At zoom n a metre at the target is 2^n pixels. */
export type Camera = OrbitViewState & { zoom: number; rotationX: number; rotationOrbit: number };

export const TILT: Record<CameraMode, Pick<Camera, 'rotationX' | 'rotationOrbit'>> = {
  top: { rotationX: 90, rotationOrbit: 0 },
  orbit: { rotationX: 42, rotationOrbit: -20 },
  follow: { rotationX: 55, rotationOrbit: 0 },
};

export function viewOf(mode: CameraMode): OrbitView {
  const flat = mode === 'top';
  return new OrbitView({
    orbitAxis: 'Z',
    orthographic: flat,
    // To pan or zoom, deck.gl divides by a term that is zero if the two planes are equally far either side of the eye.
    near: flat ? -50 : 0.05,
    far: flat ? 60 : 200,
    controller: {
      dragMode: flat ? 'pan' : 'rotate',
      dragRotate: !flat,
      zoomAround: mode === 'follow' ? 'center' : 'pointer',
      doubleClickZoom: false,
    },
  });
}

/** A camera that shows all of `bounds`. */
export function framing(bounds: Box, mode: CameraMode, width: number, height: number): Camera {
  const [across, down] = [0, 1].map((axis) => Math.max(1, bounds.max[axis] - bounds.min[axis]));
  const scale = Math.min(width / across, (height - 50) / down) * (mode === 'top' ? 0.88 : 0.62);
  return {
    target: lerp(bounds.min, bounds.max, 0.5),
    zoom: clamp(Math.log2(Math.max(scale, 1e-3)), -8, 10),
    minZoom: -8,
    maxZoom: 10,
    ...TILT[mode],
  };
}

/**
 * Where the operator's move leaves the camera. Top stays upright, whatever keys turn it. A key's animation is left out,
 * since each later change of target would be animated too.
 */
export function afterMove(
  camera: Camera,
  mode: CameraMode,
  { target, zoom, rotationX, rotationOrbit }: Camera,
): Camera {
  return { ...camera, target, zoom, ...(mode === 'top' ? TILT.top : { rotationX, rotationOrbit }) };
}

/** Whether the target has moved by more than rounding could move it. */
export function isPan(from: Camera, to: Camera): boolean {
  return distance(from.target, to.target) * 2 ** to.zoom > 0.5;
}

/** The point at height `z` that lies under a pixel. Beyond the horizon there is none. */
export function pointUnder(viewport: Viewport, x: number, y: number, z: number): Vec3 | undefined {
  // An orbit viewport ignores `targetZ`, so the pixel's ray is followed from the near plane.
  const [near, far] = [viewport.unproject([x, y, -1]), viewport.unproject([x, y])] as Vec3[];
  const share = (z - near[2]) / (far[2] - near[2]);
  if (!Number.isFinite(share) || share < 0) return undefined;
  const [east, north] = lerp(near, far, share);
  return [east, north, z];
}
