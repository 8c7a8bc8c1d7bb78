import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/fixtures.ts';

const sources = globSync('{core,electron,renderer}/**/*.{ts,vue}', { cwd: ROOT });

test('the architecture page names every folder of the source', () => {
  const [, tree] = readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8').split('```');
  const folders = new Set(sources.flatMap((file) => dirname(file).split(/[\\/]/)));
  expect([...folders].filter((name) => !tree.includes(`${name}/`))).toEqual([]);
});
