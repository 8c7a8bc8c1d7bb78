import { validateAndLay } from '../../core/mission/validate.ts';

const block = (west, south, east, north, low = -9, high = 2) => ({ min: [west, south, low], max: [east, north, high] });

export function laid(keys) {
  const { mission, faults } = validateAndLay(keys);
  if (!mission) throw new Error(JSON.stringify(faults));
  return mission;
}

/** 12 m of quay with a pile, in one lane. The line is drawn 1.5 m inside the wall at one end. */
export const SHORT_QUAY = {
  name: 'Short quay',
  origin: { lat: 41.7775, lon: 3.033 },
  bounds: { min: [-10, -12, -5], max: [22, 5, 0] },
  start: { position: [-2, -2.5, -1.5], heading: 90 },
  vehicle: { profile: 'bluerov2' },
  goals: [{ inspect: { line: [[0, 1.5], [12, -0.5]], distance: 1.5, z: [-2.5, -0.5], spacing: 2 } }, { home: { radius: 1 } }],
  world: { boxes: [block(-9, 0, 21, 3), block(6, -0.5, 6.5, 0)] },
}; // prettier-ignore

/** Three lanes for a ground robot. The middle one ends in a block. */
export const BLOCKED_SURVEY = {
  name: 'Yard',
  bounds: { min: [-4, -4, 0], max: [10, 12, 1] },
  start: { position: [1, -2, 0.3], heading: 0 },
  vehicle: { profile: 'ugv', sensor: { range: 5, spacing: 1 } },
  surveys: [{ polygon: [[0, 0], [6, 0], [6, 8], [0, 8]], spacing: 2, heading: 0, z: 0.3 }],
  world: { boxes: [block(2.4, 6, 3.6, 11.5, 0)] },
}; // prettier-ignore

/** Two rooms joined by a door, and a third behind a gap that is too narrow. */
export const ROOMS = {
  name: 'Rooms',
  bounds: { min: [-1, -1, 0], max: [13, 6, 1] },
  start: { position: [1.5, 1.5, 0.3], heading: 90 },
  vehicle: { profile: 'ugv', sensor: { range: 5, spacing: 1 } },
  goals: [{ explore: {} }, { home: { radius: 1 } }],
  world: {
    boxes: [
      ...[block(-0.3, -0.3, 12.3, 0), block(-0.3, 5, 12.3, 5.3), block(-0.3, 0, 0, 5), block(12, 0, 12.3, 5)],
      ...[block(4, 0, 4.3, 3.4), block(9, 0, 9.3, 2), block(9, 2.62, 9.3, 5)],
    ],
  },
};
