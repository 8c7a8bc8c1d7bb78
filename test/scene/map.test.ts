import { expect, test } from 'vitest';
import { CumulativeMap } from '../../core/autonomy/mapping/cumulative-map.ts';
import { SUREST_OCCUPIED, VoxelBlockMap } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { reportSubmaps } from '../../core/autonomy/reporting/cycle-report.ts';
import { MapWatcher } from '../../core/events/map-pictures.ts';
import { facesToDraw } from '../../renderer/scene/box-layers.ts';
import { MapChunks } from '../../renderer/scene/map-chunks.ts';
import { mapScale } from '../../renderer/scene/map-shading.ts';
import { FLOOR, VERTEX_SIZE } from '../../renderer/scene/mesher.ts';
import { PALETTES } from '../../renderer/scene/palette.ts';
import { profileOf } from '../../renderer/scene/profile.ts';
import { sectionsAlong } from '../../renderer/scene/section.ts';
import { columnsOfLeaves } from '../../renderer/scene/solid-columns.ts';
import { example, openWater } from '../support/fixtures.ts';

/** A passage 200 cells long and 12 high, that climbs one cell in 8. Only its first 64 have a roof. */
function passage() {
  const tree = new VoxelBlockMap(1);
  for (let x = 0; x < 200; x++)
    for (let y = 0; y <= 8; y++)
      for (let z = 0; z <= 12; z++)
        if (y % 8 === 0 || z === 0 || (z === 12 && x < 64)) tree.setCell(x, y, z + (x >> 3), SUREST_OCCUPIED);
  const leaves = new MapWatcher(tree).changes();
  const path = [[0.5, 4.5, 4], [199.5, 4.5, 28]]; // prettier-ignore
  return { leaves, path, columns: columnsOfLeaves(leaves, 1) };
}

test('a roof over the route is lifted off, its floor is told from its walls, and the open part is left whole', () => {
  const { leaves, path, columns } = passage();
  const topmostAt = (roofs, x, y) => {
    const quads = new MapChunks().update(leaves, 1, sectionsAlong(path, 1, Infinity, roofs)).flatMap(({ vertices }) =>
      Array.from({ length: vertices.length / 4 / VERTEX_SIZE }, (_, i) => {
        const [low, high] = [0, 2].map((corner) => vertices.subarray((4 * i + corner) * VERTEX_SIZE));
        return { covers: low[0] < x && x < high[0] && low[1] < y && y < high[1], z: low[2], face: low[3] };
      }),
    );
    const { z, face } = quads.filter(({ covers }) => covers).reduce((a, b) => (b.z > a.z ? b : a));
    return { height: z - (x >> 3), isFloor: face === FLOOR };
  };
  expect(topmostAt(undefined, 4.5, 4.5)).toEqual({ height: 13, isFloor: false });
  for (const x of [4.5, 60.5]) {
    expect(topmostAt(columns, x, 4.5)).toEqual({ height: 1, isFloor: true });
    expect(topmostAt(columns, x, 0.5)).toEqual({ height: expect.toBeOneOf([6, 7, 8, 9]), isFloor: false });
  }
  expect(topmostAt(columns, 190.5, 0.5)).toEqual({ height: 13, isFloor: false });
});

test('the profile has the floor and roof along the route, and the funnel round what is still to be flown', () => {
  const { path, columns } = passage();
  const middle = [100, 4.5, 16];
  const ahead = [middle, path[1]].map((position) => ({ position, covariance: [0, 0, 0, 0, 0, 0, 0, 0, 0.25] }));
  const profile = profileOf({ flown: [path[0], middle], ahead }, [columns], { min: [0, 0, 0], max: [200, 8, 40] });
  const solidsAt = (along) =>
    profile.solids.filter(({ from, to }) => from <= along && along < to).map(({ low, high }) => [low, high]);
  expect(profile.length).toBeCloseTo(Math.hypot(199, 24));
  expect([solidsAt(20), solidsAt(164)]).toEqual([[[2, 3], [14, 15]], [[20, 21]]]); // prettier-ignore
  expect([profile.flown[1].spread, profile.ahead[1].spread]).toEqual([0, expect.closeTo(1.4, 1)]);
});

test('of the stairwell’s boxes only the inside is drawn, so from above its tunnel, steps and hall lie open', () => {
  const { world, bounds } = example('stairwell');
  const floors = facesToDraw(world.boxes, bounds).filter(({ axis, looksUp }) => axis === 2 && looksUp);
  const heightsAt = (x, y) =>
    floors.filter(({ min, max }) => min[0] < x && x < max[0] && min[1] < y && y < max[1]).map(({ min }) => min[2]);
  expect([heightsAt(10, 2), heightsAt(39, 17), heightsAt(20, 40), heightsAt(20, 20)]).toEqual([[0], [5], [10], []]);
});

test.for([5, 40])('each of %i submaps is coloured by its own uncertainty', (count) => {
  const map = new CumulativeMap({ resolution: 0.5, submapPeriod: 5 }, { horizontal: 0.01, vertical: 0, heading: 0 });
  for (let i = 0; i < count; i++) {
    map.moveTo([i, 0, 0]);
    map.insert(5 * i, [i, 0, 0], [i, 2, 0], 10);
  }
  const cycle = reportSubmaps(map, { position: [count - 1, 0, 0] });
  const { shading, ends } = mapScale('uncertainty', PALETTES.dark, openWater(), cycle);
  // As the shader reads it.
  const shown = (submap) => {
    const at = 15 * Math.min(0.9999, shading.blend[1] * submap + shading.blend[3]);
    const [before, after] = shading.table.slice(Math.floor(at));
    return parseFloat(ends[1]) * (before + (at % 1) * (after - before));
  };
  for (const submap of [0, count >> 1, count - 1])
    expect(shown(submap)).toBeCloseTo(Math.sqrt(0.01 * (count - 1 - submap)), 1.7);
});

test('a log from before submap uncertainties is coloured by age, and its key says so', () => {
  expect(mapScale('uncertainty', PALETTES.dark, openWater(), { submaps: 9, firstSubmap: 0 }).title).toBe('Age');
});
