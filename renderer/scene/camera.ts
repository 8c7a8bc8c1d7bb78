import { OrbitView, type OrbitViewState, type Viewport } from '@deck.gl/core';
import { clamp, lerp, type Box, type Vec3 } from '../../core/autonomy/geometry/vector.ts';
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
    near: flat ? -50 : 0.05,
    far: flat ? 50 : 200,
    controller: {
      dragMode: flat ? 'pan' : 'rotate',
      dragRotate: !flat,
      dragPan: mode !== 'follow',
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

/** The point at height `z` that lies under a pixel. */
export function pointUnder(viewport: Viewport, x: number, y: number, z: number): Vec3 {
  const [east, north] = viewport.unproject([x, y], { targetZ: z });
  return [east, north, z];
}
