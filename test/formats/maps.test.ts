import fc from 'fast-check';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { emptyBox, enclose } from '../../core/autonomy/geometry/vector.ts';
import { knownObstacles } from '../../core/autonomy/mapping/obstacles.ts';
import { EVEN } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { writePly } from '../../core/formats/maps/ply.ts';
import { Raster } from '../../core/formats/maps/raster.ts';
import { readMap } from '../../core/formats/maps/read-map.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { writeBt } from '../../core/formats/octomap-bt.ts';
import { loadPrior, loadWorld } from '../../core/formats/scenery.ts';
import { fly } from '../../core/run/flight.ts';
import { World } from '../../core/sim/world.ts';
import { openWater, scratch, scratchFile, shared } from '../support/fixtures.ts';
import { boxMesh, MESH_FILES } from '../support/meshes.ts';

const read = (name, content, options) => readMap(scratchFile(name, content), { resolution: 0.5, ...options });
const spanOf = (tree) => knownObstacles([], [tree]).within(tree.extent).reduce(enclose, emptyBox());
const isSolid = (tree, point) => tree.logOddsAt(...point.map((value) => Math.floor(value / tree.resolution))) >= EVEN;
const BOX = boxMesh([0.1, 0.1, 0.1], [0.9, 1.9, 2.9]);

test.for(Object.keys(MESH_FILES))('a box as %s fills the shell of cells round it', (ending) => {
  const tree = read(`box.${ending.toUpperCase()}`, MESH_FILES[ending](BOX), { up: 'z' });
  expect([tree.countCells().occupied, spanOf(tree)]).toEqual([2 * 4 * 6, { min: [0, 0, 0], max: [1, 2, 3] }]);
});

test('units, up axes, node transforms and offsets are honoured', () => {
  const stoodUp = { min: [0, -3, 0], max: [1, 0, 2] };
  const inCentimetres = boxMesh([10, 10, 10], [90, 190, 290]);
  expect(spanOf(read('a.dae', MESH_FILES.dae(inCentimetres, '<unit meter="0.01"/><up_axis>Y_UP</up_axis>')))).toEqual(
    stoodUp,
  );
  expect(spanOf(read('a.obj', MESH_FILES.obj(inCentimetres), { unit: 'cm', up: 'y' }))).toEqual(stoodUp);
  expect(spanOf(read('a.gltf', MESH_FILES.gltf(BOX, { translation: [5, 1, 0] }), { offset: [-5, 0, -1] }))).toEqual(
    stoodUp,
  );
});

test('a Collada mesh of quads is placed by each node that instances it', () => {
  const quads = '0 1 3 2 4 5 7 6 0 1 5 4 2 3 7 6 0 2 6 4 1 3 7 5'.replace(/\d/g, '9 $&');
  const faces = `<polylist><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" offset="1"/><vcount>4 4 4 4 4 4</vcount><p>${quads}</p></polylist>`;
  const turned = '<node><translate>5 0 0</translate><rotate>0 0 1 90</rotate><instance_node url="#n"/></node>';
  const tree = read('a.dae', MESH_FILES.dae(BOX, undefined, turned).replace(/<triangles.*<\/triangles>/, faces));
  expect([tree.countCells().occupied, spanOf(tree)]).toEqual([2 * 48, { min: [0, 0, 0], max: [5, 2, 3] }]);
});

test('an OBJ’s comments are passed over, and its lines are said to be left out', () => {
  const notes = [];
  const text = `${MESH_FILES.obj(BOX).replace(/^f.*/gm, '$& # a face')}\nl 1 2\n`;
  const tree = read('a.obj', text, { warn: (note) => notes.push(note) });
  expect([tree.countCells().occupied, notes]).toEqual([48, [expect.stringContaining('left out its lines')]]);
});

test('every point of a triangle lies in a marked cell, and no marked cell is far from its plane', () => {
  const corner = fc.tuple(
    ...[0, 1, 2].map(() => fc.integer({ min: -300, max: 300 }).map((value) => value / 97 + 0.001)),
  );
  fc.assert(
    fc.property(corner, corner, corner, (a, b, c) => {
      const raster = new Raster(0.25);
      raster.triangle([a, b, c]);
      const touched = new Set();
      for (let u = 0; u <= 60; u++)
        for (let v = 0; u + v <= 60; v++) {
          const point = a.map((value, axis) => value + ((b[axis] - value) * u + (c[axis] - value) * v) / 60);
          if (
            !isSolid(raster.tree, point) &&
            point.every((value) => Math.abs(4 * value - Math.round(4 * value)) > 1e-5)
          )
            return false;
          touched.add(point.map((value) => Math.floor(4 * value)).join());
        }
      return raster.tree.countCells().occupied < 2 * touched.size + 4;
    }),
    { seed: 1 },
  );
});

