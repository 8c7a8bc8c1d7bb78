import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/fixtures.ts';

const sources = globSync('{core,electron,renderer}/**/*.{ts,vue}', { cwd: ROOT });
const importsOf = (file) =>
  [
    ...readFileSync(join(ROOT, file), 'utf8').matchAll(
      /(?:^(?:import|export) (?!type )[^;]*?from |import\()'(\.[^']*)'/gm,
    ),
  ].map(([, path]) => join(dirname(file), path));

test('no module imports itself, however indirectly', () => {
  const sound = new Set();
  const visit = (file, trail) => {
    expect(trail, `a cycle through ${file}`).not.toContain(file);
    if (!sound.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    sound.add(file);
  };
  for (const file of sources) visit(file, []);
  expect(importsOf('core/index.ts').length).toBeGreaterThan(2);
});

test('the architecture page names every folder of the source', () => {
  const [, tree] = readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8').split('```');
  const folders = new Set(sources.flatMap((file) => dirname(file).split(/[\\/]/)));
  expect([...folders].filter((name) => !tree.includes(`${name}/`))).toEqual([]);
});
