import { join } from 'node:path';
import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

/** The page is put together directly, which is quicker than through an emulated graphics card. */
const PLAIN = { ...launchOptions(), args: [...launchOptions().args, '--disable-gpu-compositing'] };
// Each test's station and its workers would otherwise compile the same code again.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, 'node_modules', '.cache', 'node');

export default defineConfig({
  testDir: 'test/browser',
  testMatch: '*.spec.ts',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  // Each waits on a vehicle for a part of its time, so three keep two cores busy.
  workers: 3,
  fullyParallel: true,
  // They fly against the wall clock. One that passes only at its second try is listed as flaky.
  retries: 1,
  reporter: 'list',
  use: { viewport: { width: 1366, height: 768 }, actionTimeout: 30_000, launchOptions: PLAIN },
});
