import type { Layer } from '@deck.gl/core';
import { FUNNEL_SIGMAS } from '../../core/autonomy/geometry/gaussian.ts';
import type { PlacedFinding } from '../../core/events/findings.ts';
import type { Label } from './labels.ts';
import { faded, type Palette } from './palette.ts';
import { circle, lines } from './shapes.ts';

/** Each finding as the circle of its uncertainty, with a line from where it was seen. */
export function findingLayers(findings: PlacedFinding[], palette: Palette): Layer[] {
  if (findings.length === 0) return [];
  const sights = findings.map(({ viewpoint, position }) => [viewpoint.position, position]);
  const rings = findings.map(({ position, sigma }) => circle(position, FUNNEL_SIGMAS * sigma));
  return [lines('sights', sights, faded(palette.text, 0.4), 1), lines('findings', rings, palette.missed, 2.5)];
}

export function findingLabels(findings: PlacedFinding[]): Label[] {
  return findings.map(({ position, number, sigma }) => ({
    position,
    text: `F${number}`,
    radius: FUNNEL_SIGMAS * sigma,
  }));
}
