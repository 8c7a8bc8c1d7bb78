import { chromium } from '@playwright/test';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { launchOptions } from '../../scripts/browser.js';
import { serving } from '../support/cli.ts';
import { patrol } from '../support/courses.ts';
import { scratch, table, times } from './harness.ts';

/** Each runs as many times faster than real time as two cores can keep up with. */
const SOAKS = {
  sonar: { vehicle: { profile: 'auv' }, speed: 30, hours: 8 },
  lidar: { vehicle: { profile: 'auv', sensor: { type: 'lidar', sweep_time: 0.2 } }, speed: 12, hours: 2 },
};

/** An AUV patrols a square among posts, live over rosbridge. Then the page opens the whole log. */
export default async function ({ full, only = Object.keys(SOAKS) }) {
  for (const sensor of only) {
    const { vehicle, speed, hours } = SOAKS[sensor];
    const [db, seconds] = [join(scratch, `${sensor}.db`), 3600 * (full ? hours : hours / 8)];
    console.log(`With a ${sensor}, at ${speed} times real time:\n`);
    const rows = await soak({ mission: patrol(seconds, vehicle), db, speed, period: Math.min(3600, seconds) });
    table(
      rows.map(({ t, goals, alerts, cycle, memory, log }) => ({
        hour: t / 3600,
        goals,
        alerts,
        'mean cycle (ms)': 1000 * cycle,
        'against the first hour': times(cycle / rows[0].cycle),
        'peak memory (MB)': Math.round(memory / 1e6),
        'against the second': rows[1] && times(memory / rows[1].memory),
        'log (MB)': Math.round(log / 1e6),
      })),
    );
    await openInReplay(db);
  }
}

async function soak(terms) {
  const child = spawn(process.execPath, [join(import.meta.dirname, 'soak-run.js')], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  child.stdin.end(JSON.stringify(terms));
  const rows = (await Array.fromAsync(createInterface(child.stdout))).map((line) => JSON.parse(line));
  const { outcome, reason } = rows.pop();
  if (outcome !== 'timeout') throw new Error(`the soak ended as ${outcome}: ${reason}`);
  return rows;
}

async function openInReplay(db) {
  const [station, browser] = [await serving('serve', '--no-open', '--db', db), await chromium.launch(launchOptions())];
  const page = await browser.newPage();
  await page.goto(station.url);
  await page.getByRole('button', { name: 'Replay', exact: true }).click();
  await page.getByTestId('clock').waitFor({ timeout: 600_000 });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('HeapProfiler.collectGarbage');
  console.log(
    `With the whole run open, the page's heap is ${Math.round((await devtools.send('Runtime.getHeapUsage')).usedSize / 1e6)} MB.\n`,
  );
  await browser.close();
  await station.stop();
}
