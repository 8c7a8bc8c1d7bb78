// Compiles wasm/ into modules that the autonomy imports, since that reads no files.
import { writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

const root = join(import.meta.dirname, '..');
const source = await readFile(join(root, 'wasm', 'crossed-cells.ts'), 'utf8');
const { binary, error, stderr } = await asc.compileString(source, {
  optimizeLevel: 3,
  shrinkLevel: 0,
  runtime: 'stub',
  enable: ['simd'],
});
if (error) throw new Error(stderr.toString());
writeFileSync(
  join(root, 'core', 'autonomy', 'mapping', 'crossed-cells.built.ts'),
  `// Built from wasm/crossed-cells.ts by scripts/build-wasm.js.\nexport const BINARY = Uint8Array.of(${binary.join(', ')});\n`,
);
