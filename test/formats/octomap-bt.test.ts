import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { VoxelBlockMap, SUREST_FREE, SUREST_OCCUPIED } from '../../core/autonomy/mapping/voxel-block-map.ts';
import { readBt, writeBt } from '../../core/formats/octomap-bt.ts';
import { scratchFile, shared } from '../support/fixtures.ts';

function sample() {
  const tree = new VoxelBlockMap(0.25);
  tree.setCell(-1, 2, -40, SUREST_OCCUPIED);
  for (let cell = 0; cell < 64; cell++) tree.setCell(cell & 3, (cell >> 2) & 3, cell >> 4, SUREST_FREE);
  return tree;
}

test('building 079 has its known cells, and is written back byte for byte', (context) => {
  const bytes = readFileSync(shared(context, 'data/maps/geb079.bt'));
  const tree = readBt(bytes, 'geb079.bt');
  expect([tree.resolution, tree.countCells()]).toEqual([0.08, { occupied: 185_673, free: 950_759 }]);
  const afterComments = (file) => file.subarray(file.indexOf('id OcTree'));
  expect(afterComments(writeBt(tree)).equals(afterComments(bytes))).toBe(true);
});

test('OctoMap’s own tool finds our cell where we put it', (context) => {
  const file = scratchFile('map.bt', writeBt(sample()));
  context.skip(spawnSync('bt2vrml', [file]).error !== undefined, 'octomap-tools is not installed');
  expect(readFileSync(`${file}.wrl`, 'utf8').match(/translation .*/g)).toEqual(['translation -0.125 0.625 -9.875 ']);
});

test('a written map reads back, and a damaged one names the place', () => {
  const bytes = writeBt(sample());
  expect(readBt(bytes, 'a.bt').countCells()).toEqual({ occupied: 1, free: 64 });
  expect(() => readBt(bytes.subarray(0, -3), 'a.bt')).toThrow(/a\.bt: byte \d+: the file ends/);
  expect(() => readBt(Buffer.from('hello'), 'a.bt')).toThrow(/a\.bt: line 1: not an OctoMap/);
  const header = bytes.subarray(0, bytes.indexOf('data\n') + 5);
  expect(() => readBt(Buffer.concat([header, Buffer.of(2, 0)]), 'a.bt')).toThrow(/the map exceeds/);
});
