// What a true track has covered, worked out with none of the product's geometry.
import { gapToBox } from '../support/truth.ts';

const range = (from, to, stride) => {
  const count = Math.max(1, Math.round(Math.abs(to - from) / stride));
  return Array.from({ length: count }, (_, i) => from + ((i + 0.5) * (to - from)) / count);
};
const share = (things, isSo) => things.filter(isSo).length / things.length;

function isInside([x, y], polygon) {
  const crossings = polygon.filter(([ax, ay], i) => {
    const [bx, by] = polygon[(i + 1) % polygon.length];
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return crossings.length % 2 === 1;
}

/** The shares of a survey's `whole` area, and of its `water` that is `clear` metres from every box, within half a spacing of `track`. */
export function areaCovered({ polygon, spacing, z }, boxes, track, clear = 3) {
  const [xs, ys] = [0, 1].map((axis) => polygon.map((corner) => corner[axis]));
  const across = range(Math.min(...ys), Math.max(...ys), spacing / 23);
  const places = range(Math.min(...xs), Math.max(...xs), spacing / 23)
    .flatMap((x) => across.map((y) => [x, y, z]))
    .filter((place) => isInside(place, polygon));
  const tileOf = (x, y) => `${Math.floor(x / spacing)} ${Math.floor(y / spacing)}`;
  const tiles = Map.groupBy(track, ([x, y]) => tileOf(x, y));
  const isCovered = ([x, y]) =>
    [-0.5, 0.5].some((east) =>
      [-0.5, 0.5].some((north) =>
        tiles
          .get(tileOf(x + east * spacing, y + north * spacing))
          ?.some((at) => Math.hypot(at[0] - x, at[1] - y) <= spacing / 2),
      ),
    );
  const water = places.filter((place) => boxes.every((box) => gapToBox(place, box) >= clear));
  return { whole: share(places, isCovered), water: share(water, isCovered) };
}

/**
 * The share of a face that was seen from within 0.5 m of the stand-off, 45 degrees of the nose and half a lane of its
 * height, with no box between. `face` is its true outline, as pairs of points. Without `yaws`, the nose does not count.
 */
export function faceCovered({ distance, z: [low, high], spacing }, face, boxes, track, yaws) {
  const spots = face.flatMap(([a, b]) => {
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    return range(0, 1, 0.2 / length).map((part) => [a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1])]);
  });
  const heights = range(low, high, spacing / 37);
  const seen = spots.map(([x, y]) => {
    const near = boxes.filter((box) => gapToBox([x, y, (low + high) / 2], box) < distance + 1);
    const views = track.filter(([atX, atY, atZ], i) => {
      if (Math.abs(Math.hypot(x - atX, y - atY) - distance) > 0.5) return false;
      if (yaws && Math.cos(Math.atan2(y - atY, x - atX) - yaws[i]) < Math.SQRT1_2) return false;
      return range(0, 1, 0.1).every((part) =>
        near.every((box) => gapToBox([atX + part * (x - atX), atY + part * (y - atY), atZ], box) > 0),
      );
    });
    return share(heights, (z) => views.some((view) => Math.abs(view[2] - z) <= spacing / 2));
  });
  return seen.reduce((sum, each) => sum + each) / seen.length;
}

/**
 * Of the floor that a disc of `radius` can reach from the start of `track`, the share that was in sight of a sensor with this `range` and `sector`.
 * `floor` is a grid: its `columns`, its `size` and `corner` in metres, and whether each cell `isWall`.
 */
export function floorSeen({ columns, size, corner, isWall }, { track, yaws }, radius, { range: reach, sector }) {
  const cellOf = (x, y) => Math.floor((x - corner[0]) / size) + columns * Math.floor((y - corner[1]) / size);
  const span = range(-radius - size, radius + size, size).map((metres) => Math.round(metres / size));
  const disc = span.flatMap((j) => span.flatMap((i) => (Math.hypot(i, j) * size <= radius ? i + columns * j : [])));
  const centres = new Set([cellOf(...track[0])]);
  for (const cell of centres)
    for (const next of [cell - 1, cell + 1, cell - columns, cell + columns])
      if (!centres.has(next) && disc.every((offset) => isWall[next + offset] === 0)) centres.add(next);
  const [isReached, isSeen] = [new Uint8Array(isWall.length), new Uint8Array(isWall.length)];
  for (const cell of centres) for (const offset of disc) isReached[cell + offset] = 1;
  for (let step = 0; step < track.length; step += 5)
    for (let degrees = -sector / 2; degrees < sector / 2; degrees += 0.5) {
      const [east, north] = [Math.cos, Math.sin].map((part) => part(yaws[step] + (degrees * Math.PI) / 180));
      for (let run = 0, cell; run < reach; run += size / 2) {
        if (isWall[(cell = cellOf(track[step][0] + run * east, track[step][1] + run * north))] !== 0) break;
        isSeen[cell] = 1;
      }
    }
  const count = (cells) => cells.reduce((sum, each) => sum + each, 0);
  return {
    share: count(isSeen.map((seen, at) => seen & isReached[at])) / count(isReached),
    area: count(isReached) * size * size,
  };
}
