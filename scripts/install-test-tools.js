// Makes sure that the tests have a Chromium, and ffmpeg for a camera.
import { chromium } from '@playwright/test';
import { execSync, spawnSync } from 'node:child_process';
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
const has = (program, option) => spawnSync(program, [option]).status === 0;
const hasFfmpeg = () => has('ffmpeg', '-version') && has('ffprobe', '-version');

const packages = [...(hasBrowser() ? [] : ['chromium']), ...(hasFfmpeg() ? [] : ['ffmpeg'])].join(' ');
if (packages && existsSync('/etc/debian_version')) {
  // Without root, Playwright's own Chromium will do, and sudo asks for a password only on a terminal.
  const [asRoot, wanted] = process.getuid() === 0 ? ['', packages] : ['sudo ', hasFfmpeg() ? '' : 'ffmpeg'];
  if (wanted) attempt(`${asRoot}apt-get update -qq && ${asRoot}apt-get install -y -qq ${wanted}`);
}
if (!hasFfmpeg() && has('brew', '--version')) attempt('brew install ffmpeg');
if (!hasBrowser()) attempt('npx playwright install chromium');

if (!hasBrowser()) console.error('No Chromium was found. Install one, or name it in SEAROOM_BROWSER.');
if (!hasFfmpeg())
  console.error('No ffmpeg was found. Install it, with ffprobe, from ffmpeg.org or your package manager.');
if (!hasBrowser() || !hasFfmpeg()) process.exit(1);
