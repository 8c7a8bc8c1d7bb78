// Makes sure that the browser tests have a Chromium: Debian's as root, and otherwise Playwright's own.
import { chromium } from '@playwright/test';
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { systemBrowser } from './browser.js';

function attempt(command) {
  try {
    execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
  } catch {
    console.error(`"${command}" failed.`);
  }
}

const hasBrowser = () => systemBrowser() !== undefined || existsSync(chromium.executablePath());
if (!hasBrowser() && process.getuid?.() === 0 && existsSync('/etc/debian_version'))
  attempt('apt-get update -qq && apt-get install -y -qq chromium');
if (!hasBrowser()) attempt('npx playwright install chromium');
if (!hasBrowser()) {
  console.error('No Chromium was found. Install one, or name it in SEAROOM_BROWSER.');
  process.exit(1);
}
