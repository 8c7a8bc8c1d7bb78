#!/usr/bin/env node
// Runs the built command line. better-sqlite3 crashes on Node 20, so an older Node hands over to the one we depend on.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import zlib from 'node:zlib';

const MIN_NODE = '22.15';
const main = new URL('../dist/core/cli/main.js', import.meta.url);

function fail(message) {
  console.error(`searoom: ${message}`);
  process.exit(3);
}

if (!existsSync(main)) fail('it is not built; run "npm run build" first');
// zstd, which MCAP needs, is the newest thing that we use.
if (zlib.zstdCompressSync) await import(main.href);
else {
  const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'));
  const node = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  if (!existsSync(node)) fail(`it needs Node ${MIN_NODE} or later; install that, or run "npm rebuild node"`);
  const lifeline = new URL('lifeline.js', import.meta.url).href;
  const child = spawn(node, ['--import', lifeline, fileURLToPath(main), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
