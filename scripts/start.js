// Opens the desktop app. With --browser, or where Electron cannot start, serves the same app to a browser.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const args = process.argv.slice(2);

/** Runs the desktop app until it is closed, or returns why it could not be run. */
function runDesktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display';
  let binary;
  try {
    binary = createRequire(import.meta.url)('electron');
  } catch {
    return 'its binary could not be downloaded';
  }
  const db = args.includes('--db') ? [`--db=${args[args.indexOf('--db') + 1]}`] : [];
  const { status, signal, error } = spawnSync(binary, [root, ...db], { stdio: 'inherit' });
  return status === 0 || signal === 'SIGINT' ? undefined : (error?.message ?? `it ended with ${signal ?? status}`);
}

if (!args.includes('--browser')) {
  const trouble = runDesktop();
  if (!trouble) process.exit();
  console.error(`Electron cannot start here (${trouble}), so Searoom is served to a browser instead.`);
}
process.argv = [...process.argv.slice(0, 2), 'serve', ...args.filter((arg) => arg !== '--browser')];
await import('../bin/searoom.js');