test('sparse soundings make a solid seabed with no holes, in metres or in degrees', () => {
  const slope = 'Easting;Northing;Depth (m)\n0;0;10,2\n40;0;14,2\n0;40;10,2\n40;40;14,2\n';
  const tree = read('bed.csv', slope);
  for (const x of [3, 17, 33])
    expect([-9, -10.3, -11].map((z) => isSolid(tree, [x, 21, z - x / 10]))).toEqual([false, true, true]);
  // A thousandth of a degree at 60 north is 55.8 m east and 111.4 m north.
  const { max } = spanOf(
    read('bed.csv', 'lat,lon,depth\n60,5,9\n60.001,5,9\n60,5.001,9\n', { origin: { lat: 60, lon: 5 } }),
  );
  expect(max).toEqual([56, 111.5, -8.5]);
  const utm = 'x y z\n500010 4600010 -5\n500020 4600010 -5\n500010 4600020 -5\n';
  expect(() => read('bed.xyz', utm)).toThrow('give the offset [-500000, -4600000, 0]');
  expect(spanOf(read('bed.xyz', utm, { mayRecentre: true })).min).toEqual([10, 10, -6]);
});

test.for(['pgm', 'png'])(
  'a map_server map as %s has its first row to the north, and stands as high as a mission needs',
  (ending) => {
    const shades = [0, 254, 205, 254, 254, 254];
    const picture = Object.assign(new PNG({ width: 3, height: 2 }), {
      data: Buffer.from(shades.flatMap((shade) => [shade, shade, shade, 255])),
    });
    const file = scratchFile('map.yaml', { image: `map.${ending}`, resolution: 1, origin: [10, 5, 0] });
    writeFileSync(
      join(dirname(file), `map.${ending}`),
      ending === 'png'
        ? PNG.sync.write(picture)
        : Buffer.concat([Buffer.from('P5\n# by hand\n3 2\n255\n'), Buffer.from(shades)]),
    );
    expect(readMap(file, {}).countCells()).toEqual({ occupied: 1, free: 4 });
    const prior = loadPrior(openWater({ prior: { file } }));
    expect(prior.within(prior.extent).reduce(enclose, emptyBox())).toEqual({ min: [10, 6, -6], max: [11, 7, 2] });
  },
);

test('a map written as PLY reads back as the same cells', () => {
  const tree = read('box.obj', MESH_FILES.obj(BOX));
  expect(writeBt(read('box.ply', writePly(tree)))).toEqual(writeBt(tree));
});

test('building 079 keeps its cells through .ot and through our writer, by OctoMap’s own tools', (context) => {
  const original = shared(context, 'data/maps/geb079.bt');
  context.skip(!!spawnSync('convert_octree').error, 'octomap-tools is not installed');
  const [theirs, ours, again] = ['theirs.ot', 'ours.bt', 'ours.ot'].map((name) => join(scratch(), name));
  execFileSync('convert_octree', [original, theirs], { stdio: 'ignore' });
  const tree = readMap(theirs, {});
  expect(tree.countCells()).toEqual({ occupied: 185_673, free: 950_759 });
  writeFileSync(ours, writeBt(tree));
  execFileSync('convert_octree', [ours, again], { stdio: 'ignore' });
  expect(execFileSync('compare_octrees', [theirs, again], { encoding: 'utf8', stdio: 'pipe' })).toMatch(/KLD: 0\n/);
});

test.for([
  ['lamppost', 1771],
  ['colored_cloud', 1000],
  ['car6', 10_031],
  ['milk', 13_704],
])('%s.pcd has its known points', async ([name, count], context) => {
  const { readPcd } = await import('../../core/formats/maps/pcd.ts');
  expect(readPcd(readFileSync(shared(context, `data/clouds/${name}.pcd`)), name, {}).points).toHaveLength(3 * count);
});

