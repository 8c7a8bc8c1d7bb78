import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportedNames } from '../support/exported-names.ts';
import { ROOT } from '../support/fixtures.ts';

/** What `exportedNames` finds in the source of release 732e94f. */
const released = Object.entries(
  JSON.parse(readFileSync(join(import.meta.dirname, 'fixtures', '732e94f.json'), 'utf8')),
).map(([path, names]) => ({ path, names: names ? names.split(', ') : [] }));
const DIST = join(ROOT, 'dist');

test('every module of 732e94f is at its old path, with the types of all its names and public members', () => {
  expect(released.filter(({ path }) => !existsSync(join(DIST, `${path}.js`)))).toEqual([]);
  const found = exportedNames(
    DIST,
    released.map(({ path }) => path),
    '.d.ts',
  );
  const lost = released.flatMap(({ path, names }) =>
    names.filter((name) => !found[path].includes(name)).map((name) => `${path}: ${name}`),
  );
  expect(lost).toEqual([]);
});

test('a program that imports each of them by its old path finds every value', () => {
  const load = createRequire(join(ROOT, 'package.json'));
  // Modules that export nothing are programs or threads, and the shell's need Electron.
  const libraries = released.filter(({ path, names }) => path.startsWith('core/') && names.length > 0);
  const lost = libraries.flatMap(({ path, names }) => {
    const module = load(`searoom/dist/${path}.js`);
    return names.filter((name) => /^\w+$/.test(name) && module[name] === undefined).map((name) => `${path}: ${name}`);
  });
  expect([libraries.length > 200, lost]).toEqual([true, []]);
});
