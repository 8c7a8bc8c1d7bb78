import { expect, test } from 'vitest';
import { FUNNEL_SIGMAS } from '../../core/autonomy/geometry/gaussian.ts';
import { distance, norm } from '../../core/autonomy/geometry/vector.ts';
import { PROFILES } from '../../core/mission/profiles.ts';
import { backdropOf } from '../../renderer/scene/backdrop.ts';
import { cornersOfBox, framing, viewportOf } from '../../renderer/scene/camera.ts';
import { funnelRings } from '../../renderer/scene/funnel.ts';
import { missionLabels, overlap, placeLabels } from '../../renderer/scene/labels.ts';
import { vehicleParts } from '../../renderer/scene/vehicle-shapes.ts';
import { example, openWater } from '../support/fixtures.ts';

test.for(['top', 'orbit'])('the %s camera fills the scene with its subject, and cuts none of it off', (mode) => {
  for (const name of ['breakwater', 'stairwell', 'canyon']) {
    const corners = cornersOfBox(example(name).bounds);
    const viewport = viewportOf(mode, framing(corners, mode, 1000, 600), 1000, 600);
    const shares = [1000, 600].map((side, axis) => corners.map((corner) => viewport.project(corner)[axis] / side));
    expect(shares.flat().filter((share) => !(share > 0 && share < 1))).toEqual([]);
    expect(Math.max(...shares.map((along) => Math.max(...along) - Math.min(...along)))).toBeGreaterThan(0.85);
  }
});

test('the funnel is a tube as wide and tall as the 95% ellipsoid, even through a stop and straight up', () => {
  const covariance = [0.09, 0, 0, 0, 0.04, 0, 0, 0, 0.01];
  const places = [[0, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 1], [1, 0, 2]]; // prettier-ignore
  const rings = funnelRings(places.map((position) => ({ position, covariance })));
  const sigmas = (ring, centre) =>
    centre.map((at, axis) => +(Math.max(...ring.map((point) => point[axis] - at)) / FUNNEL_SIGMAS).toFixed(6));
  expect(rings).toHaveLength(4);
  expect(sigmas(rings[0], places[0])).toEqual([0, 0.2, 0.1]);
  expect(sigmas(rings[3], places[4])).toEqual([0.3, 0.2, 0]);
});

test('each profile is drawn to the scale of its radius or length, over water or ground', () => {
  for (const profile of Object.keys(PROFILES)) {
    const mission = openWater({ vehicle: { profile } });
    const points = vehicleParts(mission).flatMap(({ rings }) => rings.flat());
    const { length, radius } = mission.vehicle;
    const reaches = points.map((point) => (length ? Math.abs(point[0]) / (length / 2) : norm(...point) / radius));
    expect(Math.max(...reaches)).toBeCloseTo(1, 1);
    expect(backdropOf(mission).kind).toBe(['drone', 'fixed-wing'].includes(profile) ? 'ground' : 'water');
  }
});

test('a goal’s number and name are its label, and a survey has one label, and one more for the goal being made for', () => {
  const lanes = Array.from({ length: 40 }, (_, i) => ({ position: [i, 5, -2], radius: 1, survey: 0 }));
  const mission = openWater({ goals: [{ position: [3, 0, -2], radius: 1, name: '<b>Pier</b>' }, ...lanes] });
  const texts = (current) => missionLabels(mission, current).map(({ text }) => text);
  expect(texts(0)).toEqual(['1. <b>Pier</b>', 'Start', 'Survey 1']);
  expect(texts(12)).toEqual(['Survey 1, lane 6', 'Start', '1. <b>Pier</b> ✓', 'Survey 1']);
});

test('labels at one place take different sides, and those that do not fit are left out', () => {
  const anchors = ['Goal 1', 'Start', '2', '3', '4', '5'].map((text) => ({ pixel: [99, 99], gap: 9, width: 50, text }));
  const placed = placeLabels(anchors, [400, 300], []);
  expect(placed.map(({ text }) => text)).toEqual(['Goal 1', 'Start', '2', '3']);
  expect(placed.filter((a) => placed.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  const [atEdge] = placeLabels([{ ...anchors[0], pixel: [395, 5] }], [400, 300], []);
  expect(distance([atEdge.left + 50, atEdge.top, 0], [395 - 9, 5 + 9, 0])).toBe(0);
});