const PCD = 'VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\n';
const doubling = Array.from(
  { length: 40 },
  (_, i) => `<node id="d${i}">${`<instance_node url="#d${i + 1}"/>`.repeat(i < 39 ? 2 : 0)}</node>`,
).join('');
test.for([
  ['a.pcd', `${PCD}POINTS 1000000000\nDATA binary\n`, 'claims 1000000000 points'],
  ['a.pcd', `${PCD}POINTS 3\nDATA ascii\n1.000 2.000 3.000\n`, 'cut short'],
  [
    'a.pcd',
    Buffer.concat([
      Buffer.from(`${PCD}POINTS 3\nDATA binary_compressed\n`),
      Buffer.of(1, 0, 0, 0, 255, 255, 255, 255, 0),
    ]),
    'unpacks to more',
  ],
  [
    'a.ply',
    'ply\nformat binary_little_endian 1.0\nelement vertex 1000000000\nproperty float x\nend_header\n',
    'claims 1000000000',
  ],
  ['a.stl', Buffer.alloc(200, 255), 'claims 4294967295 triangles'],
  ['a.obj', 'v 0 0 0\nv 90000 0 0\nv 0 90000 9\nf 1 2 3\n', 'use a coarser resolution'],
  ['a.obj', 'v 0 0 0\nv 1 0 0\nf 1 2 9\n', 'triangle 1 has a corner that is missing'],
  ['a.dae', MESH_FILES.dae(BOX, '', doubling), 'limit of 100000 nodes'],
  ['a.dae', MESH_FILES.dae(BOX).replace('stride="3"', 'stride="4000000000"'), 'stride is "4000000000"'],
  ['a.dae', MESH_FILES.dae(BOX).replace('url="#g"', 'url="#h"'), 'line 6: there is no <geometry> "#h"'],
  ['a.stl', 'solid\nfacet normal 0 0 1\nvertex 0 0 0\nvertex 1 0 0\nendfacet\nendsolid', 'facet 1: it must have three'],
  ['a.stl', 'solid\nfacet normal 0 0 1\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet', 'it is cut short'],
  [
    'a.dae',
    MESH_FILES.dae(BOX).replaceAll('triangles', 'polylist').replace('<p>', '<vcount>3 3</vcount><p>'),
    'for 6 of its 36',
  ],
  ['a.dae', MESH_FILES.dae(BOX).replace('<p>0', '<p>8'), 'line 5: it names vertex 8, and there are 8'],
  ['a.dae', MESH_FILES.dae(BOX, '', '<node><translate>7 0</translate></node>'), '<translate> must hold 3 numbers'],
  ['a.gltf', MESH_FILES.gltf(BOX, { children: [0] }), 'more than one parent'],
  [
    'a.yaml',
    Array.from({ length: 30 }, (_, i) => `k${i}: &k${i} [${i ? `*k${i - 1}, `.repeat(9) : ''}1]`).join('\n'),
    /alias/,
  ],
  ['a.csv', '1,2,3\n4,5,6\n', 'ambiguous whether the third column is depth (down) or z (up)'],
  ['a.e57', '', 'must end in one of'],
])('a bad %s is refused with its cause (%#)', ([name, content, cause]) => {
  expect(() => read(name, content)).toThrow(cause);
});

test('a drone flies round a mesh that it was told nothing of', () => {
  const file = scratchFile('mission.yaml', {
    bounds: { min: [-3, -6, 0], max: [14, 6, 4] },
    start: { position: [0, 0, 2], heading: 90 },
    goals: [{ position: [11, 0, 2], radius: 1 }],
    vehicle: { profile: 'drone', sensor: { range: 8 } },
    map: { resolution: 0.25 },
    world: { file: 'tower.stl', unit: 'mm' },
  });
  writeFileSync(
    join(dirname(file), 'tower.stl'),
    MESH_FILES['binary.stl'](boxMesh([4000, -2000, -1000], [6000, 2000, 6000])),
  );
  const [mission, track] = [readMission(file), []];
  const { outcome } = fly(mission, new World(loadWorld(mission)), loadPrior(mission), 1, {
    tick: ({ truth }) => track.push(truth),
  });
  expect(outcome).toBe('reached');
  expect(Math.abs(track.find(([x]) => x > 5)[1])).toBeGreaterThan(2.3);
});
