import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collisionRisks, defineMission, InputError, OccupancyMap, planRoute } from '../../core/index.ts';
import { openWater, ROOT, scratch, wall } from '../support/fixtures.ts';

test('the example runs against the built package', () => {
  const { wall, risks, length } = JSON.parse(
    execFileSync(process.execPath, [join(ROOT, 'examples', 'round-a-wall.js')]),
  );
  // At x = 9 the gap is one sigma, whose tail is 0.1587.
  expect([wall, risks[0] < 1e-9, risks[1] >= 0.1586 && risks[1] < 0.2]).toEqual(['occupied', true, true]);
  // By way of a point 0.8 m beside the wall's end, less the goal's radius, is 20.2 m.
  expect(length).toSatisfy((metres) => metres > 20.2 && metres < 23);
});

test('a map survives a file, and bad input is an InputError', () => {
  const [map, file] = [new OccupancyMap(0.5), join(scratch(), 'a.bt')];
  map.insertScan([0, 0, 0], [[3.2, 0.1, 0.1]]);
  map.write(file);
  expect([1, 3.2, 5].map((x) => OccupancyMap.read(file).stateAt([x, 0.1, 0.1]))).toEqual([
    'free',
    'occupied',
    'unknown',
  ]);
  expect(() => defineMission({ ...openWater(), p_safe: 2 })).toThrow(InputError);
  expect(() => collisionRisks(openWater(), [{ mean: [0, 0, 0], covariance: [-1, 0, 0, 0, 1, 0, 0, 0, 1] }])).toThrow(
    InputError,
  );
  expect(planRoute(openWater({ prior: { boxes: [wall(10, -30, 11, 30)] } })).reason).toBeTypeOf('string');
});

test('the built package gives the names that its page lists, and no module besides', () => {
  const load = createRequire(join(ROOT, 'package.json'));
  const page = readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8');
  const listed = [...page.matchAll(/^\| `(?:new )?(\w+)\(/gm)].map(([, name]) => name);
  expect(Object.keys(load('searoom')).sort()).toEqual([...listed, 'InputError'].sort());
  expect(() => load('searoom/dist/core/run/launch.js')).toThrow(/not defined by "exports"/);
});
