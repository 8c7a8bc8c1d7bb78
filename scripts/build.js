// Builds `dist`. With --if-stale, only when a source is newer than the last build.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const stamp = join(root, 'dist', '.built');
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const sources = ['core', 'electron', 'renderer', 'scripts', 'wasm'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
  );
  return [...sources, join(root, 'package-lock.json')].some((path) => modified(path) > modified(stamp));
}

function run(tool, ...args) {
  execFileSync(process.execPath, [join(root, 'node_modules', tool), ...args], { cwd: root, stdio: ['ignore', 2, 2] });
}

// An install without the tools, as with --omit=dev, has nothing to build with.
const isWanted = () => modified(join(root, 'node_modules', 'vite')) > 0 && isStale();

if (!process.argv.includes('--if-stale') || isWanted()) {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await import('./build-wasm.js');
  // `npm run types` does the checking.
  run('typescript/bin/tsc', '--noCheck');
  run('vite/bin/vite.js', 'build', '--logLevel', 'warn');
  writeFileSync(stamp, '');
}
